"""Zip archives, as far as they are intact. `zipfile` gives up on one that is cut short."""

import os
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import PurePosixPath
from typing import BinaryIO

from paee.readers import limits
from paee.readers.cells import readable
from paee.readers.source import UNPACKING_ERRORS, Source

_MARK = b"PK\x03\x04"
# Mark, flags, method, checksum, packed and unpacked size, and the lengths of name and extras.
_LOCAL_HEADER = struct.Struct("<4s2xHH4xIIIHH")
_LOCKED, _SIZES_FOLLOW = 0x1, 0x8
_MAX_MEMBERS = 1000


def is_zip(source: Source) -> bool:
    return source.head.startswith(_MARK)


def members(source: Source) -> list["Member"]:
    with source.opened() as file:
        try:
            entries = zipfile.ZipFile(file).infolist()
        except (*UNPACKING_ERRORS, ValueError, NotImplementedError):
            entries = []
            with suppress(*UNPACKING_ERRORS):
                entries += _recover_entries(file)
            source.is_cut_short = True
            source.warn("the archive is cut short or damaged; the intact part is used.")
    return [
        Member(source, entry)
        for entry in entries[:_MAX_MEMBERS]
        if entry.filename and not entry.is_dir() and not entry.filename.startswith("__MACOSX")
    ]


def _recover_entries(file: BinaryIO) -> Iterator[zipfile.ZipInfo]:
    """With the directory at the end lost, each member's own header leads to the next."""
    offset = 0
    for _ in range(_MAX_MEMBERS):
        file.seek(offset)
        header = file.read(_LOCAL_HEADER.size)
        if len(header) < _LOCAL_HEADER.size or not header.startswith(_MARK):
            return
        _, flags, method, crc, packed, unpacked, name_bytes, extra = _LOCAL_HEADER.unpack(header)
        entry = zipfile.ZipInfo(file.read(name_bytes).decode(errors="replace"))
        if flags & _SIZES_FOLLOW:
            packed = limits.UNPACKED_BYTES
        entry.header_offset, entry.flag_bits, entry.compress_type = offset, flags, method
        entry.CRC, entry.compress_size, entry.file_size = crc, packed, unpacked
        yield entry
        offset += _LOCAL_HEADER.size + name_bytes + extra + packed


class Member(Source):
    """One file of a zip archive."""

    def __init__(self, archive: Source, entry: zipfile.ZipInfo) -> None:
        super().__init__(archive.path)
        self.name = f"{archive.name} ({readable(entry.filename)})"
        self.file_name = PurePosixPath(entry.filename).name
        self.warnings = archive.warnings
        self.entry = entry

    def _blocks(self, size: int) -> Iterator[bytes]:
        entry = self.entry
        if entry.file_size > limits.UNPACKED_BYTES:
            raise self.too_large(limits.UNPACKED_BYTES)
        if entry.flag_bits & _LOCKED or entry.compress_type not in (0, zipfile.ZIP_DEFLATED):
            raise self.error("it is encrypted, or compressed in an unusual way. Unpack it first.")
        with self.opened() as file:
            yield from self.collect(self._pieces(file, size), size)

    def _pieces(self, file: BinaryIO, size: int) -> Iterator[bytes]:
        entry = self.entry
        file.seek(entry.header_offset)
        header = file.read(_LOCAL_HEADER.size)
        if len(header) < _LOCAL_HEADER.size:
            raise EOFError("it ends early")
        file.seek(sum(_LOCAL_HEADER.unpack(header)[-2:]), os.SEEK_CUR)
        inflater = zlib.decompressobj(-zlib.MAX_WBITS) if entry.compress_type else None
        left, crc = entry.compress_size, 0
        # Small steps, as a step that meets damage gives nothing.
        while packed := file.read(min(left, size, 1 << 14)):
            left -= len(packed)
            self.share_read = 1 - left / entry.compress_size
            piece = inflater.decompress(packed) if inflater else packed
            crc = zlib.crc32(piece, crc)
            yield piece
            if inflater and inflater.eof:
                break
        if crc != entry.CRC:
            raise EOFError("it ends early" if left else "its checksum is wrong")
