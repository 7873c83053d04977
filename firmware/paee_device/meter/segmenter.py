"""Joins windows of one activity into segments, and estimates their energy."""

from paee_device.meter.energy import COUNTS_PER_CAL, NO_ENERGY
from paee_device.meter.fixed import mul_div
from paee_device.meter.pulse import OwnLine
from paee_device.native import const
from paee_device.records.activities import LYING, NOT_WORN, STILL, is_idle
from paee_device.records.segment import (
    FLAG_ARTEFACT,
    FLAG_CLOCK_UNSET,
    FLAG_GAP,
    FLAG_NO_ENERGY,
    SOURCE_MOTION,
    Segment,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from paee_device.meter.energy import EnergyModel

DAY_START_MIN = const(360)
_RECOGNISED_REST = (STILL, LYING)
_DAY_S = const(86_400)
_ACTIVE_MS = const(59_000)  # twelve windows, even from a sensor that runs 3% fast
_IDLE_MS = const(595_000)
_MAX_SPEED_CM_S = const(16_000)


class Segmenter:
    """Keeps the time, as the sum of the durations that it is given since `set_time`."""

    def __init__(self, on_segment: "Callable[[Segment], None]") -> None:
        self.energy_model: EnergyModel | None = None
        self.workout = 0
        self._own_line: OwnLine | None = None
        self._on_segment = on_segment
        self._open = Segment()
        self._hr_ms = self._hr_bpm_ms = 0
        self._speed_cs = self._speed_sum = 0  # hundredths of a second, and those times cm/s
        self._energy_carry = COUNTS_PER_CAL // 2
        self._gap_flag = 0
        self.set_time(0, 0, 0, False)

    def use(self, energy_model: "EnergyModel | None") -> None:
        """Estimate energy with this model from now on, and forget the last wearer's heart rate."""
        self.energy_model = energy_model
        self._own_line = OwnLine(energy_model) if energy_model else None

    def set_time(
        self,
        utc_s: int,
        ms: int,
        utc_offset_min: int,
        is_set: bool,
        day_start_min: int = DAY_START_MIN,
    ) -> None:
        self.close()
        self.now_s = utc_s
        self.now_ms = ms
        self._utc_offset_min = utc_offset_min
        self._clock_flag = 0 if is_set else FLAG_CLOCK_UNSET
        self._day_start_min = day_start_min
        self._day_shift_s = (utc_offset_min - day_start_min) * 60

    def add(
        self,
        activity: int,
        source: int,
        duration_ms: int,
        ac_mgs: int,
        steps: int,
        hr_bpm: int,
        flags: int,
        speed_cm_s: int = -1,
    ) -> None:
        """Take one window. One that straddles the day's boundary is shared out by time."""
        segment = self._open
        is_same = activity == segment.activity and source == segment.source
        if not is_same or (flags ^ segment.flags) & FLAG_ARTEFACT:
            self.close()
        left_ms = self._day_left_ms()
        if left_ms <= duration_ms:
            share_mgs = mul_div(ac_mgs, left_ms, duration_ms)
            share_steps = mul_div(steps, left_ms, duration_ms)
            self._extend(activity, source, left_ms, share_mgs, share_steps, flags)
            self._add_readings(left_ms, hr_bpm, speed_cm_s)
            self.close()
            duration_ms -= left_ms
            ac_mgs -= share_mgs
            steps -= share_steps
        if duration_ms:
            self._extend(activity, source, duration_ms, ac_mgs, steps, flags)
            self._add_readings(duration_ms, hr_bpm, speed_cm_s)
        if self._open.duration_ms >= (_IDLE_MS if is_idle(activity) else _ACTIVE_MS):
            self.close()

    def room_ms(self) -> int:
        """How much more activity, at most, before a segment is due to close."""
        active_ms = 0 if is_idle(self._open.activity) else self._open.duration_ms
        return min(_ACTIVE_MS - active_ms, self._day_left_ms())

    def mark_not_worn(self) -> None:
        """Relabel the open segment, if it is recognised rest."""
        segment = self._open
        if segment.source == SOURCE_MOTION and segment.activity in _RECOGNISED_REST:
            segment.activity = NOT_WORN

    def skip(self, duration_ms: int) -> None:
        self.close()
        self._advance(duration_ms)
        self._gap_flag = FLAG_GAP

    def running(self) -> "Segment | None":
        """Return the open segment, with its energy so far. It is not a copy."""
        if not self._open.duration_ms:
            return None
        self._update_energy()
        return self._open

    def close(self) -> None:
        segment = self._open
        if not segment.duration_ms:
            return
        self._energy_carry = self._update_energy()
        self._open = Segment()
        self._hr_ms = self._hr_bpm_ms = self._speed_cs = self._speed_sum = 0
        if self._own_line:
            self._own_line.learn(segment)
        self._on_segment(segment)

    def _extend(
        self,
        activity: int,
        source: int,
        duration_ms: int,
        ac_mgs: int,
        steps: int,
        flags: int,
    ) -> None:
        segment = self._open
        if not segment.duration_ms:
            segment.start_s = self.now_s
            segment.start_ms = self.now_ms
            segment.utc_offset_min = self._utc_offset_min
            segment.day_start_min = self._day_start_min
            segment.activity = activity
            segment.source = source
            segment.workout = self.workout
            segment.flags = self._clock_flag | self._gap_flag
            self._gap_flag = 0
            if self.energy_model and self._own_line:
                segment.set_wearer(self.energy_model.profile)
                segment.learned_rest_hr_bpm = self._own_line.rest_bpm
                segment.learned_hr_gain_percent = self._own_line.gain_percent
        segment.duration_ms += duration_ms
        segment.ac_mgs += ac_mgs
        segment.steps += steps
        segment.flags |= flags
        self._advance(duration_ms)

    def _add_readings(self, duration_ms: int, hr_bpm: int, speed_cm_s: int) -> None:
        if hr_bpm:
            self._hr_ms += duration_ms
            self._hr_bpm_ms += hr_bpm * duration_ms
        if speed_cm_s >= 0:
            self._speed_cs += duration_ms // 10
            self._speed_sum += min(speed_cm_s, _MAX_SPEED_CM_S) * (duration_ms // 10)

    def _day_left_ms(self) -> int:
        return (_DAY_S - (self.now_s + self._day_shift_s) % _DAY_S) * 1000 - self.now_ms

    def _advance(self, duration_ms: int) -> None:
        ms = self.now_ms + duration_ms
        self.now_s += ms // 1000
        self.now_ms = ms % 1000

    def _update_energy(self) -> int:
        """Bring the open segment's readings and energy up to date; return what is left over."""
        segment = self._open
        if self._hr_ms:
            segment.hr_bpm = (self._hr_bpm_ms + self._hr_ms // 2) // self._hr_ms
            segment.hr_percent = mul_div(self._hr_ms, 100, segment.duration_ms)
        if self._speed_cs:
            segment.speed_cm_s = (self._speed_sum + self._speed_cs // 2) // self._speed_cs
            segment.speed_percent = mul_div(self._speed_cs, 1000, segment.duration_ms)
        energy_model = self.energy_model
        segment.params_id = energy_model.params.id if energy_model else 0
        counts = energy_model.estimate_energy(segment) if energy_model else NO_ENERGY
        if counts == NO_ENERGY:
            segment.flags |= FLAG_NO_ENERGY
            return self._energy_carry
        counts += self._energy_carry
        segment.paee_cal = counts // COUNTS_PER_CAL
        return counts % COUNTS_PER_CAL
