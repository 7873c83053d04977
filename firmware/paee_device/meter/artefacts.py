"""Finds windows whose motion is not a person's: a machine's hum, tumbling, or a sensor fault.

The thresholds lie outside all that the public recordings show of people. docs/researcher/energy.md
gives the rules in words.
"""

from array import array

from paee_device.meter.fixed import isqrt, mul_div
from paee_device.meter.window import BIAS_MG
from paee_device.native import const, micropython, ptr16, ptr32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.meter.window import Window

NONE = const(0)
MACHINE = const(1)
SENSOR_FAULT = const(2)
FAINT_HUM = const(3)  # too faint to tell from breathing, but no exercise either

_MIN_SAMPLES = const(48)
_HUM_MIN_MG = const(20)  # mean AC; below it a window is rest anyway
_FAINT_MG = const(25)
_NOISE_RANGE_MG = const(16)  # what sensor noise leaves after the low-pass filter
_SETTLING_SAMPLES = const(24)
_LARGE_MG = const(500)  # mean AC; tumbling and faults give more
_TUMBLING_RPM = const(22)
_FALLING_RPM = const(11)  # enough, if the unit also falls or gravity averages out
_FALL_MG = const(400)  # summed over the axes
_MIN_FALLS = const(4)  # blocks of 0.16 s
_NO_GRAVITY_MG = const(350)
_CLIPPED_MG = const(1500)  # mean AC from which a clipped window is suspect
_MAX_CLIPPED_MG = const(5000)  # hard running reaches 3600
_MAX_AC_MG = const(9000)
_MAX_MEAN_MG = const(3000)

# The results of `sum_rotation`.
_TURN = const(0)  # three values
_MEAN = const(3)  # three values
_POWER = const(6)
_FALLS = const(7)


@micropython.viper
def slow_range(i: int, end: int, samples: ptr16, limit: int) -> int:
    """Return the range, in milli-g, of axis `i` below about 1 Hz. It stops once over `limit`."""
    first = 0
    at = i
    while at < i + 48:
        first += int(samples[at])
        at += 3
    second = first
    third = first
    settled = i + 3 * _SETTLING_SAMPLES
    low = 1 << 20
    high = 0
    while i < end:
        first += ((int(samples[i]) << 4) - first) >> 2
        second += (first - second) >> 2
        third += (second - third) >> 2
        if i >= settled:
            if third < low:
                low = third
            if third > high:
                high = third
            if (high - low) >> 4 > limit:
                break
        i += 3
    return (high - low) >> 4


@micropython.viper
def sum_rotation(i: int, end: int, samples: ptr16, bias: int, sums: ptr32) -> int:
    """Sum the cross products of successive means of eight samples, and return their number.

    A swing there and back cancels out, so only turning in one direction adds up.
    """
    turn_x = 0
    turn_y = 0
    turn_z = 0
    total_x = 0
    total_y = 0
    total_z = 0
    power = 0
    falls = 0
    count = 0
    last_x = 0
    last_y = 0
    last_z = 0
    mean_x = 0
    mean_y = 0
    mean_z = 0
    while i + 12 <= end:
        x = 0 - (bias << 2)
        y = 0 - (bias << 2)
        z = 0 - (bias << 2)
        stop = i + 12
        while stop - i:
            x += int(samples[i])
            y += int(samples[i + 1])
            z += int(samples[i + 2])
            i += 3
        size = (x if x > 0 else 0 - x) + (y if y > 0 else 0 - y) + (z if z > 0 else 0 - z)
        if size < 4 * _FALL_MG:
            falls += 1
        if count:
            new_x = (x + last_x) >> 6  # in counts of 8 mg
            new_y = (y + last_y) >> 6
            new_z = (z + last_z) >> 6
            turn_x += mean_y * new_z - mean_z * new_y
            turn_y += mean_z * new_x - mean_x * new_z
            turn_z += mean_x * new_y - mean_y * new_x
            power += new_x * new_x + new_y * new_y + new_z * new_z
            mean_x = new_x
            mean_y = new_y
            mean_z = new_z
        total_x += x
        total_y += y
        total_z += z
        last_x = x
        last_y = y
        last_z = z
        count += 1
    sums[_TURN] = turn_x if turn_x > 0 else 0 - turn_x
    sums[_TURN + 1] = turn_y if turn_y > 0 else 0 - turn_y
    sums[_TURN + 2] = turn_z if turn_z > 0 else 0 - turn_z
    sums[_MEAN] = total_x if total_x > 0 else 0 - total_x
    sums[_MEAN + 1] = total_y if total_y > 0 else 0 - total_y
    sums[_MEAN + 2] = total_z if total_z > 0 else 0 - total_z
    sums[_POWER] = power
    sums[_FALLS] = falls
    return count


class Artefacts:
    def __init__(self) -> None:
        self._sums = array("i", bytes(32))
        self.restart()

    def restart(self) -> None:
        self._latest = NONE
        self._was_machine = True  # so that a machine counts from the first window

    def classify(self, window: "Window", ac_mg: int) -> int:
        """Return one of the four results, for a window with this mean AC."""
        if window.count < _MIN_SAMPLES:
            return self._latest
        found = _classify_hum(window, ac_mg) if ac_mg > _HUM_MIN_MG else NONE
        if found == NONE and ac_mg > _LARGE_MG:
            found = self._classify_large(window, ac_mg)
        # A hand on a handlebar or a ball can look like a machine, but seldom for two windows.
        self._latest = NONE if found == MACHINE and not self._was_machine else found
        self._was_machine = found == MACHINE
        return self._latest

    def _classify_large(self, window: "Window", ac_mg: int) -> int:
        sums = self._sums
        blocks = sum_rotation(0, 3 * window.count, window.samples, BIAS_MG, sums)
        mean_mg = _length(sums, _MEAN, 1, 4 * blocks)
        if ac_mg > _MAX_AC_MG or mean_mg > _MAX_MEAN_MG:
            return SENSOR_FAULT
        if window.is_clipped and ac_mg > _CLIPPED_MG:
            has_no_gravity = 8 * mean_mg < ac_mg
            if has_no_gravity or ac_mg > _MAX_CLIPPED_MG or self._latest == SENSOR_FAULT:
                return SENSOR_FAULT
        rpm = _length(sums, _TURN, 60, sums[_POWER] + 1)  # 1 radian a block is 60 turns a minute
        is_loose = sums[_FALLS] * 32 >= _MIN_FALLS * blocks or mean_mg < _NO_GRAVITY_MG
        is_likely = is_loose or self._latest == MACHINE
        return MACHINE if rpm > (_FALLING_RPM if is_likely else _TUMBLING_RPM) else NONE


def _classify_hum(window: "Window", ac_mg: int) -> int:
    """A body always sways or drifts as well. A machine that shakes at 4 Hz or more does not."""
    limit_mg, range_mg = _NOISE_RANGE_MG + (ac_mg >> 4), 0
    for axis in range(3):
        range_mg += slow_range(axis, 3 * window.count, window.samples, limit_mg - range_mg)
        if range_mg > limit_mg:
            return NONE
    return MACHINE if ac_mg > _FAINT_MG and 8 * range_mg <= 3 * ac_mg else FAINT_HUM


def _length(sums: "array[int]", at: int, factor: int, divisor: int) -> int:
    """Return the length of the vector that starts at `at`, times factor / divisor."""
    square = 0
    for axis in range(3):
        value = mul_div(sums[at + axis], factor, divisor)
        square += value * value
    return isqrt(square)
