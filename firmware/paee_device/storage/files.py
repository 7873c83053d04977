"""Whole small files, replaced atomically."""

import os

from paee_device import trace
from paee_device.records.envelope import NewerVersionError, RecordError, seal, unseal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import TypeVar

    _T = TypeVar("_T")

_ENOENT = 2

_IS_FOLDER = 0x4000

newer: "set[str]" = set()  # what a later release wrote: `replace` refuses to touch it


def recover() -> None:
    """Have littlefs finish a rename that a power cut interrupted. Otherwise this writes nothing.

    Until it has, the littlefs of MicroPython 1.28 hides the file next to the one being renamed.
    """
    try:
        os.remove("/~")
    except OSError as error:
        _note_unless_missing("recover the file system", error)


def read(path: str) -> "bytes | None":
    try:
        with open(path, "rb") as file:
            return file.read()
    except OSError as error:
        _note_unless_missing("read " + path, error)
        return None


def load(path: str, decode: "Callable[[bytes], _T]") -> "_T | None":
    """Return the record in a file, or None if it is missing, damaged or newer."""
    data = read(path)
    try:
        return None if data is None else decode(data)
    except NewerVersionError:
        newer.add(path)
    except RecordError as error:
        trace.note("read " + path, error)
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


def _note_unless_missing(action: str, error: OSError) -> None:
    if error.errno != _ENOENT:
        trace.note(action, error)


def delete_one_within(folder: str) -> None:
    """Delete one file or empty folder in this folder, or the folder itself if it is empty."""
    for entry in os.ilistdir(folder):
        path = folder + "/" + entry[0]
        break
    else:
        os.rmdir(folder)
        return
    if entry[1] == _IS_FOLDER:
        delete_one_within(path)
    else:
        os.remove(path)


def count_blocks() -> "tuple[int, int]":
    """Return the flash's blocks, and the free ones.

    littlefs counts some blocks twice, so on a nearly full flash the free count wraps around.
    """
    blocks, free = os.statvfs("/")[2:4]
    return blocks, free if 0 <= free <= blocks else 0
