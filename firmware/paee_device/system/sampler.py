"""Moves samples from the accelerometer to the meter, and accounts for every millisecond.

Time comes from the clock, so a sensor's own rate does not matter. Time for which there are no
valid samples goes to the meter as a gap.
"""

from array import array
from time import ticks_diff, ticks_ms

from micropython import const

from paee_device import trace
from paee_device.drivers.accelerometer import MAX_SAMPLES
from paee_device.drivers.frames import trim_table
from paee_device.records import identity
from paee_device.storage import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.interfaces import Accelerometer
    from paee_device.meter.meter import Meter

_SAMPLE_MS = const(40)
_FASTEST_SAMPLE_MS = const(38)  # 3% off by tolerance, and 2% by temperature
_SLOWEST_SAMPLE_MS = const(43)
_JITTER_MS = const(100)
_MARGIN_MS = const(400)  # left in the FIFO at a timed read
_EARLY_MS = const(1000)  # any pass reads the FIFO after this long, to make room for slow work

_RETRY_MS = const(30_000)  # between restarts of a sensor that answers but does not sense
_TESTED_MS = const(60_000)  # equal samples are accepted for this long after a self-test
_TESTED_AT_REST_MS = const(600_000)


class Sampler:
    def __init__(self, accelerometer: "Accelerometer") -> None:
        self.has_failed = False
        self._read_at = ticks_ms()
        self.overflows = 0
        self._sensor = accelerometer
        self._samples = array("h", bytes(MAX_SAMPLES * 6))
        own = files.load(identity.PATH, identity.Identity.decode)
        self._trim = trim_table(own.offsets_mg, own.gains) if own else trim_table()
        self._period_ms = accelerometer.depth * _FASTEST_SAMPLE_MS - _MARGIN_MS
        self._in_gap = True
        self._is_started = self._is_dead = False
        self._retry_ms = self._tested_ms = 0  # these count down
        self._self_test_ms = 0  # not a gap, since nothing moved

    def start(self) -> None:
        self._read_at = ticks_ms()
        self._start()

    def is_due(self) -> bool:
        return ticks_diff(ticks_ms(), self._read_at) >= _EARLY_MS

    def wait_ms(self) -> int:
        return max(self._period_ms - ticks_diff(ticks_ms(), self._read_at), 0)

    def drain(self, meter: "Meter") -> None:
        now = ticks_ms()
        elapsed_ms = ticks_diff(now, self._read_at)
        allowed_ms = _JITTER_MS + self._self_test_ms
        count = self._read()
        if self._is_started and not count and elapsed_ms < allowed_ms:
            return  # the next sample is not due yet
        self._read_at = now
        self._self_test_ms = 0
        self._retry_ms = max(self._retry_ms - elapsed_ms, 0)
        self._tested_ms = max(self._tested_ms - elapsed_ms, 0)
        good = count - self._dead_samples(count) if count else 0
        is_valid = 0 < good == count
        if is_valid and not self._in_gap and elapsed_ms <= good * _SLOWEST_SAMPLE_MS + allowed_ms:
            meter.feed(self._samples, good, elapsed_ms)
        else:
            self._feed_beside_gap(meter, good, elapsed_ms, is_valid)
        if is_valid:
            self._retry_ms = 0
            self.has_failed = False
        elif elapsed_ms >= _EARLY_MS or count or not self._is_started:
            self._recover()

    def _read(self) -> int:
        if not self._is_started:
            return 0
        try:
            count = self._sensor.read_into(self._samples, self._trim)
        except OSError as error:
            trace.note("read the accelerometer", error)
            self._is_started = False  # half a frame may have been taken
            return 0
        self.overflows += self._sensor.overflowed
        return count

    def _feed_beside_gap(self, meter: "Meter", count: int, elapsed_ms: int, is_valid: bool) -> None:
        """The samples end a gap that is open, or else come before a new one."""
        fed_ms = min(count * _SAMPLE_MS, elapsed_ms)
        ends_gap = self._in_gap and is_valid and not self._sensor.overflowed
        if ends_gap and fed_ms < elapsed_ms:
            meter.skip(elapsed_ms - fed_ms)
        meter.feed(self._samples, count, fed_ms)
        if not ends_gap:
            meter.skip(elapsed_ms - fed_ms)
        self._in_gap = not ends_gap

    def _dead_samples(self, count: int) -> int:
        """Count the samples at the end of this batch that come from a dead sensor."""
        sensor = self._sensor
        if sensor.repeats < count:
            self._tested_ms = min(self._tested_ms, _TESTED_MS)
        is_suspect = sensor.repeats >= sensor.SUSPECT_REPEATS or (
            self._in_gap and sensor.repeats > count
        )
        was_dead = self._is_dead
        self._is_dead = sensor.is_blank() or (is_suspect and not self._is_at_rest())
        if was_dead:
            return count  # it came back somewhere in this batch, if at all
        return min(sensor.repeats, count) if self._is_dead else 0

    def _is_at_rest(self) -> bool:
        """Tell rest from a frozen sensor."""
        if self._tested_ms or (self._retry_ms and self._is_dead):
            return bool(self._tested_ms)
        self._retry_ms = 0  # a sensor that fails the test must be started again
        began = ticks_ms()
        try:
            if not self._sensor.is_alive():
                return False
        except OSError as error:
            trace.note("test the accelerometer", error)
            return False
        self._start()
        self._tested_ms = _TESTED_AT_REST_MS
        self._self_test_ms = ticks_diff(ticks_ms(), began)
        return True

    def _recover(self) -> None:
        self.has_failed = True
        self._tested_ms = 0
        if not self._is_started or not self._retry_ms:
            self._retry_ms = _RETRY_MS
            self._start()

    def _start(self) -> None:
        try:
            self._sensor.start()
            self._is_started = True
        except OSError as error:
            trace.note("start the accelerometer", error)
            self._is_started = False
            self.has_failed = True
