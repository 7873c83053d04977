"""Compiles MicroPython source to .mpy, with mpy-cross."""

import re
import subprocess
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Literal

import mpy_cross

from paee.core.errors import InputError, PaeeError
from paee.image.micropython import arch_in, native_arch

# "plain" runs the viper kernels as ordinary bytecode, which any MicroPython loads.
Arch = Literal["xtensawin", "simulator", "plain"]

_VIPER = re.compile(r"^[ \t]*@micropython\.viper[ \t]*$", re.MULTILINE)


def arch_for(mpy: int) -> Arch | None:
    """Return the build for a unit with this `sys.implementation._mpy`, if there is one."""
    arch = arch_in(mpy)
    if arch == "xtensawin":
        return "xtensawin"
    with suppress(PaeeError):  # no simulator on this computer
        return "simulator" if arch == native_arch() else None
    return None


def module_name(path: str) -> str:
    return path.removesuffix(".py").removesuffix("/__init__").replace("/", ".")


def without_viper(source: str) -> str:
    return _VIPER.sub("", source)


def compile_module(path: Path, name: str, arch: Arch) -> bytes:
    """`name` is the module's path on the unit, so that no path of this computer gets in."""
    source = path.read_text(encoding="utf-8")
    march = (
        {"xtensawin": "xtensawin", "plain": None}[arch] if arch != "simulator" else native_arch()
    )
    return _compile(source if march else without_viper(source), name, march)


@cache
def _compile(source: str, name: str, march: str | None) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in.py").write_bytes(source.encode())
        flags = [f"-march={march}"] if march else []
        # For tracebacks. The unit holds this string anyway, so it costs no heap.
        flags += ["-s", module_name(name)]
        process = mpy_cross.run(
            *flags, "-o", "out.mpy", "in.py", cwd=folder, stderr=subprocess.PIPE
        )
        complaint = process.communicate()[1].decode(errors="replace")
        if process.returncode:
            detail = " ".join(complaint.replace("in.py", name).split("\n")[1:]).split()
            raise InputError(f"{name} does not compile for MicroPython: {' '.join(detail)}")
        return Path(folder, "out.mpy").read_bytes()
