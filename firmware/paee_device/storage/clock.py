"""The time: ticks from moment to moment, the clock chip in the long run.

While the true time is unknown a stand-in time runs, in the chip too. Once the clock is set, the
difference between the two dates everything that was logged meanwhile.
"""

from time import ticks_diff, ticks_ms

from paee_device.native import const
from paee_device.records.clock_state import CHIP_NOTHING, CHIP_PROVISIONAL, CHIP_TRUE, ClockState
from paee_device.records.segment import FLAG_CLOCK_UNSET
from paee_device.storage import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from paee_device.records.segment import Segment
    from paee_device.storage.log import Log

_PATH = const("/data/clock.bin")
_STAND_IN_S = const(691_200)  # a week and a day, so that the week before has day numbers too
_DRIFT_S = const(2)  # the chip counts whole seconds, so one is no evidence


class Clock:
    def __init__(self, chip: "Any") -> None:
        self.dating = files.load(_PATH, ClockState.decode) or ClockState()
        self._chip = chip
        self._saved = b""
        self._s = self._ms = 0
        self._ticks = ticks_ms()

    @property
    def is_set(self) -> bool:
        return not self.dating.unset_seq

    @property
    def utc_offset_min(self) -> int:
        return self.dating.utc_offset_min

    def now(self) -> "tuple[int, int]":
        """UTC seconds, and the ms after them."""
        return self.utc_s(), self._ms

    def utc_s(self) -> int:
        """Must be called every few days, or the ticks wrap unseen."""
        ticks = ticks_ms()
        ms = self._ms + ticks_diff(ticks, self._ticks)
        self._ticks = ticks
        self._s += ms // 1000
        self._ms = ms % 1000
        return self._s

    def local_s(self) -> int:
        return self.utc_s() + self.dating.utc_offset_min * 60

    def start(self, log: "Log", day_start_min: int) -> None:
        """Take up the time at boot."""
        dating = self.dating
        self._saved = dating.encode()
        last = [0, 0]  # when the last segment ended, and whether it is undated

        def note(segment: "Segment") -> None:
            last[0] = segment.start_s + (segment.start_ms + segment.duration_ms + 999) // 1000
            last[1] = segment.flags & FLAG_CLOCK_UNSET and segment.seq >= dating.unset_seq

        seq = log.next_seq - 8
        while seq < log.next_seq:
            seq = log.scan(seq, 8, note)
        chip_s = self._read_chip()
        if chip_s is not None and dating.chip == (CHIP_TRUE if self.is_set else CHIP_PROVISIONAL):
            self._jump(last[0] if 0 < last[0] - chip_s <= _DRIFT_S else chip_s, 0)
            return
        if dating.unset_seq and last[1]:
            self._jump(last[0], 0)
        else:
            self._jump(_STAND_IN_S + (day_start_min - dating.utc_offset_min) * 60, 0)
            dating.unset_seq = log.next_seq
        dating.exact_seq = log.next_seq
        if dating.chip != CHIP_TRUE:  # a true chip may only be slow to answer: see `check`
            dating.chip = CHIP_NOTHING

    def is_near(self, utc_s: int, ms: int) -> bool:
        off_s = utc_s - self.utc_s()
        return abs(off_s) <= 1 and abs(off_s * 1000 + ms - self._ms) <= 1000

    def set(self, utc_s: int, ms: int, utc_offset_min: int, next_seq: int) -> None:
        """The true time. The open segment must be logged first, and `write_chip` must follow."""
        dating = self.dating
        dating.utc_offset_min = utc_offset_min
        if dating.unset_seq:
            shift_s = utc_s - self.utc_s()
            dating.add_correction(next_seq, shift_s + (ms - self._ms + 500) // 1000)
            if dating.chip != CHIP_TRUE:
                dating.chip = CHIP_NOTHING
        self._jump(utc_s, ms)

    def check(self) -> "int | None":
        """The chip's time, if it knows better than the ticks. A chip that lost it is told."""
        try:
            chip_s = self._chip.read()
        except OSError:
            self.save()
            return None
        if chip_s is None or self.dating.chip == CHIP_NOTHING:
            self.dating.chip = CHIP_NOTHING
            self.write_chip()
            return None
        self.save()
        is_off = abs(chip_s - self.utc_s()) > _DRIFT_S
        return chip_s if is_off or self.is_trusted_but_unset() else None

    def is_trusted_but_unset(self) -> bool:
        """The chip had the true time, and did not give it at boot."""
        return self.dating.chip == CHIP_TRUE and not self.is_set

    def correct(self, chip_s: int) -> None:
        """Undo the drift of the ticks."""
        self._jump(chip_s, 500)

    def write_chip(self) -> None:
        """Flash first disowns the chip, so a cut never leaves a stand-in time taken for true."""
        self.save()
        try:
            self._chip.write(self.utc_s())
            self.dating.chip = CHIP_TRUE if self.is_set else CHIP_PROVISIONAL
        except OSError:
            self.dating.chip = CHIP_NOTHING
        self.save()

    def save(self) -> None:
        data = self.dating.encode()
        if data != self._saved and _PATH not in files.newer:
            files.replace(_PATH, data)
            self._saved = data

    def _read_chip(self) -> "int | None":
        try:
            return self._chip.read()
        except OSError:
            return None

    def _jump(self, utc_s: int, ms: int) -> None:
        self._s = utc_s
        self._ms = ms
        self._ticks = ticks_ms()
