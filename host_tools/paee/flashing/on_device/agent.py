"""What `paee flash` asks of a unit. It is typed in at the prompt, so it needs no firmware."""

import binascii
import hashlib
import os
import sys

import machine

_file = None


def describe() -> dict:
    release = sys.implementation
    blocks, free = os.statvfs("/")[2:4]
    return {
        "release": tuple(release.version[:3]),
        "mpy": release._mpy,
        "machine": release._machine if sys.platform == "esp32" else "",
        "unique_id": binascii.hexlify(machine.unique_id()).decode(),
        "free_blocks": free if 0 <= free <= blocks else 0,  # it wraps around on a full flash
    }


def firmware_version() -> str:
    return __import__("paee_device").VERSION


def names_in(folder: str) -> list:
    """The names of the files, and those of the folders."""
    entries = [entry[:2] for entry in os.ilistdir(folder)]
    return [[name for name, kind in entries if kind == want] for want in (0x8000, 0x4000)]


def digests(paths: list) -> list:
    found = []
    chunk = memoryview(bytearray(512))
    for path in paths:
        sha = hashlib.sha256()
        with open(path, "rb") as file:
            while size := file.readinto(chunk):
                sha.update(chunk[:size])
        found.append(binascii.hexlify(sha.digest()).decode())
    return found


def sizes(paths: list) -> list:
    return [os.stat(path)[6] for path in paths]


def read(path: str) -> "bytes | None":
    try:
        with open(path, "rb") as file:
            return file.read()
    except OSError:
        return None


def write(path: str, text: bytes, is_first: bool, is_last: bool) -> None:
    global _file
    if is_first:
        _file = open(path, "wb")
    _file.write(binascii.a2b_base64(text))
    if is_last:
        _file.close()


def remove_folder(folder: str) -> None:
    files, folders = names_in(folder)
    for name in files:
        os.remove(folder + "/" + name)
    for name in folders:
        remove_folder(folder + "/" + name)
    os.rmdir(folder)


def self_test(name: str, *arguments: object) -> object:
    from paee_device import selftest

    return getattr(selftest, name)(*arguments)


def test_board(name: str) -> object:
    return self_test(name, __import__("board"))
