"""Finds the firmware's viper kernels, and records the answers that their source gives on the host.

The unit's self-test and the run under qemu make the same calls of the compiled kernels.
"""

import ast
import sys
from array import array
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from paee.image.compiler import module_name
from paee.image.contents import device_modules

_PACKAGE = "paee_device."


@dataclass(frozen=True)
class Call:
    """One call of a kernel. A buffer that is passed twice is stored once."""

    kernel: str  # as in "meter.fixed.mul_div"
    arguments: tuple[int | tuple[int], ...]  # a number, or (the index of a buffer,)
    before: tuple[bytes, ...]
    after: tuple[bytes, ...]
    result: int | None


def kernels_in(name: str, path: Path) -> list[str]:
    """The kernels of one of `device_modules`, in the order of its source."""
    module = module_name(name).removeprefix(_PACKAGE)
    return [
        f"{module}.{node.name}"
        for node in ast.parse(path.read_text(encoding="utf-8")).body
        if isinstance(node, ast.FunctionDef)
        and "micropython.viper" in map(ast.unparse, node.decorator_list)
    ]


def kernel_names() -> list[str]:
    return sorted(kernel for module in device_modules().items() for kernel in kernels_in(*module))


def kernel_source(kernel: str) -> Callable[..., Any]:
    module, _, name = kernel.rpartition(".")
    return getattr(import_module(_PACKAGE + module), name)


def call_kernel(kernel: str, *arguments: Any) -> Any:
    return kernel_source(kernel)(*arguments)


@contextmanager
def recording() -> Iterator[list[Call]]:
    """Record each call of a kernel that is made within the block."""
    for name in kernel_names():
        kernel_source(name)
    calls: list[Call] = []
    running: list[str] = []
    places = [
        (module, attribute, value)
        for name, module in sorted(sys.modules.items())
        if name.startswith(_PACKAGE)
        for attribute, value in vars(module).items()
        if getattr(value, "is_kernel", False)
    ]
    for module, attribute, value in places:
        setattr(module, attribute, _noting(value, calls, running))
    try:
        yield calls
    finally:
        for module, attribute, value in places:
            setattr(module, attribute, value)


def _noting(kernel: Any, calls: list[Call], running: list[str]) -> Callable[..., Any]:
    name = f"{kernel.__module__.removeprefix(_PACKAGE)}.{kernel.__name__}"

    def noted(*arguments: Any) -> Any:
        if running:  # one kernel calling another is part of the outer call
            return kernel(*arguments)
        buffers = {
            id(a): a for a in arguments if isinstance(a, array | bytes | bytearray | memoryview)
        }
        places = list(buffers)
        stated = tuple((places.index(id(a)),) if id(a) in buffers else int(a) for a in arguments)
        before = tuple(map(bytes, buffers.values()))
        running.append(name)
        try:
            result = kernel(*arguments)
        finally:
            running.pop()
        calls.append(Call(name, stated, before, tuple(map(bytes, buffers.values())), result))
        return result

    return noted
