"""The wearer's time zone: its summer-time rule, and what to do while it is not known.

A wearer who sets the clock by hand gives local time and no zone, so the unit takes it for UTC.
When a host later gives the zone, the segments logged meanwhile get their true UTC. Their local
time, and so their day, stays the same.
"""

import struct

from paee_device.native import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.records.envelope import Cursor
    from paee_device.records.segment import Segment

    Changes = list[tuple[int, int]]  # UTC seconds, and the minutes ahead of UTC from then on

CHANGE_LAYOUT = const("<Ih")
_HEAD = const("<IIhB")


def is_offset(offset_min: int) -> bool:
    """Return whether some place on Earth may be this many minutes ahead of UTC."""
    return -720 <= offset_min <= 840


class Zone:
    def __init__(self) -> None:
        self.rule: Changes = []  # in order of time; the first is from 0 s. Empty for no rule.
        self.guessed_seq = 0  # the first segment that was logged in a guessed zone; 0 for none
        self._known_seq = 0  # the first that was logged after a host gave the zone
        self._error_min = 0  # the true offset less the guessed one

    def is_guessed(self) -> bool:
        return bool(self.guessed_seq) and not self._known_seq

    def offset_at(self, utc_s: int) -> "int | None":
        """Return the offset that the rule gives for this time, or None if there is no rule."""
        offsets = [offset_min for from_s, offset_min in self.rule if from_s <= utc_s]
        return offsets[-1] if offsets else None

    def next_change_s(self, utc_s: int) -> "int | None":
        for from_s, _ in self.rule:
            if from_s > utc_s:
                return from_s
        return None

    def end_guess(self, next_seq: int, error_min: int) -> None:
        self._known_seq, self._error_min = next_seq, error_min

    def correct(self, segment: "Segment") -> None:
        """Give a segment that was logged in a guessed zone its true UTC and offset."""
        offset_min = segment.utc_offset_min + self._error_min
        if self.guessed_seq <= segment.seq < self._known_seq and is_offset(offset_min):
            segment.start_s = max(0, segment.start_s - 60 * self._error_min)
            segment.utc_offset_min = offset_min

    def pack(self) -> bytes:
        """Return no bytes while there is nothing to store."""
        if not (self.rule or self.guessed_seq):
            return b""
        head = struct.pack(
            _HEAD, self.guessed_seq, self._known_seq, self._error_min, len(self.rule)
        )
        return head + b"".join(struct.pack(CHANGE_LAYOUT, *change) for change in self.rule)

    def unpack(self, cursor: "Cursor") -> None:
        self.guessed_seq, self._known_seq, self._error_min, count = cursor.fields(_HEAD)
        self.rule = read_changes(cursor, count)


def read_changes(cursor: "Cursor", count: int) -> "Changes":
    changes = []
    for _ in range(count):
        from_s, offset_min = cursor.fields(CHANGE_LAYOUT)
        changes.append((from_s, offset_min))
    return changes
