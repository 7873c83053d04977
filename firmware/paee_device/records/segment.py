"""A run of windows of one activity: what the unit logs, shows and sends."""

import struct

from paee_device.native import const
from paee_device.records.envelope import RecordError
from paee_device.records.profile import Profile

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
FLAG_ARTEFACT = const(0x20)  # the motion is a machine's or a sensor fault, and counts no energy
FLAG_CHOICE_DOUBTED = const(0x40)  # the motion does not look like the activity that was chosen
FLAG_PULSE_IGNORED = const(0x80)  # the heart rate was frozen, and is left out

UNDATED = const(0x8000)  # added to the number of a day that passed with the clock unset

_LAYOUT = const("<IIHhIBBBBBHIIIB")
V1_SIZE = const(36)
# Version 2 appends these fields, so a reader of version 1 can still use the first bytes.
_V2_LAYOUT = const("<HHBBBHHBBB")
SIZE = const(50)
_V2_UNKNOWN = const((0, 0, 0, 0, 0, 0, 0, 0, 0, 0))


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
        # Since version 2. In a segment of version 1 they are all 0.
        self.workout = 0  # 0 outside a workout that the wearer started
        self.speed_cm_s = 0  # mean GPS speed over the time with a reading
        self.speed_percent = 0  # share of the time with a reading
        self.sex = self.age_years = self.weight_dag = self.height_mm = self.rest_hr_bpm = 0
        self.learned_rest_hr_bpm = 0  # the wearer's own heart-rate line; 0 where none is learned
        self.learned_hr_gain_percent = 0

    def set_wearer(self, profile: Profile) -> None:
        self.sex = profile.sex
        self.age_years = profile.age_years
        self.weight_dag = profile.weight_dag
        self.height_mm = profile.height_mm
        self.rest_hr_bpm = profile.rest_hr_bpm

    def wearer(self, extras_x1000: "dict[str, int] | None" = None) -> "Profile | None":
        """Return the wearer that this was measured on, or None if the segment does not say."""
        if not self.weight_dag:
            return None
        return Profile(
            self.sex,
            self.age_years,
            self.weight_dag,
            self.height_mm,
            self.rest_hr_bpm,
            extras_x1000,
        )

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
        struct.pack_into(
            _V2_LAYOUT,
            buffer,
            offset + V1_SIZE,
            self.workout,
            self.speed_cm_s,
            self.speed_percent,
            self.sex,
            self.age_years,
            self.weight_dag,
            self.height_mm,
            self.rest_hr_bpm,
            self.learned_rest_hr_bpm,
            self.learned_hr_gain_percent,
        )

    def pack(self) -> bytes:
        buffer = bytearray(SIZE)
        self.pack_into(buffer)
        return bytes(buffer)

    def unpack_from(
        self, buffer: "bytes | bytearray | memoryview", offset: int = 0, size: int = SIZE
    ) -> "Segment":
        """Overwrite this segment, so that a scan of the log needs only one.

        The record is of version 1 if `size`, or what is left of the buffer, is less than SIZE.
        """
        size = min(size, len(buffer) - offset)
        if size < V1_SIZE:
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
        (
            self.workout,
            self.speed_cm_s,
            self.speed_percent,
            self.sex,
            self.age_years,
            self.weight_dag,
            self.height_mm,
            self.rest_hr_bpm,
            self.learned_rest_hr_bpm,
            self.learned_hr_gain_percent,
        ) = _V2_UNKNOWN if size < SIZE else struct.unpack_from(_V2_LAYOUT, buffer, offset + V1_SIZE)
        return self
