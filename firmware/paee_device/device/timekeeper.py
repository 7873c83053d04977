"""Changes the clock. Each change closes the open segment first, and then tells the meter."""

from time import ticks_add, ticks_diff, ticks_ms

from paee_device.native import const
from paee_device.records.faults import FAULT_CLOCK_UNSET
from paee_device.records.segment import day_number
from paee_device.records.zone import is_offset

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.device.clock import WallClock
    from paee_device.device.journal import Journal
    from paee_device.device.preferences import Preferences
    from paee_device.device.recorder import Recorder
    from paee_device.device.status import DeviceStatus
    from paee_device.records.zone import Changes

_CHECK_MS = const(60_000)
_ZONE_STEP_S = const(900)  # every zone is a multiple of this from UTC
_TYPING_S = const(120)  # a time set by hand may be this far out
_LATEST_S = const(0x3F00_0000)  # in 2058


class Timekeeper:
    def __init__(
        self,
        clock: "WallClock",
        journal: "Journal",
        preferences: "Preferences",
        recorder: "Recorder",
        status: "DeviceStatus",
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
        self._follow_rule()

    def carry_over(self, old: "WallClock") -> None:
        """After a reset, take the time and the zone from the clock that ran before it."""
        zone = self._clock.state.zone
        zone.rule = old.state.zone.rule
        if old.state.zone.is_guessed():
            zone.guessed_seq = self._journal.log.next_seq
        if old.is_set:
            self._step(*old.now(), old.utc_offset_min)

    def today(self) -> int:
        clock, day_start_min = self._clock, self._preferences.settings.day_start_min
        return day_number(clock.utc_s(), clock.utc_offset_min, day_start_min, clock.is_set)

    def set_time(self, utc_s: int, ms: int, offset_min: int, changes: "Changes | None") -> None:
        """Take the time from a host. Without `changes`, a rule stays if it gives this offset."""
        rule = [(0, offset_min)] + (changes or [])
        is_valid = 0 <= ms < 1000 and rule == sorted(rule) and all(is_offset(r[1]) for r in rule)
        if not (is_valid and 0 <= utc_s <= _LATEST_S):
            raise ValueError("no such time")
        zone = self._clock.state.zone
        if changes is not None:
            zone.rule = rule
        elif zone.offset_at(utc_s) != offset_min:
            zone.rule = []
        self._step(utc_s, ms, offset_min, is_from_host=True)

    def set_local_time(self, local_s: int) -> None:
        """Take the time from the wearer, who gives no zone."""
        if not 86_400 <= local_s <= _LATEST_S:
            raise ValueError("no such time")
        clock, zone = self._clock, self._clock.state.zone
        offset_min = clock.utc_offset_min
        if not (clock.is_set or offset_min or zone.rule or zone.guessed_seq):
            zone.guessed_seq = clock.state.unset_seq
        steps, rest_s = divmod(local_s - clock.local_s() + _TYPING_S, _ZONE_STEP_S)
        moved_min = offset_min + steps * _ZONE_STEP_S // 60
        if clock.is_set and abs(steps) > 1 and rest_s <= 2 * _TYPING_S and is_offset(moved_min):
            # A change by half an hour or more that keeps the minutes is travel or summer time.
            zone.rule = []
            self._step(*clock.now(), moved_min)
            return
        by_rule = zone.offset_at(local_s - 60 * offset_min)
        offset_min = offset_min if by_rule is None else by_rule
        self._step(local_s - 60 * offset_min, 0, offset_min)

    def align_meter(self) -> None:
        """Give the meter the clock's time. The recorder must just have been flushed."""
        self._recorder.set_time(self._clock, self._preferences.settings.day_start_min)
        self._status.set_fault(FAULT_CLOCK_UNSET, not self._clock.is_set)

    def poll(self) -> int:
        if ticks_diff(ticks_ms(), self._check_at) >= 0:
            self._check_at = ticks_add(ticks_ms(), _CHECK_MS)
            self._journal.attempt(self._check_rtc)
        return self._follow_rule()

    def _follow_rule(self) -> int:
        """Change to or from summer time if that is due. Return how long to wait."""
        clock, zone = self._clock, self._clock.state.zone
        if not (zone.rule and clock.is_set):
            return _CHECK_MS
        utc_s, ms = clock.now()
        offset_min, change_s = zone.offset_at(utc_s), zone.next_change_s(utc_s)
        if offset_min is not None and offset_min != clock.utc_offset_min:
            self._step(utc_s, ms, offset_min)
        return min(change_s - utc_s, _CHECK_MS // 1000) * 1000 - ms if change_s else _CHECK_MS

    def _step(self, utc_s: int, ms: int, offset_min: int, is_from_host: bool = False) -> None:
        clock, journal = self._clock, self._journal
        # A routine sync changes nothing, and so does not cut a window short.
        is_same = clock.is_set and offset_min == clock.utc_offset_min and clock.is_near(utc_s, ms)
        given_at = ticks_ms()
        if not is_same:
            self._recorder.flush()
        if not clock.is_set:
            journal.recount_from(clock.state.unset_seq)
        if is_from_host and clock.state.zone.is_guessed():
            end_seq = clock.state.unset_seq or journal.log.next_seq
            journal.recount_from(end_seq)  # a walk that is going on must not seem to have a gap
            clock.state.zone.end_guess(end_seq, offset_min - clock.utc_offset_min)
        if is_same:
            journal.attempt(clock.save)
            return
        ms += ticks_diff(ticks_ms(), given_at)
        clock.set(utc_s + ms // 1000, ms % 1000, offset_min, journal.log.next_seq)
        self.align_meter()
        journal.attempt(clock.write_rtc)

    def _check_rtc(self) -> None:
        clock = self._clock
        rtc_s = clock.check()
        if rtc_s is None:
            return
        if clock.is_trusted_but_unset():
            self._step(rtc_s, 500, clock.utc_offset_min)
        else:
            self._recorder.flush()
            clock.correct(rtc_s)
            self.align_meter()
