"""Writes a workout as a FIT activity file. The numbers are those of Garmin's FIT profile."""

import struct

from paee_device.records.segment import EPOCH_UNIX_DAYS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee.portable.workouts import WorkoutDetail

    _Field = tuple[int, str, int | None]  # its number, its struct code, and its value if known

_EPOCH_S = (EPOCH_UNIX_DAYS - 7304) * 86_400  # FIT counts from 1989-12-31
_PROTOCOL, _PROFILE = 0x10, 2100

# Messages, and the values of their enumerations.
_FILE_ID, _SESSION, _LAP, _RECORD, _EVENT, _ACTIVITY = 0, 18, 19, 20, 21, 34
_ACTIVITY_FILE, _DEVELOPMENT = 4, 255
_TIMER_EVENT, _SESSION_EVENT, _LAP_EVENT, _ACTIVITY_EVENT = 0, 8, 9, 26
_START, _STOP, _STOP_ALL = 0, 1, 4
_TIMESTAMP = 253

# By struct code, with "e" for an enumeration: the base type, and the value that means "not known".
_TYPES = {"e": (0x00, 0xFF), "B": (0x02, 0xFF), "H": (0x84, 0xFFFF), "I": (0x86, 0xFFFF_FFFF)}

# By activity: sport and sub-sport. Any other is "generic".
_SPORTS = {
    "running": (1, 0),
    "cycling": (2, 0),
    "walking": (11, 0),
    "stairs_up": (48, 0),
    "stairs_down": (11, 0),
    "hiking": (17, 0),
    "rowing": (15, 0),
    "elliptical": (4, 15),
    "cross_trainer": (4, 15),
    "weights": (10, 20),
    "yoga": (10, 43),
    "dancing": (83, 0),
    "racket_sports": (64, 0),
}


class _Writer:
    def __init__(self) -> None:
        self.data = bytearray()
        self._local_numbers: dict[int, int] = {}

    def add(self, message: int, fields: "list[_Field]") -> None:
        """Add a message, after its definition if it is the first of its kind."""
        if message not in self._local_numbers:
            local = self._local_numbers[message] = len(self._local_numbers)
            self.data += struct.pack("<BBBHB", 0x40 | local, 0, 0, message, len(fields))
            for number, code, _ in fields:
                size = struct.calcsize(_layout(code))
                self.data += bytes((number, size, _TYPES[code][0]))
        self.data.append(self._local_numbers[message])
        for _, code, value in fields:
            unknown = _TYPES[code][1]
            self.data += struct.pack(
                _layout(code), unknown if value is None else min(value, unknown)
            )

    def add_timer_event(self, time_ms: int, kind: int) -> None:
        self.add(_EVENT, [_time(_TIMESTAMP, time_ms), (0, "e", _TIMER_EVENT), (1, "e", kind)])


def encode_fit(workout: "WorkoutDetail") -> bytes:
    """Encode a dated workout: one session of one lap, with a record for each segment."""
    writer, runs = _Writer(), workout.runs()
    start_ms, end_ms = workout.start_ms, runs[-1][-1][0]
    writer.add(
        _FILE_ID,
        [(0, "e", _ACTIVITY_FILE), (1, "H", _DEVELOPMENT), (2, "H", 0), _time(4, start_ms)],
    )
    for run in runs:
        writer.add_timer_event(run[0][0], _START)
        for time_ms, distance_cm, entry in run:
            segment = entry.segment
            record: list[_Field] = [
                _time(_TIMESTAMP, time_ms),
                (3, "B", segment.hr_bpm or None),
                (5, "I", distance_cm if workout.has_distance else None),
                (6, "H", segment.speed_cm_s * 10 if segment.speed_percent else None),
            ]
            writer.add(_RECORD, record)
        writer.add_timer_event(run[-1][0], _STOP_ALL)
    _add_summaries(writer, workout, end_ms)
    header = struct.pack("<BBHI4s", 14, _PROTOCOL, _PROFILE, len(writer.data), b".FIT")
    return _with_crc(_with_crc(header) + bytes(writer.data))


def _add_summaries(writer: _Writer, workout: "WorkoutDetail", end_ms: int) -> None:
    summary = workout.summary
    sport, sub_sport = _SPORTS.get(workout.activity, (0, 0))
    mean_bpm, max_bpm = summary.hr_bpm or None, workout.max_hr_bpm or None
    totals: list[_Field] = [
        _time(_TIMESTAMP, end_ms),
        (1, "e", _STOP),
        _time(2, workout.start_ms),
        (7, "I", end_ms - workout.start_ms),
        (8, "I", summary.duration_ms),
        (9, "I", summary.distance_cm if workout.has_distance else None),
        (11, "H", workout.paee_kcal if workout.has_energy else None),
    ]
    lap: list[_Field] = [(0, "e", _LAP_EVENT), (15, "B", mean_bpm), (16, "B", max_bpm)]
    writer.add(_LAP, totals + lap + [(25, "e", sport)])
    session: list[_Field] = [(0, "e", _SESSION_EVENT), (5, "e", sport), (6, "e", sub_sport)]
    session += [(16, "B", mean_bpm), (17, "B", max_bpm), (25, "H", 0), (26, "H", 1)]  # one lap
    writer.add(_SESSION, totals + session)
    activity: list[_Field] = [_time(_TIMESTAMP, end_ms), (0, "I", summary.duration_ms), (1, "H", 1)]
    activity += [(2, "e", 0), (3, "e", _ACTIVITY_EVENT), (4, "e", _STOP)]
    writer.add(_ACTIVITY, activity + [_time(5, end_ms + workout.utc_offset_min * 60_000)])


def _layout(code: str) -> str:
    return "<B" if code == "e" else "<" + code


def _time(number: int, time_ms: int) -> "_Field":
    return number, "I", time_ms // 1000 + _EPOCH_S


def _with_crc(data: bytes) -> bytes:
    """Append the CRC-16/ARC of the data."""
    crc = 0
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ 0xA001 if crc & 1 else crc >> 1
    return data + struct.pack("<H", crc)
