"""Erases the wearer's data: one rename hides it all, and the files are deleted later."""

import os

from paee_device.native import const
from paee_device.storage import files

_PREFIX = const("wiped-")


def begin_factory_reset(next_seq: int) -> None:
    """Rename /data. The new name holds the next sequence number, in case the power fails.

    It stays in the root: a cut in a move to another folder would hide main.py (see `recover`).
    """
    os.rename("/data", "/%s%d-%d" % (_PREFIX, next_seq, int.from_bytes(os.urandom(3), "little")))
    files.newer = {path for path in files.newer if not path.startswith("/data")}


def lowest_seq() -> int:
    """Where a new log starts, so that no number is used twice. 0 if nothing awaits deletion."""
    return max([0] + [int(name.split("-")[1]) for name in _wiped()])


def delete_one() -> bool:
    """Delete one wiped file or empty folder. False if there was none left."""
    for name in _wiped():
        files.delete_one_within("/" + name)
        return True
    return False


def _wiped() -> "list[str]":
    return [
        name
        for name in os.listdir("/")
        if name.startswith(_PREFIX) and name.split("-")[1].isdigit()
    ]
