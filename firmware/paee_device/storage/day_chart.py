"""The day's energy rate and main activity, for each quarter of an hour of local time."""

from array import array

from paee_device.native import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.records.segment import Segment

BINS = const(96)
_BIN_S = const(900)


class QuarterHours:
    """An hour that the clock goes through twice shares its bins, at the mean rate of the two."""

    def __init__(self) -> None:
        self._cal = array("i", bytes(4 * BINS))
        self._seconds = array("H", bytes(2 * BINS))
        self._lead = array("H", bytes(2 * BINS))
        self._activity = bytearray(BINS)

    def activity(self, index: int) -> "int | None":
        """Return the activity that cost most in this bin, or lasted longest if none cost any."""
        return self._activity[index] if self._seconds[index] else None

    def rate_cal_min(self, index: int) -> int:
        """Return the mean over the time that was measured."""
        return self._cal[index] * 60 // max(60, self._seconds[index])

    def add(self, segment: "Segment") -> None:
        at_s = (segment.start_s + (segment.utc_offset_min - segment.day_start_min) * 60) % 86_400
        left_s = (segment.start_ms + segment.duration_ms) // 1000 or 1
        left_cal = segment.paee_cal
        while left_s:
            index = at_s // _BIN_S
            part_s = left_s if index == BINS - 1 else min(left_s, _BIN_S - at_s % _BIN_S)
            part_cal = left_cal // left_s * part_s + left_cal % left_s * part_s // left_s
            self._cal[index] += part_cal
            self._seconds[index] = min(0xFFFF, self._seconds[index] + part_s)
            self._vote(index, segment.activity, part_s + part_cal // 8)
            at_s += part_s
            left_s -= part_s
            left_cal -= part_cal

    def _vote(self, index: int, activity: int, weight: int) -> None:
        """Boyer and Moore's majority vote, which needs no count for each activity."""
        lead = self._lead[index] + (weight if activity == self._activity[index] else -weight)
        if lead < 0:
            self._activity[index] = activity
        self._lead[index] = min(0xFFFF, abs(lead))
