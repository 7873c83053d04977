"""One day's totals by activity. They outlive the segments that they were added up from."""

import struct

from paee_device.native import const
from paee_device.records.envelope import Cursor, seal, unseal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from paee_device.records.profile import Profile
    from paee_device.records.segment import Segment

_KIND = const(b"PDAY")
_VERSION = const(1)
_HEAD = const("<iIIIB")
_ROW = const("<BII")
_COUNT_AT = const(21)
_EMPTY_SIZE = const(26)
_ROW_SIZE = const(9)
_MOST = const(0x3FFF_FFFF)


class DayTotals:
    def __init__(self, day: int) -> None:
        self.day = day  # see `segment.day_number`
        self.first_seq = 0
        self.last_seq = 0  # later segments are not counted yet
        self.steps = 0
        self.rows: dict[int, list[int]] = {}  # by activity: duration_ms, paee_cal

    def add(self, segment: "Segment") -> None:
        self.first_seq = self.first_seq or segment.seq
        self.last_seq = max(self.last_seq, segment.seq)
        self.steps += segment.steps
        row = self.rows.setdefault(segment.activity, [0, 0])
        row[0] = min(_MOST, row[0] + segment.duration_ms)
        row[1] = min(_MOST, row[1] + segment.paee_cal)

    def duration_ms(self) -> int:
        return sum(row[0] for row in self.rows.values())

    def paee_cal(self) -> int:
        return sum(row[1] for row in self.rows.values())

    def encode(self) -> bytes:
        body = struct.pack(
            _HEAD, self.day, self.first_seq, self.last_seq, self.steps, len(self.rows)
        )
        for activity in sorted(self.rows):
            body += struct.pack(_ROW, activity, *self.rows[activity])
        return seal(_KIND, _VERSION, body)

    @staticmethod
    def decode(data: bytes) -> "DayTotals":
        cursor = Cursor(unseal(_KIND, _VERSION, data)[1])
        totals = DayTotals(0)
        totals.day, totals.first_seq, totals.last_seq, totals.steps, count = cursor.fields(_HEAD)
        for _ in range(count):
            activity, duration_ms, paee_cal = cursor.fields(_ROW)
            totals.rows[activity] = [duration_ms, paee_cal]
        cursor.finish()
        return totals


def split_records(data: bytes) -> "Iterator[bytes]":
    """Yield what may be records in a file of several. A damaged one does not hide the others."""
    at = data.find(_KIND)
    while at >= 0:
        following = data.find(_KIND, at + 1)
        end = following if following >= 0 else len(data)
        if at + _EMPTY_SIZE <= len(data) and data[at + len(_KIND)] == _VERSION:
            end = at + _EMPTY_SIZE + _ROW_SIZE * data[at + _COUNT_AT]
        yield data[at:end]
        at = following


def resting_cal_per_day(profile: "Profile") -> int:
    """Mifflin et al. 1990: 10 kg + 6.25 cm - 5 years kcal, then +5 for men and -161 for women."""
    by_sex = 5_000 if profile.sex else -161_000
    return max(
        0, 100 * profile.weight_dag + 625 * profile.height_mm - 5_000 * profile.age_years + by_sex
    )
