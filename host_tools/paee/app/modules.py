"""Finds the Python modules that the app runs in the browser."""

import ast
from collections.abc import Iterator
from pathlib import Path

from paee.core.resources import DEVICE_PACKAGE

_PACKAGES = {"paee": Path(__file__).parents[1], "paee_device": DEVICE_PACKAGE}
_ENTRY_POINTS = Path(__file__).with_name("in_browser")
# WebAssembly has no viper. A kernel is also plain Python, and gives the same results as that.
_VIPER = "@micropython.viper"


def python_sources() -> dict[str, str]:
    """Return the source of `paee.app.in_browser` and of all that it imports, by path."""
    sources: dict[str, str] = {}
    waiting = [
        f"paee.app.in_browser.{path.stem}" for path in sorted(_ENTRY_POINTS.glob("[!_]*.py"))
    ]
    while waiting:
        package, *parts = waiting.pop().split(".")
        path = "/".join([package, *parts]) + ".py"
        if package not in _PACKAGES or not parts or path in sources:
            continue
        file = _PACKAGES[package].joinpath(*parts).with_suffix(".py")
        # A name that is no file is a package or a member. The listing tells `Segment` from
        # `segment` where the file system does not.
        if file.parent.is_dir() and file.name in {each.name for each in file.parent.iterdir()}:
            sources[path] = file.read_text(encoding="utf-8").replace(_VIPER, "")
            waiting += _imports(ast.parse(sources[path]))
    return dict(sorted(sources.items()))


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
