"""What the unit measures of its own use of the battery, for the Status screen."""

from time import ticks_diff, ticks_ms

from micropython import const

from paee_device.meter.fixed import mul_div

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.device.status import DeviceStatus

_DAY_MIN = const(1440)
_LONGEST_MS = const(172_800_000)  # two days; then the older half of the time awake is forgotten
_RISE_PERCENT = const(4)  # more than a gauge wanders: the battery is being charged
_ENOUGH_MIN = const(360)  # the gauge has steps of 1%, so a drain needs this long,
_ENOUGH_PERCENT = const(10)  # or this much charge


class Usage:
    def __init__(self, status: "DeviceStatus") -> None:
        self._status = status
        self._early_wakeups = 0
        self._battery_ms = self._asleep_ms = 0
        self._read_at = ticks_ms()
        self._start_percent = self._lowest = 0
        self._drain_min = -1  # since the last charge

    def add_sleep(self, duration_ms: int, ended_early: bool) -> None:
        self._asleep_ms += duration_ms
        self._early_wakeups += ended_early

    def add_minute(self, percent: "int | None") -> None:
        """Take the reading of the gauge at the end of a minute, and update the status."""
        status = self._status
        status.early_wakeups = self._early_wakeups
        now = ticks_ms()  # the reading can be half a minute late, so do not count minutes
        elapsed_ms, self._read_at = ticks_diff(now, self._read_at), now
        if not status.on_usb:  # the cable keeps the unit awake
            self._battery_ms += elapsed_ms
            awake_ms = max(self._battery_ms - self._asleep_ms, 0)
            status.awake_permille = mul_div(awake_ms, 1000, max(self._battery_ms, 1))
            if self._battery_ms >= _LONGEST_MS:
                self._battery_ms, self._asleep_ms = self._battery_ms // 2, self._asleep_ms // 2
        if percent is not None:
            self._measure_drain(percent)

    def _measure_drain(self, percent: int) -> None:
        """Measure from the last charge. The figure before it stands until there is a new one."""
        is_charging = self._status.on_usb or percent >= min(self._lowest + _RISE_PERCENT, 100)
        if is_charging or self._drain_min < 0:
            self._start_percent = self._lowest = percent
            self._drain_min = -1
        self._drain_min += 1
        self._lowest = min(self._lowest, percent)
        used = max(self._start_percent - percent, 0)
        if self._drain_min >= _ENOUGH_MIN or used >= _ENOUGH_PERCENT:
            per_day = (used * _DAY_MIN + self._drain_min // 2) // self._drain_min
            self._status.drain_percent_per_day = per_day
