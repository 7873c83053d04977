"""A run of windows of one activity: what the unit logs, shows and sends."""

import struct

from paee_device.native import const
from paee_device.records.envelope import RecordError

# Times are seconds since 2025-01-01 00:00 UTC, which stay small integers until 2059.
EPOCH_UNIX_DAYS = const(20089)

# Where the activity came from.
SOURCE_NONE = const(0)
SOURCE_CHOSEN = const(1)
SOURCE_MOTION = const(2)
SOURCE_GPS = const(3)
SOURCE_HEART = const(4)

FLAG_CLIPPED = const(0x01)  # a sample reached the sensor's range
FLAG_CLOCK_UNSET = const(0x02)  # the start is not a true time
FLAG_GAP = const(0x04)  # samples are missing just before the start
FLAG_NO_ENERGY = const(0x08)  # no parameter set, profile or activity: `paee_cal` is no estimate
FLAG_TIME_GUESSED = const(0x10)  # dated afterwards, across a power loss: it may be earlier

UNDATED = const(0x8000)  # added to the number of a day that passed with the clock unset

_LAYOUT = const("<IIHhIBBBBBHIIIB")
SIZE = const(36)


def day_number(utc_s: int, utc_offset_min: int, day_start_min: int, is_set: int) -> int:
    """The wearer's day that holds this moment, counted from the one begun on 2025-01-01."""
    day = (utc_s + (utc_offset_min - day_start_min) * 60) // 86_400
    return day if is_set else day + UNDATED


class Segment:
    def __init__(self) -> None:
        self.seq = 0  # given by the log
        self.start_s = 0
        self.start_ms = 0  # 0-999, after start_s
        self.utc_offset_min = 0
        self.duration_ms = 0
        self.activity = 0
        self.source = SOURCE_NONE
        self.flags = 0
        self.hr_bpm = 0  # mean over the time with a reading; 0 without
        self.hr_percent = 0  # share of the time with a reading
        self.steps = 0
        self.ac_mgs = 0
        self.paee_cal = 0  # small calories: 1000 to the kcal
        self.params_id = 0
        self.day_start_min = 360  # kept here, so that a later setting moves no past day

    def day(self) -> int:
        """A segment belongs to the day in which it starts."""
        is_set = not self.flags & FLAG_CLOCK_UNSET
        return day_number(self.start_s, self.utc_offset_min, self.day_start_min, is_set)

    def pack_into(self, buffer: "bytearray | memoryview", offset: int = 0) -> None:
        struct.pack_into(
            _LAYOUT,
            buffer,
            offset,
            self.seq,
            self.start_s,
            self.start_ms,
            self.utc_offset_min,
            self.duration_ms,
            self.activity,
            self.source,
            self.flags,
            self.hr_bpm,
            self.hr_percent,
            self.steps,
            self.ac_mgs,
            self.paee_cal,
            self.params_id,
            self.day_start_min // 15,
        )

    def pack(self) -> bytes:
        buffer = bytearray(SIZE)
        self.pack_into(buffer)
        return bytes(buffer)

    def unpack_from(self, buffer: "bytes | bytearray | memoryview", offset: int = 0) -> "Segment":
        """Overwrite this segment, so that a scan of the log needs only one."""
        if len(buffer) - offset < SIZE:
            raise RecordError("segment is cut short")
        (
            self.seq,
            self.start_s,
            self.start_ms,
            self.utc_offset_min,
            self.duration_ms,
            self.activity,
            self.source,
            self.flags,
            self.hr_bpm,
            self.hr_percent,
            self.steps,
            self.ac_mgs,
            self.paee_cal,
            self.params_id,
            quarters,
        ) = struct.unpack_from(_LAYOUT, buffer, offset)
        self.day_start_min = quarters * 15
        return self
