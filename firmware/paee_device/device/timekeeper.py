"""Changes the clock. Each change closes the open segment first, and then tells the meter."""

from time import ticks_add, ticks_diff, ticks_ms

from paee_device.native import const
from paee_device.records.faults import FAULT_CLOCK_UNSET
from paee_device.records.segment import day_number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.device.clock import Clock
    from paee_device.device.journal import Journal
    from paee_device.device.preferences import Preferences
    from paee_device.device.recorder import Recorder
    from paee_device.device.status import Status

_CHECK_MS = const(60_000)
_LATEST_S = const(0x3F00_0000)  # in 2058


class Timekeeper:
    def __init__(
        self,
        clock: "Clock",
        journal: "Journal",
        preferences: "Preferences",
        recorder: "Recorder",
        status: "Status",
    ) -> None:
        self._clock = clock
        self._journal = journal
        self._preferences = preferences
        self._recorder = recorder
        self._status = status
        self._check_at = ticks_ms()

    def start(self) -> None:
        self.align_meter()
        self._journal.attempt(self._check_rtc)

    def today(self) -> int:
        clock, day_start_min = self._clock, self._preferences.settings.day_start_min
        return day_number(clock.utc_s(), clock.utc_offset_min, day_start_min, clock.is_set)

    def set_time(self, utc_s: int, ms: int, utc_offset_min: int) -> None:
        if not (0 <= utc_s <= _LATEST_S and 0 <= ms < 1000 and -720 <= utc_offset_min <= 840):
            raise ValueError("no such time")
        clock, journal = self._clock, self._journal
        if clock.is_set and utc_offset_min == clock.utc_offset_min and clock.is_near(utc_s, ms):
            return  # so that a routine sync does not cut a window short
        given_at = ticks_ms()
        self._recorder.flush()
        if not clock.is_set:
            journal.attempt(journal.days.recount_from, clock.state.unset_seq)
        ms += ticks_diff(ticks_ms(), given_at)
        clock.set(utc_s + ms // 1000, ms % 1000, utc_offset_min, journal.log.next_seq)
        self.align_meter()
        journal.attempt(clock.write_rtc)

    def align_meter(self) -> None:
        """Give the meter the clock's time. The recorder must just have been flushed."""
        self._recorder.set_time(self._clock, self._preferences.settings.day_start_min)
        self._status.set_fault(FAULT_CLOCK_UNSET, not self._clock.is_set)

    def poll(self) -> int:
        if ticks_diff(ticks_ms(), self._check_at) >= 0:
            self._check_at = ticks_add(ticks_ms(), _CHECK_MS)
            self._journal.attempt(self._check_rtc)
        return _CHECK_MS

    def _check_rtc(self) -> None:
        clock = self._clock
        rtc_s = clock.check()
        if rtc_s is None:
            return
        if clock.is_trusted_but_unset():
            self.set_time(rtc_s, 500, clock.utc_offset_min)
        else:
            self._recorder.flush()
            clock.correct(rtc_s)
            self.align_meter()
