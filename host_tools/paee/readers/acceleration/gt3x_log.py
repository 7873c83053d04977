"""The records in the log.bin of a .gt3x file, as far as they are intact."""

import struct
from collections.abc import Iterator
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from paee.readers.source import Source

ACTIVITY, PARAMETERS, ACTIVITY2 = 0, 21, 26

_HEADER = struct.Struct("<BBIH")  # separator, type, seconds since 1970, size of the payload
_HEADER_TYPE = np.dtype([("separator", "u1"), ("kind", "u1"), ("second", "<u4"), ("size", "<u2")])
_SEPARATOR = 0x1E
_MAX_RECORD_BYTES = _HEADER.size + 0xFFFF + 1


class Run(NamedTuple):
    """Records of one kind and size, a second apart."""

    kind: int
    second: int  # of the first
    payloads: np.ndarray  # uint8[record, byte]


class LogReader:
    """One pass over the file. A record from outside the times given is damage."""

    def __init__(self, source: Source, from_s: int, to_s: int) -> None:
        self._source, self._from_s, self._to_s = source, from_s, to_s
        self._lost = 0
        self._is_in_sync = True
        self._latest_s = -1

    def runs(self, chunk_bytes: int) -> Iterator[Run]:
        """Yield the records of samples and those of parameters, in the order of the file."""
        rest = b""
        for block in chain(self._source.blocks(chunk_bytes), [b""]):
            data = rest + block
            starts, end = self._find_records(data, is_last=not block)
            if starts:
                yield from self._runs_at(np.frombuffer(data, np.uint8), np.array(starts))
            rest = data[max(end, len(data) - _MAX_RECORD_BYTES) :]
        if self._lost:
            self._source.warn(f"damaged stretches are left out: {self._lost:,}.")

    def _find_records(self, data: bytes, is_last: bool) -> tuple[list[int], int]:
        """Return where the valid records start, and how far the data is used up."""
        # With the XOR of all bytes up to each, a checksum takes two look-ups.
        xors = b"\0" + np.bitwise_xor.accumulate(np.frombuffer(data, np.uint8)).tobytes()
        starts: list[int] = []
        at, last_header = 0, len(data) - _HEADER.size
        while 0 <= (found := data.find(_SEPARATOR, at)) <= last_header:
            if found > at and data.count(0, at, found) < found - at:
                self._lose_sync()
            _, _, second, size = _HEADER.unpack_from(data, found)
            end = found + _HEADER.size + size + 1
            if end > len(data) and not is_last:
                return starts, found
            is_whole = end <= len(data) and xors[found] ^ xors[end] == 0xFF
            if is_whole and (self._is_in_sync or self._from_s <= second <= self._to_s):
                starts.append(found)
                at, self._is_in_sync = end, True
            else:
                self._lose_sync()
                at = found + 1
        return starts, at

    def _lose_sync(self) -> None:
        self._lost += self._is_in_sync
        self._is_in_sync = False

    def _runs_at(self, data: np.ndarray, starts: np.ndarray) -> Iterator[Run]:
        headers = sliding_window_view(data, _HEADER.size)[starts].view(_HEADER_TYPE)[:, 0]
        kind, second, size = (headers[name].astype(np.int64) for name in ("kind", "second", "size"))
        is_samples = ((kind == ACTIVITY) | (kind == ACTIVITY2)) & (size >= 6)
        is_used = is_samples & (self._from_s <= second) & (second <= self._to_s)
        if (is_samples != is_used).any():
            self._source.warn("records from outside the time that it ran are left out.")
        if len(seconds := second[is_used]):
            is_used[is_used] = np.diff(seconds, prepend=self._latest_s) != 0  # a repeat is dropped
            self._latest_s = int(seconds[-1])
        is_used |= kind == PARAMETERS
        starts, kind, second, size = (each[is_used] for each in (starts, kind, second, size))
        breaks = np.flatnonzero(
            (np.diff(second) != 1) | (np.diff(kind) != 0) | (np.diff(size) != 0)
        )
        for first, end in pairwise([0, *(breaks + 1).tolist(), len(starts)] if len(starts) else []):
            payloads = sliding_window_view(data, size[first])[starts[first:end] + _HEADER.size]
            yield Run(int(kind[first]), int(second[first]), payloads)
