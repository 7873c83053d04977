"""Finds the desktop MicroPython that the simulator runs the firmware on."""

import os
import shutil
import subprocess
import sysconfig
from functools import cache
from pathlib import Path

from paee.core.errors import InputError, PaeeError

# mpy-cross's names, in the order of the architecture field of sys.implementation._mpy.
_NATIVE_ARCHES = (
    None,
    "x86",
    "x64",
    "armv6",
    "armv6m",
    "armv7m",
    "armv7em",
    "armv7emsp",
    "armv7emdp",
    "xtensa",
    "xtensawin",
)
_MPY_VERSION = 6
_MPY_SUB_VERSION = 3  # only machine code depends on it


def binary() -> Path:
    """Return the program that MICROPYTHON names, or the one installed with paee, or on PATH."""
    return _find_binary(os.environ.get("MICROPYTHON"), os.environ.get("PATH"))


@cache
def _find_binary(named: str | None, search_path: str | None) -> Path:
    if named:
        found = shutil.which(named, path=search_path)
        if not found:
            raise InputError(
                f"MICROPYTHON is {named}, which is not a program. "
                "Set it to a build of MicroPython's unix port, or unset it."
            )
        return Path(found).absolute()
    beside = shutil.which("micropython", path=sysconfig.get_path("scripts"))
    found = beside or shutil.which("micropython", path=search_path)
    if not found:
        raise PaeeError(
            "the simulator needs MicroPython's unix port, and none is installed. Build it and set "
            "MICROPYTHON to its path (on Windows, inside WSL). `paee estimate` works without it."
        )
    return Path(found)


def native_arch() -> str | None:
    """Return the processor whose viper code `binary()` loads, or None if it loads none."""
    return _native_arch(binary())


@cache
def _native_arch(program: Path) -> str | None:
    question = "import sys; print(sys.implementation._mpy)"
    try:
        answer = subprocess.run([program, "-c", question], capture_output=True, check=True)
        mpy = int(answer.stdout)
    except (OSError, ValueError, subprocess.CalledProcessError):
        mpy = 0
    if mpy & 0xFF != _MPY_VERSION:
        raise InputError(
            f"{program} is not a MicroPython that loads this firmware. "
            "Set MICROPYTHON to a build of the unix port, 1.26 or later."
        )
    return arch_in(mpy)


def arch_in(mpy: int) -> str | None:
    """Return the processor in `sys.implementation._mpy`, if it loads our mpy-cross's code."""
    index = mpy >> 10 & 0x0F
    if mpy & 0x3FF != _MPY_SUB_VERSION << 8 | _MPY_VERSION or index >= len(_NATIVE_ARCHES):
        return None
    return _NATIVE_ARCHES[index]


def build_byte(arch: str | None) -> int:
    """Return the second byte of `sys.implementation._mpy` on such a processor."""
    return _NATIVE_ARCHES.index(arch) << 2 | _MPY_SUB_VERSION
