"""A window of samples and its activity count (AC): the time integral of |acceleration|.

A high-pass filter first removes gravity, which is the DC part of the signal.
"""

from array import array

from paee_device.meter.fixed import mul_div
from paee_device.native import const, micropython, ptr16, ptr32

RATE_HZ = const(25)
WINDOW_SAMPLES = const(128)
# A sample is x, y, z in an array("h"), each milli-g + BIAS_MG, from 0 to 2 * BIAS_MG - 1.
BIAS_MG = const(8192)
_SAMPLE_BITS = const(14)

# The DC estimate moves 1/32 of the way to each sample: a first-order high-pass at 0.13 Hz.
_DC_SHIFT = const(5)
_FRACTION_BITS = const(10)
_SUM_BITS = const(4)  # of fraction kept in the sum, so that rounding adds nothing at rest
_AC_BITS = const(6)  # of fraction carried from one window's AC to the next


@micropython.viper
def copy_samples(i: int, margin: int, source: ptr16, count: int, target: ptr16, at: int) -> int:
    """Copy `count` values from `i` to `at`. Not 0 if any is within `margin` of the range's ends."""
    end = i + count
    at -= i
    reached = 0
    while end - i:
        x = int(source[i])
        y = int(source[i + 1])
        z = int(source[i + 2])
        to = at + i
        target[to] = x
        target[to + 1] = y
        target[to + 2] = z
        reached |= (x - margin - 1) | (y - margin - 1) | (z - margin - 1)
        reached |= (x + margin) | (y + margin) | (z + margin)
        i += 3
    return reached >> _SAMPLE_BITS


@micropython.viper
def prime_dc(samples: ptr16, count: int, dc: ptr32) -> int:
    """Start the DC estimate at the mean of the samples, so that gravity leaves no transient."""
    axis = 0
    while axis < 3:
        total = 0
        i = axis
        while i < count * 3:
            total += int(samples[i])
            i += 3
        dc[axis] = ((total << 8) // count) << (_FRACTION_BITS - 8)
        axis += 1
    return 0


@micropython.viper
def sum_dc_free(i: int, level: int, samples: ptr16, end: int, dc: ptr32) -> int:
    """The sum of |sample - DC| on axis `i`, in milli-g << _SUM_BITS. Moves its DC `level` on."""
    axis = i
    end += i
    total = 0
    while end - i:
        swing = (int(samples[i]) << _FRACTION_BITS) - level
        level += (swing + (1 << (_DC_SHIFT - 1))) >> _DC_SHIFT
        if swing >> 30:
            total -= swing >> 2
        else:
            total += swing >> 2
        i += 3
    dc[axis] = level
    return total >> (_FRACTION_BITS - _SUM_BITS - 2)


class Window:
    """Collects up to WINDOW_SAMPLES samples and the time that they took."""

    def __init__(self) -> None:
        self.samples = array("h", bytes(WINDOW_SAMPLES * 6))
        self.count = 0
        self.duration_ms = 0
        self.is_clipped = False
        self._dc = array("i", (0, 0, 0))
        self._primed = False
        self._ac_carry = 1 << (_AC_BITS - 1)

    def add(
        self, samples: "array[int]", first: int, count: int, duration_ms: int, clip_mg: int
    ) -> None:
        at, margin = 3 * self.count, BIAS_MG - clip_mg
        if copy_samples(3 * first, margin, samples, 3 * count, self.samples, at):
            self.is_clipped = True
        self.count += count
        self.duration_ms += duration_ms

    def integrate_mgs(self) -> int:
        """Return the window's AC. Call it only once, since it advances the filter."""
        if not self._primed:
            prime_dc(self.samples, self.count, self._dc)
            self._primed = True
        total, dc = 0, self._dc
        for axis in range(3):
            total += sum_dc_free(axis, dc[axis], self.samples, 3 * self.count, dc)
        divisor = self.count * (1000 >> (_AC_BITS - _SUM_BITS))
        fine = mul_div(total, self.duration_ms, divisor) + self._ac_carry
        self._ac_carry = fine & ((1 << _AC_BITS) - 1)
        return fine >> _AC_BITS

    def clear(self) -> None:
        self.count = self.duration_ms = 0
        self.is_clipped = False

    def restart(self) -> None:
        """Forget the DC level: the next sample does not follow the last."""
        self._primed = False
