"""The segments, in files of a fixed number of fixed-size records.

A sequence number is a place: a file and a slot in it. So there is no index to keep or rebuild,
and a damaged record neither hides its neighbours nor gives up its number.
"""

import os
import struct
from binascii import crc32

from paee_device.native import const
from paee_device.records.segment import FLAG_CLOCK_UNSET, V1_SIZE, Segment
from paee_device.storage import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from paee_device.records.clock_state import ClockState

_PREFIX = const("log1-")  # the format's version; the folder's name ends in the log's id
_SEQ = const(4)  # a segment's first bytes, which its place implies: checked, and not stored
_RECORD = const(36)  # the rest of it, and the CRC-32 of the whole
_SLOTS = const(454)  # they fill four blocks, with littlefs's pointers
_MAX_FILES = const(400)  # each open walks the folder, so it must not grow for ever
_SPARE_BLOCKS = const(152)  # room to stage a firmware update


class Log:
    def __init__(self, clock_state: "ClockState", lowest_seq: int) -> None:
        """Open the log, or start one that has no number under `lowest_seq`."""
        self._clock_state = clock_state
        self.id = _find_id() or int.from_bytes(os.urandom(4), "little") >> 2 or 1
        self._folder = "/data/%s%08x" % (_PREFIX, self.id)
        self.first_seq = self.next_seq = (lowest_seq + _SLOTS - 2) // _SLOTS * _SLOTS + 1
        self._is_open = False

    def open(self) -> None:
        """Find the two ends. Until this has worked, nothing is appended."""
        files.make_folder(self._folder)
        first = last = -1
        size = 0
        for entry in os.ilistdir(self._folder):
            if entry[0].isdigit():
                number = int(entry[0])
                first = number if first < 0 else min(first, number)
                if number > last:
                    last, size = number, entry[3]  # type: ignore[misc]
        if last < 0:
            open(self._path(self.next_seq), "ab").close()
        else:
            self.first_seq = first * _SLOTS + 1
            self.next_seq = last * _SLOTS + 1 + min(_SLOTS, (size + _RECORD - 1) // _RECORD)
        self._is_open = True

    def append(self, segment: Segment) -> None:
        """Number the segment and store it. It is safe in flash when this returns."""
        try:
            self._write(segment)
        except OSError:
            self._is_open = False
            raise

    def scan(self, seq: int, limit: int, visit: "Callable[[Segment], object]") -> int:
        """Visit the sound segments among up to `limit` from `seq`, and return where to go on.

        One Segment is used for all, so `visit` must not keep it.
        """
        seq = min(max(seq, self.first_seq), self.next_seq)
        slot = (seq - 1) % _SLOTS
        end = min(seq + limit, seq + _SLOTS - slot, self.next_seq)
        if end == seq:
            return end
        try:
            file = open(self._path(seq), "rb")
        except OSError:
            return min(seq + _SLOTS - slot, self.next_seq)
        record = bytearray(_SEQ + _RECORD)
        stored = memoryview(record)[_SEQ:]
        segment = Segment()
        with file:
            file.seek(slot * _RECORD)
            for expected in range(seq, end):
                struct.pack_into("<I", record, 0, expected)
                # The CRC-32 of any bytes followed by their own CRC-32 is this one number.
                if file.readinto(stored) == _RECORD and crc32(record) == 0x2144DF1C:
                    if segment.unpack_from(record).flags & FLAG_CLOCK_UNSET:
                        self._clock_state.date(segment)
                    visit(segment)
        return end

    def read(self, seq: int, limit: int) -> "tuple[bytearray, int]":
        """As `scan`, but the segments come back packed."""
        packed = bytearray()
        return packed, self.scan(seq, limit, lambda segment: packed.extend(segment.pack()))

    def drop_oldest(self) -> bool:
        """The last file that holds anything stays, since it says which number is next."""
        if self.first_seq + _SLOTS >= self.next_seq:
            return False
        try:
            files.remove(self._path(self.first_seq))
        except OSError:
            return False
        self.first_seq += _SLOTS
        return True

    def _write(self, segment: Segment) -> None:
        if not self._is_open:
            self.open()
        segment.seq = self.next_seq
        slot = (segment.seq - 1) % _SLOTS
        if not slot:
            self._make_room()
        packed = segment.pack()[:V1_SIZE]
        with open(self._path(segment.seq), "ab") as file:
            file.write(bytes(slot * _RECORD - file.seek(0, 2)))  # only after a record cut short
            file.write(packed[_SEQ:] + struct.pack("<I", crc32(packed)))
        self.next_seq += 1

    def _make_room(self) -> None:
        """Drop at most two files: enough to gain on the one to come, and soon done."""
        for _ in range(2):
            blocks, free = os.statvfs("/")[2:4]
            is_long = self.next_seq - self.first_seq >= _MAX_FILES * _SLOTS
            if is_long or free < 8 + min(_SPARE_BLOCKS, blocks // 10):
                self.drop_oldest()

    def _path(self, seq: int) -> str:
        return "%s/%06d" % (self._folder, (seq - 1) // _SLOTS)


def _find_id() -> int:
    """The id is in a name, where littlefs's own checksum guards it."""
    found = 0
    for name in os.listdir("/data") if files.exists("/data") else ():
        if name.startswith(_PREFIX):
            try:
                found = int(name[len(_PREFIX) :], 16)
            except ValueError:
                pass
        elif name.startswith("log") and "-" in name:
            files.newer.add("/data/" + name)
    return found
