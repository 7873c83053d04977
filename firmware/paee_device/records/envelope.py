"""The frame around every stored file: four bytes of kind, a version, the body and a CRC-32."""

import struct
from binascii import crc32

from paee_device.native import const

_HEAD = const(5)
_TAIL = const(4)


class RecordError(ValueError):
    """Bytes that are not the record they should be."""


class NewerVersionError(RecordError):
    """A valid record from a later release. It must be left as it is."""


def seal(kind: bytes, version: int, body: bytes) -> bytes:
    data = kind + bytes((version,)) + body
    return data + struct.pack("<I", crc32(data))


def unseal(kind: bytes, newest_version: int, data: bytes) -> "tuple[int, memoryview]":
    """Check a sealed record, and return its version and its body."""
    view = memoryview(data)
    if len(data) < _HEAD + _TAIL or bytes(view[:4]) != kind:
        raise RecordError("not a %s record" % kind.decode())
    if struct.unpack("<I", view[-_TAIL:])[0] != crc32(view[:-_TAIL]):
        raise RecordError("checksum does not match")
    version = data[4]
    if version > newest_version:
        raise NewerVersionError("version %d is newer than this release reads" % version)
    return version, view[_HEAD:-_TAIL]


def pack_text(text: str) -> bytes:
    encoded = text.encode()
    return bytes((len(encoded),)) + encoded


class Cursor:
    """Reads the fields of a body in turn. A short or garbled body is a RecordError."""

    def __init__(self, body: "bytes | memoryview") -> None:
        self._body = body
        self._at = 0

    def take(self, size: int) -> "bytes | memoryview":
        start = self._at
        self._at += size
        if self._at > len(self._body):
            raise RecordError("cut short")
        return self._body[start : self._at]

    def fields(self, layout: str) -> "tuple[int, ...]":
        return struct.unpack(layout, self.take(struct.calcsize(layout)))

    def byte(self) -> int:
        return self.take(1)[0]

    def text(self) -> str:
        try:
            return bytes(self.take(self.byte())).decode()
        except UnicodeError:
            raise RecordError("text is not UTF-8")

    def finish(self) -> None:
        if self._at != len(self._body):
            raise RecordError("too long")
