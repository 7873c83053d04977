"""What the unit knows of its clock, and the true times of segments logged while it was unset."""

import struct

from paee_device.native import const
from paee_device.records.envelope import Cursor, seal, unseal
from paee_device.records.segment import FLAG_CLOCK_UNSET, FLAG_TIME_GUESSED
from paee_device.records.zone import Zone

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.records.segment import Segment

# What the clock chip holds.
CHIP_NOTHING = const(0)
CHIP_PROVISIONAL = const(1)  # a made-up time, which still measures how long the unit was off
CHIP_TRUE = const(2)

_KIND = const(b"PCLK")
_VERSION = const(2)  # version 1 has no zone
_HEAD = const("<hBIIB")
_CORRECTION = const("<IIIih")  # first, first exact and end sequence number; shift_s; utc_offset_min
_CORRECTION_SIZE = const(18)
_MAX_CORRECTIONS = const(32)


class ClockState:
    def __init__(self) -> None:
        self.utc_offset_min = 0
        self.chip = CHIP_NOTHING
        self.unset_seq = 0  # the first segment that awaits its true time; 0 if the clock is set
        self.exact_seq = 0  # from this one on, the provisional time ran without a break
        self.zone = Zone()
        self._corrections = b""

    def add_correction(self, end_seq: int, shift_s: int) -> None:
        """The clock is set: the segments that waited, up to `end_seq`, move by `shift_s`."""
        if end_seq > self.unset_seq:
            kept = self._corrections[(1 - _MAX_CORRECTIONS) * _CORRECTION_SIZE :]
            self._corrections = kept + struct.pack(
                _CORRECTION, self.unset_seq, self.exact_seq, end_seq, shift_s, self.utc_offset_min
            )
        self.unset_seq = self.exact_seq = 0

    def date(self, segment: "Segment") -> None:
        """Give a segment from the log its true time, as far as that is known by now."""
        if segment.flags & FLAG_CLOCK_UNSET:
            self._apply_correction(segment)
        if self.zone.guessed_seq and not segment.flags & FLAG_CLOCK_UNSET:
            self.zone.correct(segment)

    def _apply_correction(self, segment: "Segment") -> None:
        for at in range(0, len(self._corrections), _CORRECTION_SIZE):
            first, exact, end, shift_s, offset_min = struct.unpack_from(
                _CORRECTION, self._corrections, at
            )
            if first <= segment.seq < end:
                segment.start_s = max(0, segment.start_s + shift_s)
                segment.utc_offset_min = offset_min
                segment.flags &= ~FLAG_CLOCK_UNSET
                if segment.seq < exact:
                    segment.flags |= FLAG_TIME_GUESSED

    def encode(self) -> bytes:
        count = len(self._corrections) // _CORRECTION_SIZE
        head = struct.pack(
            _HEAD, self.utc_offset_min, self.chip, self.unset_seq, self.exact_seq, count
        )
        zone = self.zone.pack()
        return seal(_KIND, _VERSION if zone else 1, head + self._corrections + zone)

    @staticmethod
    def decode(data: bytes) -> "ClockState":
        version, body = unseal(_KIND, _VERSION, data)
        cursor, state = Cursor(body), ClockState()
        state.utc_offset_min, state.chip, state.unset_seq, state.exact_seq, count = cursor.fields(
            _HEAD
        )
        state._corrections = bytes(cursor.take(count * _CORRECTION_SIZE))
        if version > 1:
            state.zone.unpack(cursor)
        cursor.finish()
        return state
