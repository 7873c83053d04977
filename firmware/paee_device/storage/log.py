"""The segments, in files of a fixed number of fixed-size records.

A sequence number is a place: a file and a slot in it. So there is no index to keep or rebuild,
and a damaged record neither hides its neighbours nor gives up its number.

A log of version 1 becomes one of version 2 with the same id and numbers. Only its last file is
rewritten: the earlier ones are read as they are, until they are dropped.
"""

import os
import struct
from binascii import crc32

from paee_device import trace
from paee_device.native import const
from paee_device.records.segment import SIZE, V1_SIZE, Segment
from paee_device.storage import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from paee_device.records.clock_state import ClockState

_FOLDER = const("/data/log%d-%08x")  # the format's version and the log's id
_VERSION = const(2)
_SUFFIX = const(".2")  # of a file with records of version 2
_NO_FILE = const(0x3FFF_FFFF)
# A record is the segment without its number, which its place implies, and a CRC-32 of the whole.
# So it has the size of a segment.
_SEQ = const(4)
_SLOTS = const(454)
_MAX_FILES = const(400)  # each open walks the folder, so it must not grow for ever
_SPARE_BLOCKS = const(248)  # room to stage a firmware update: each of its files takes a block


class Log:
    def __init__(self, clock_state: "ClockState", lowest_seq: int) -> None:
        """Open the log, or start one that has no number under `lowest_seq`."""
        self._clock_state = clock_state
        self._version, self.id = _find_log()
        self.first_seq = self.next_seq = (lowest_seq + _SLOTS - 2) // _SLOTS * _SLOTS + 1
        self._first_v2_file = 0
        self._is_open = False

    def open(self) -> None:
        """Find the two ends. Until this has worked, nothing is appended."""
        files.make_folder(self._folder())
        sizes = {}  # by file number and version
        for entry in os.ilistdir(self._folder()):
            name = entry[0]
            if name[:6].isdigit() and name[6:] in ("", _SUFFIX):
                sizes[int(name[:6]), 2 if name[6:] else 1] = entry[3]  # type: ignore[misc]
        if sizes:
            last, version = max(sizes)
            size = SIZE if version == 2 else V1_SIZE
            self.first_seq = min(sizes)[0] * _SLOTS + 1
            self.next_seq = last * _SLOTS + 1 + min(_SLOTS, -(-sizes[last, version] // size))
            self._first_v2_file = min([_NO_FILE] + [key[0] for key in sizes if key[1] == 2])
            self._upgrade(last)
        else:
            self._rename_folder()
            open(self._path(self.next_seq), "ab").close()
        self._is_open = True

    def append(self, segment: Segment) -> None:
        """Number the segment and store it. It is safe in flash when this returns."""
        try:
            self._write(segment)
        except OSError:
            self._is_open = False
            raise

    def scan(self, seq: int, limit: int, visit: "Callable[[Segment], object]") -> int:
        """Visit the valid segments among up to `limit` from `seq`, and return where to go on.

        One Segment is used for all, so `visit` must not keep it.
        """
        seq = min(max(seq, self.first_seq), self.next_seq)
        slot = (seq - 1) % _SLOTS
        end = min(seq + limit, seq + _SLOTS - slot, self.next_seq)
        if end == seq:
            return end
        try:
            file = open(self._path(seq), "rb")
        except OSError as error:
            trace.note("read the log", error)
            return min(seq + _SLOTS - slot, self.next_seq)
        size = SIZE if (seq - 1) // _SLOTS >= self._first_v2_file else V1_SIZE
        record = bytearray(_SEQ + size)
        stored = memoryview(record)[_SEQ:]
        segment = Segment()
        with file:
            file.seek(slot * size)
            for expected in range(seq, end):
                if file.readinto(stored) == size and _is_valid(record, expected):
                    self._clock_state.date(segment.unpack_from(record, 0, size))
                    visit(segment)
        return end

    def read(self, seq: int, limit: int) -> "tuple[bytearray, int]":
        """Do as `scan` does, but return the segments packed."""
        packed = bytearray()
        return packed, self.scan(seq, limit, lambda segment: packed.extend(segment.pack()))

    def drop_oldest(self) -> bool:
        """Remove the oldest file. The last one stays, since it says which number is next."""
        if self.first_seq + _SLOTS >= self.next_seq:
            return False
        try:
            files.remove(self._path(self.first_seq))
        except OSError as error:
            trace.note("drop the oldest segments", error)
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
        with open(self._path(segment.seq), "ab") as file:
            file.write(bytes(slot * SIZE - file.seek(0, 2)))  # only after a record cut short
            file.write(_record(segment.pack()))
        self.next_seq += 1

    def _make_room(self) -> None:
        """Drop at most two files: enough to gain on the one to come, and soon done."""
        for _ in range(2):
            blocks, free = files.count_blocks()
            is_long = self.next_seq - self.first_seq >= _MAX_FILES * _SLOTS
            if is_long or free < 8 + min(_SPARE_BLOCKS, blocks // 6):
                self.drop_oldest()

    def _upgrade(self, last: int) -> None:
        """Bring the folder and the last file to version 2. After a power cut this runs again."""
        self._rename_folder()
        old_path = "%s/%06d" % (self._folder(), last)
        if self._first_v2_file > last:
            with open(old_path, "rb") as file:
                old = file.read(_SLOTS * V1_SIZE)
            new = bytearray()
            for at in range(0, len(old), V1_SIZE):
                record = bytearray(_SEQ) + old[at : at + V1_SIZE]
                if _is_valid(record, last * _SLOTS + 1 + at // V1_SIZE):
                    new.extend(_record(bytes(record[:V1_SIZE]) + bytes(SIZE - V1_SIZE)))
                else:
                    new.extend(bytes(SIZE))
            files.replace(old_path + _SUFFIX, bytes(new))
            self._first_v2_file = last
        files.remove(old_path)

    def _rename_folder(self) -> None:
        """The new name makes older firmware leave the log alone."""
        if self._version < _VERSION:
            os.rename(self._folder(), _FOLDER % (_VERSION, self.id))
            self._version = _VERSION

    def _folder(self) -> str:
        return _FOLDER % (self._version, self.id)

    def _path(self, seq: int) -> str:
        number = (seq - 1) // _SLOTS
        return "%s/%06d%s" % (self._folder(), number, _SUFFIX * (number >= self._first_v2_file))


def _record(packed: bytes) -> bytes:
    return packed[_SEQ:] + struct.pack("<I", crc32(packed))


def _is_valid(record: bytearray, seq: int) -> bool:
    """Put `seq` into the first bytes, which are not stored, and check the whole."""
    struct.pack_into("<I", record, 0, seq)
    # The CRC-32 of any bytes followed by their own CRC-32 is this one number.
    return crc32(record) == 0x2144DF1C


def _find_log() -> "tuple[int, int]":
    """Return the version and the id of the log, or of a new one if there is none.

    The id is in a name, where littlefs's own checksum guards it.
    """
    found = []
    for name in os.listdir("/data") if files.exists("/data") else ():
        if name[:5] in ("log1-", "log2-"):
            if len(name) == 13 and not name[5:].strip("0123456789abcdef"):
                found.append((int(name[3]), int(name[5:], 16)))
        elif name.startswith("log") and "-" in name:
            files.newer.add("/data/" + name)
    return max(found) if found else (_VERSION, int.from_bytes(os.urandom(4), "little") >> 2 or 1)
