"""Runs the meter: it gives it the samples, with the latest speed and heart rate."""

from time import ticks_diff, ticks_ms

from paee_device.meter.choice import HOLDS, SUSPENDED
from paee_device.meter.meter import Meter
from paee_device.native import const
from paee_device.records.activities import AUTOMATIC
from paee_device.records.faults import FAULT_SENSOR

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from paee_device.device.clock import WallClock
    from paee_device.device.status import DeviceStatus
    from paee_device.interfaces import SampleSource
    from paee_device.records.segment import Segment

_IDLE_MS = const(60_000)


class Recorder:
    """Only this package uses `meter`. Other code reads the properties and `running`."""

    def __init__(
        self,
        sampler: "SampleSource | None",
        status: "DeviceStatus",
        on_segment: "Callable[[Segment], None]",
    ) -> None:
        self.meter = Meter(on_segment)
        self._sampler = sampler
        self._status = status
        self._flushed_at = ticks_ms()

    @property
    def activity(self) -> int:
        """The chosen activity, or else the best guess for the latest window."""
        is_recognised = self.chosen == AUTOMATIC or self.overrules_choice
        return self.meter.activity if is_recognised else self.chosen

    @property
    def chosen(self) -> int:
        """The activity of the running workout, or else the choice."""
        return self.meter.choice

    @property
    def doubts_choice(self) -> bool:
        return self.meter.choice_state != HOLDS

    @property
    def overrules_choice(self) -> bool:
        """Whether the motion is so unlike the choice that the recognised activity is logged."""
        return self.meter.choice_state == SUSPENDED

    def confirm_choice(self) -> None:
        self.meter.confirm_choice()

    def running(self) -> "Segment | None":
        """Return the open segment. It is not a copy, so do not change it."""
        return self.meter.running()

    def start(self) -> None:
        self._flushed_at = ticks_ms()
        if self._sampler:
            self._sampler.start()
            self._status.set_fault(FAULT_SENSOR, self._sampler.has_failed)

    def poll(self) -> int:
        if not self._sampler:
            return _IDLE_MS
        if self._sampler.is_due():
            self.drain()
        return self._sampler.wait_ms()

    def drain(self) -> None:
        """Bring the meter up to the present."""
        meter, status = self.meter, self._status
        meter.speed_cm_s, meter.hr_bpm = status.speed_cm_s, status.hr_bpm
        if self._sampler:
            self._sampler.drain(meter)
            status.set_fault(FAULT_SENSOR, self._sampler.has_failed)

    def flush(self) -> None:
        """Close the open segment, with every sample up to now."""
        self._flushed_at = ticks_ms()
        self.drain()
        self.meter.flush()

    def set_time(self, clock: "WallClock", day_start_min: int) -> None:
        """Call this after `flush`. The meter stands there, and writing to flash took time since."""
        utc_s, ms = clock.now()
        ms -= ticks_diff(ticks_ms(), self._flushed_at)
        self.meter.set_time(
            utc_s + ms // 1000, ms % 1000, clock.utc_offset_min, clock.is_set, day_start_min
        )
