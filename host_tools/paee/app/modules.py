"""Finds and compiles the Python modules that the app runs in the browser."""

import ast
from collections.abc import Iterator
from pathlib import Path

from paee.core.resources import DEVICE_PACKAGE
from paee.image.compiler import compile_module

_PACKAGES = {"paee": Path(__file__).parents[1], "paee_device": DEVICE_PACKAGE}
_ENTRY_POINTS = Path(__file__).with_name("in_browser")


def compiled_modules() -> dict[str, bytes]:
    """Return `paee.app.in_browser` and all that it imports, as bytecode by path.

    WebAssembly has no viper. A kernel is also plain Python, and gives the same results as that.
    """
    files = sorted(_source_files().items())
    return {f"{name}.mpy": compile_module(file, f"{name}.py", "plain") for name, file in files}


def _source_files() -> dict[str, Path]:
    found: dict[str, Path] = {}
    waiting = [f"paee.app.in_browser.{path.stem}" for path in _ENTRY_POINTS.glob("[!_]*.py")]
    while waiting:
        package, *parts = waiting.pop().split(".")
        name = "/".join([package, *parts])
        if package not in _PACKAGES or not parts or name in found:
            continue
        file = _PACKAGES[package].joinpath(*parts).with_suffix(".py")
        # A name that is no file is a package, which stays empty, or a member of a module.
        if file.is_file():
            found[name] = file
            waiting += _imports(ast.parse(file.read_bytes()))
    return found


def _imports(node: ast.AST) -> Iterator[str]:
    if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
        return
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom) and node.module:
        yield node.module
        yield from (f"{node.module}.{alias.name}" for alias in node.names)
    for child in ast.iter_child_nodes(node):
        yield from _imports(child)
