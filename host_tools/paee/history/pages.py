"""Reads rows straight from the pages of an SQLite file that SQLite itself refuses.

The layout is that of "Database File Format" in SQLite's documentation. Each page is read alone,
so a lost page costs only its own rows, even if it is the root of a table.
"""

import logging
import struct
from collections.abc import Iterator
from typing import Any

from paee.core.output import SQLITE_MAGIC

log = logging.getLogger(__name__)

_PAGE_SIZES = (4096, 512, 1024, 2048, 8192, 16_384, 32_768)
_INDEX_INTERIOR, _INDEX_LEAF, _TABLE_LEAF = 2, 10, 13
_INTEGER_SIZES = (1, 2, 3, 4, 6, 8)  # of the serial types 1 to 6
_CONSTANTS = {0: None, 8: 0, 9: 1}


def rows(data: bytes) -> Iterator[tuple[int | None, list[Any]]]:
    """Yield the rowid and the values of each row. An index or WITHOUT ROWID table has no rowid."""
    size = int.from_bytes(data[16:18]) if data.startswith(SQLITE_MAGIC) else 0
    if size not in _PAGE_SIZES:  # the header is lost; only the right size finds all the rows
        size = max(_PAGE_SIZES, key=lambda each: sum(1 for _ in _rows(data[: 1 << 20], each)))
    return _rows(data, size)


def _rows(data: bytes, size: int) -> Iterator[tuple[int | None, list[Any]]]:
    for start in range(size, len(data), size):  # the first page holds only the schema
        page = data[start : start + size]
        if page[0] not in (_INDEX_INTERIOR, _INDEX_LEAF, _TABLE_LEAF):
            continue
        pointers_at = 12 if page[0] == _INDEX_INTERIOR else 8
        for cell in range(min(int.from_bytes(page[3:5]), size // 4)):
            at = int.from_bytes(page[pointers_at + 2 * cell :][:2])
            try:
                yield _cell(data, size, page, at)
            except (IndexError, ValueError, struct.error) as error:
                log.debug("page %d, cell %d cannot be read: %s", start // size + 1, cell, error)


def _cell(data: bytes, size: int, page: bytes, at: int) -> tuple[int | None, list[Any]]:
    length, at = _varint(page, at + 4 * (page[0] == _INDEX_INTERIOR))
    rowid, at = _varint(page, at) if page[0] == _TABLE_LEAF else (None, at)
    if length > len(data):
        raise ValueError("it is longer than the file")
    most = size - 35 if page[0] == _TABLE_LEAF else (size - 12) * 64 // 255 - 23
    least = (size - 12) * 32 // 255 - 23
    local = length if length <= most else least + (length - least) % (size - 4)
    local = local if local <= most else least
    payload, following = bytearray(page[at : at + local]), page[at + local : at + local + 4]
    while len(payload) < length:  # the rest is in a chain of overflow pages
        start = (int.from_bytes(following) - 1) * size
        if not 0 < start <= len(data) - size:
            raise ValueError("an overflow page is missing")
        following = data[start : start + 4]
        payload += data[start + 4 : start + size]
    return rowid, _values(bytes(payload[:length]))


def _values(payload: bytes) -> list[Any]:
    header_size, at = _varint(payload, 0)
    values: list[Any] = []
    start = header_size
    while at < header_size:
        kind, at = _varint(payload, at)
        if kind in _CONSTANTS:
            values.append(_CONSTANTS[kind])
            continue
        length = (kind - 12) // 2 if kind >= 12 else _INTEGER_SIZES[kind - 1]
        field, start = payload[start : start + length], start + length
        if kind < 12:
            values.append(int.from_bytes(field, signed=True))
        else:
            values.append(field.decode() if kind % 2 else field)
    if start != len(payload):
        raise ValueError("its fields do not fill it")
    return values


def _varint(data: bytes, at: int) -> tuple[int, int]:
    """Return the number and the position after it. No number in a history needs a ninth byte."""
    value = 0
    for end in range(at, at + 8):
        value = value << 7 | data[end] & 0x7F
        if data[end] < 0x80:
            return value, end + 1
    raise ValueError("a number is too long")
