"""The time. It comes from the processor's ticks, and is corrected from the RTC chip.

While the true time is unknown a provisional time runs, in the chip too. Once the clock is set, the
difference between the two dates everything that was logged meanwhile.
"""

from time import ticks_diff, ticks_ms

from paee_device import trace
from paee_device.native import const
from paee_device.records.clock_state import CHIP_NOTHING, CHIP_PROVISIONAL, CHIP_TRUE, ClockState
from paee_device.records.segment import FLAG_CLOCK_UNSET
from paee_device.storage import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.interfaces import Rtc
    from paee_device.records.segment import Segment
    from paee_device.storage.log import Log

_PATH = const("/data/clock.bin")
_PROVISIONAL_S = const(691_200)  # a week and a day, so that the week before has day numbers too
_DRIFT_S = const(2)  # the chip counts whole seconds, so one is no evidence


class WallClock:
    def __init__(self, rtc: "Rtc") -> None:
        self.state = files.load(_PATH, ClockState.decode) or ClockState()
        self.off_s = 0  # from the last segment to this boot; 0 if that is not known
        self._rtc = rtc
        self._saved = b""
        self._s = self._ms = 0
        self._ticks = ticks_ms()

    @property
    def is_set(self) -> bool:
        return not self.state.unset_seq

    @property
    def utc_offset_min(self) -> int:
        return self.state.utc_offset_min

    def now(self) -> "tuple[int, int]":
        """Return UTC seconds, and the ms after them."""
        return self.utc_s(), self._ms

    def utc_s(self) -> int:
        """Return UTC seconds. Call this every few days, or a wrap of the ticks is missed."""
        ticks = ticks_ms()
        ms = self._ms + ticks_diff(ticks, self._ticks)
        self._ticks = ticks
        self._s += ms // 1000
        self._ms = ms % 1000
        return self._s

    def local_s(self) -> int:
        return self.utc_s() + self.state.utc_offset_min * 60

    def start(self, log: "Log", day_start_min: int) -> None:
        """Find the time at boot."""
        state = self.state
        self._saved = state.encode()
        last = [0, 0]  # when the last segment ended, and whether it is undated

        def note(segment: "Segment") -> None:
            last[0] = segment.start_s + (segment.start_ms + segment.duration_ms + 999) // 1000
            last[1] = segment.flags & FLAG_CLOCK_UNSET and segment.seq >= state.unset_seq

        seq = log.next_seq - 8
        while seq < log.next_seq:
            seq = log.scan(seq, 8, note)
        rtc_s = self._read_rtc()
        if rtc_s is not None and state.chip == (CHIP_TRUE if self.is_set else CHIP_PROVISIONAL):
            self._jump(last[0] if 0 < last[0] - rtc_s <= _DRIFT_S else rtc_s, 0)
            self.off_s = max(0, rtc_s - last[0]) if last[0] else 0
            return
        if state.unset_seq and last[1]:
            self._jump(last[0], 0)
        else:
            self._jump(_PROVISIONAL_S + (day_start_min - state.utc_offset_min) * 60, 0)
            state.unset_seq = log.next_seq
        state.exact_seq = log.next_seq
        if state.chip != CHIP_TRUE:  # a true chip may only be slow to answer: see `check`
            state.chip = CHIP_NOTHING

    def is_near(self, utc_s: int, ms: int) -> bool:
        off_s = utc_s - self.utc_s()
        return abs(off_s) <= 1 and abs(off_s * 1000 + ms - self._ms) <= 1000

    def set(self, utc_s: int, ms: int, utc_offset_min: int, next_seq: int) -> None:
        """Take the true time. Log the open segment first, and call `write_rtc` afterwards."""
        state = self.state
        state.utc_offset_min = utc_offset_min
        if state.unset_seq:
            shift_s = utc_s - self.utc_s()
            state.add_correction(next_seq, shift_s + (ms - self._ms + 500) // 1000)
            if state.chip != CHIP_TRUE:
                state.chip = CHIP_NOTHING
        self._jump(utc_s, ms)

    def check(self) -> "int | None":
        """Return the RTC's time if the ticks have drifted from it. Set an RTC that has lost it."""
        try:
            rtc_s = self._rtc.read()
        except OSError as error:
            trace.note("read the RTC", error)
            self.save()
            return None
        if rtc_s is None or self.state.chip == CHIP_NOTHING:
            self.state.chip = CHIP_NOTHING
            self.write_rtc()
            return None
        self.save()
        is_off = abs(rtc_s - self.utc_s()) > _DRIFT_S
        return rtc_s if is_off or self.is_trusted_but_unset() else None

    def is_trusted_but_unset(self) -> bool:
        """Return whether the RTC has the true time, but did not answer at boot."""
        return self.state.chip == CHIP_TRUE and not self.is_set

    def correct(self, rtc_s: int) -> None:
        """Undo the drift of the ticks."""
        self._jump(rtc_s, 500)

    def write_rtc(self) -> None:
        """Save the state first, so that after a power cut a provisional time is not trusted."""
        self.save()
        try:
            self._rtc.write(self.utc_s())
            self.state.chip = CHIP_TRUE if self.is_set else CHIP_PROVISIONAL
        except OSError as error:
            trace.note("set the RTC", error)
            self.state.chip = CHIP_NOTHING
        self.save()

    def save(self) -> None:
        data = self.state.encode()
        if data != self._saved and _PATH not in files.newer:
            files.replace(_PATH, data)
            self._saved = data

    def _read_rtc(self) -> "int | None":
        try:
            return self._rtc.read()
        except OSError as error:
            trace.note("read the RTC", error)
            return None

    def _jump(self, utc_s: int, ms: int) -> None:
        self._s = utc_s
        self._ms = ms
        self._ticks = ticks_ms()
