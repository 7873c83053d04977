"""A signed update and the records that go with it. docs/maker/updates.md gives the bytes.

An update file holds a manifest, the manifest's signature, and then the files one after another.
The unit asks for the parts that it needs, so a host only has to call `next_request` in a loop.
"""

import struct
from hashlib import sha256

from paee_device.native import const
from paee_device.records.envelope import Cursor, RecordError, pack_text, seal, unseal

KEY_PATH = const("/cal/key.bin")
INSTALLED_PATH = const("/cal/release.bin")

HEAD_SIZE = const(13)  # kind, version, the manifest's size and the release number
SIGNATURE_SIZE = const(384)  # RSA with a modulus of 3072 bits
MAX_MANIFEST_SIZE = const(32_768)
MAX_CHUNK_SIZE = const(233)  # with its headers, this fills one write at an MTU of 247
REQUEST_LAYOUT = const("<II")  # the release number, and the offset of the bytes that follow
ANY_BUILD = const(0)

# The states of an update. The last three are final.
RECEIVING = const(1)
ASKING = const(2)  # the wearer has not answered yet
WORKING = const(3)  # ask again in a moment
INSTALLED = const(4)
REFUSED = const(5)
ROLLED_BACK = const(6)

_KIND = const(b"PUPD")
_DIGEST_SIZE = const(32)


class ReleaseFile:
    """`build` is byte 2 of the header of a .mpy that holds machine code, or ANY_BUILD."""

    def __init__(self, path: str, build: int, size: int, digest: bytes) -> None:
        self.path = path
        self.build = build
        self.size = size
        self.sha256 = digest


class Manifest:
    """`firmware` is the version of the firmware among the files, or empty if there is none."""

    def __init__(
        self, number: int, board: str, placement: int, firmware: str, files: "list[ReleaseFile]"
    ) -> None:
        self.number = number
        self.board = board
        self.placement = placement
        self.firmware = firmware
        self.files = files

    def encode(self) -> bytes:
        body = pack_text(self.board) + pack_text(self.firmware)
        body += struct.pack("<BH", self.placement, len(self.files))
        for file in self.files:
            body += pack_text(file.path) + struct.pack("<BI", file.build, file.size) + file.sha256
        size = HEAD_SIZE + len(body) + 4  # with the checksum
        return seal(_KIND, 1, struct.pack("<II", size, self.number) + body)

    @staticmethod
    def decode(data: bytes) -> "Manifest":
        """Read the manifest at the start of an update file. This does not check its signature."""
        size, number = read_head(data)
        cursor = Cursor(unseal(_KIND, 1, data[:size])[1][8:])
        board, firmware = cursor.text(), cursor.text()
        placement, count = cursor.fields("<BH")
        files = []
        for _ in range(count):
            path = cursor.text()
            build, file_size = cursor.fields("<BI")
            files.append(ReleaseFile(path, build, file_size, bytes(cursor.take(_DIGEST_SIZE))))
        cursor.finish()
        return Manifest(number, board, placement, firmware, files)


def read_head(data: bytes) -> "tuple[int, int]":
    """Return the size of the manifest and the number of the release."""
    if len(data) < HEAD_SIZE or data[:4] != _KIND:
        raise RecordError("not an update")
    size, number = struct.unpack_from("<II", data, 5)
    if not HEAD_SIZE < size <= MAX_MANIFEST_SIZE:
        raise RecordError("the manifest's size is out of range")
    return size, number


def is_whole(update: bytes) -> bool:
    """Return whether an update file holds what its manifest lists. The unit checks the rest."""
    try:
        manifest, offset = Manifest.decode(update), read_head(update)[0] + SIGNATURE_SIZE
    except RecordError:
        return False
    for file in manifest.files:
        if sha256(update[offset : offset + file.size]).digest() != file.sha256:
            return False
        offset += file.size
    return offset == len(update)


class Progress:
    """The unit's answer. While it is RECEIVING, it wants `size` bytes from `offset`."""

    def __init__(
        self, state: int, offset: int = 0, size: int = 0, percent: int = 0, reason: str = ""
    ) -> None:
        self.state = state
        self.offset = offset
        self.size = size
        self.percent = percent
        self.reason = reason  # why it is REFUSED

    def encode(self) -> bytes:
        fields = struct.pack("<BIBB", self.state, self.offset, self.size, self.percent)
        return fields + self.reason.encode()

    @staticmethod
    def decode(data: bytes) -> "Progress":
        state, offset, size, percent = Cursor(data).fields("<BIBB")
        return Progress(state, offset, size, percent, bytes(data[7:]).decode())


class UnitRelease:
    """A unit's answer to an empty UPDATE, from which a host knows which update to offer it."""

    def __init__(
        self, number: int, rolled_back: int, has_key: bool, placement: int, board: str
    ) -> None:
        self.number = number  # 0 before the first update
        self.rolled_back = rolled_back
        self.has_key = has_key
        self.placement = placement
        self.board = board

    def encode(self) -> bytes:
        fields = struct.pack("<IIBB", self.number, self.rolled_back, self.has_key, self.placement)
        return fields + pack_text(self.board)

    @staticmethod
    def decode(data: bytes) -> "UnitRelease":
        cursor = Cursor(data)
        number, rolled_back, has_key, placement = cursor.fields("<IIBB")
        return UnitRelease(number, rolled_back, bool(has_key), placement, cursor.text())


def next_request(update: bytes, progress: "Progress | None") -> bytes:
    """Return the body of the next UPDATE command. With no `progress`, it only asks for one."""
    offset, size = (progress.offset, progress.size) if progress else (0, 0)
    chunk = update[offset : offset + size]
    return struct.pack(REQUEST_LAYOUT, read_head(update)[1], offset) + chunk


def encode_key(modulus: bytes) -> bytes:
    """Seal the maker's public key. Its exponent is always 65537."""
    return seal(b"PKEY", 1, modulus)


def decode_key(data: bytes) -> bytes:
    modulus = bytes(unseal(b"PKEY", 1, data)[1])
    if len(modulus) != SIGNATURE_SIZE:
        raise RecordError("the key has the wrong size")
    return modulus


def encode_installed(number: int, rolled_back: int) -> bytes:
    """Seal the number of the release on a unit, and that of one that it has rolled back, or 0."""
    return seal(b"PREL", 1, struct.pack("<II", number, rolled_back))


def decode_installed(data: bytes) -> "tuple[int, ...]":
    return Cursor(unseal(b"PREL", 1, data)[1]).fields("<II")
