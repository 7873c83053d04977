"""Whole small files, replaced atomically."""

import os

from paee_device.records.envelope import NewerVersionError, RecordError, seal, unseal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import TypeVar

    _T = TypeVar("_T")

newer: "set[str]" = set()  # what a later release wrote: `replace` refuses to touch it


def recover() -> None:
    """Have littlefs finish a rename that a power cut interrupted. Otherwise this writes nothing.

    Until it has, the littlefs of MicroPython 1.28 hides the file next to the one being renamed.
    """
    try:
        os.remove("/~")
    except OSError:
        pass


def read(path: str) -> "bytes | None":
    try:
        with open(path, "rb") as file:
            return file.read()
    except OSError:
        return None


def load(path: str, decode: "Callable[[bytes], _T]") -> "_T | None":
    """The record in a file, or None if it is missing, damaged or newer."""
    try:
        return decode(read(path) or b"")
    except NewerVersionError:
        newer.add(path)
    except RecordError:
        pass
    return None


def replace(path: str, data: bytes) -> None:
    if path in newer:
        raise NewerVersionError("a later release wrote " + path)
    make_folder(path[: path.rfind("/")])
    with open(path + "~", "wb") as file:
        file.write(data)
    os.rename(path + "~", path)


def load_number(path: str) -> "int | None":
    return load(path, lambda data: int.from_bytes(unseal(b"PNUM", 1, data)[1], "little"))


def sealed_number(number: int) -> bytes:
    return seal(b"PNUM", 1, number.to_bytes(4, "little"))


def remove(path: str) -> None:
    if exists(path):
        os.remove(path)


def exists(path: str) -> bool:
    try:
        os.stat(path)
    except OSError:
        return False
    return True


def make_folder(path: str) -> None:
    if path and not exists(path):
        make_folder(path[: path.rfind("/")])
        os.mkdir(path)
