"""Compiles the meter's viper kernels for this computer, so that the host runs the same source fast.

Numba can do it too, but takes longer to start than a six-hour recording takes to measure.
"""

import builtins
import logging
import os
import pkgutil
from collections.abc import Callable
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar

log = logging.getLogger(__name__)

_PACKAGE = "paee_device.meter"
_Callable = TypeVar("_Callable", bound=Callable[..., Any])


def accelerated(original: _Callable) -> _Callable:
    """Return a class or function of the meter in a form that calls compiled kernels.

    It comes from a private copy of the meter's modules, so `paee_device` itself stays unchanged.
    """
    return getattr(_private_copy(original.__module__), original.__name__)


def cache_path() -> Path:
    """Keep machine code beside Python's compiled files, unless the installation is read-only."""
    folder = Path(__file__).parent
    if os.access(folder, os.W_OK):
        return folder / "__pycache__" / "kernels.bin"
    from platformdirs import user_cache_path

    return user_cache_path("paee") / "kernels.bin"


@cache
def _private_copy(name: str) -> ModuleType:
    loader: Any = import_module(name).__loader__
    module = ModuleType(name)
    vars(module)["__builtins__"] = vars(builtins) | {"__import__": _import_copy}
    exec(loader.get_code(name), vars(module))
    for full_name, kernel in _compiled_kernels().items():
        home, _, attribute = full_name.rpartition(".")
        if home == name:
            setattr(module, attribute, kernel)
    return module


def _import_copy(name: str, _globals: Any, _locals: Any, names: Any, level: int) -> ModuleType:
    """Take the place of `__import__` in the copies, so that they import each other."""
    if name.startswith(_PACKAGE + "."):
        return _private_copy(name)
    if name == _PACKAGE:
        package = ModuleType(name)
        vars(package).update({each: _private_copy(f"{name}.{each}") for each in names})
        return package
    return __import__(name, _globals, _locals, names, level)


@cache
def _compiled_kernels() -> dict[str, Callable[..., int]]:
    found = pkgutil.iter_modules(import_module(_PACKAGE).__path__, _PACKAGE + ".")
    kernels = {
        f"{value.__module__}.{value.__name__}": value
        for module in found
        for value in vars(import_module(module.name)).values()
        if getattr(value, "is_kernel", False)
    }
    try:
        from paee.accelerate.compiling import compile_kernels

        return compile_kernels(kernels, cache_path())
    except (ImportError, OSError, RuntimeError, SyntaxError) as error:
        log.warning("the meter runs as plain Python, about ten times slower: %s", error)
        return {}
