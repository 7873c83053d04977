"""Describes a window by numbers that stay the same however the sensor is turned or mirrored.

A recogniser is tied to their order and meaning: a change here needs a new version of its record.
"""

from array import array

from paee_device.meter import frame, shape, spectrum
from paee_device.meter.window import BIAS_MG
from paee_device.native import const, micropython, ptr8, ptr16, ptr32

LEAST_SAMPLES = const(48)

# Where each kernel's features start.
_VERTICAL_SHAPE = const(0)
_MAGNITUDE_SHAPE = const(7)
_CHANGE = const(14)
_SWAY = const(17)
_MAGNITUDE_SPECTRUM = const(29)
_HORIZONTAL_SPECTRUM = const(43)
_WHOLE_SPECTRUM = const(57)
_GRAVITY = const(64)
_MEMORY = const(67)
COUNT = const(88)

# Those that others read.
LEVEL = const(_SWAY)
LEAN = const(_SWAY + 10)  # two
RHYTHM = const(_MAGNITUDE_SPECTRUM + 1)
TURN = const(_GRAVITY)
TILT = const(_GRAVITY + 2)
USUAL_SLOW_SHARE = const(_MEMORY + 7)

_FOLLOWED_COUNT = const(10)
_FOLLOWED = bytes((14, 15, 16, _SWAY, _SWAY + 1, 57, 58, 59, 60, TURN))
_MEMORY_WINDOWS = const(8)
_SPANS = const((2, 8, 32))


@micropython.viper
def follow(features: ptr16, memory: ptr32, age: int, followed: ptr8) -> int:
    """The running mean of each followed feature, how far it strays from that, and the age."""
    i = 0
    while i < _FOLLOWED_COUNT:
        mean = int(memory[i])
        miss = (int(features[int(followed[i])]) << 4) - mean
        mean += miss // age
        spread = 0
        if age > 1:
            spread = int(memory[_FOLLOWED_COUNT + i])
            spread += ((miss if miss > 0 else 0 - miss) - spread) // (age - 1)
        memory[i] = mean
        memory[_FOLLOWED_COUNT + i] = spread
        features[_MEMORY + i] = mean >> 4
        features[_MEMORY + _FOLLOWED_COUNT + i] = spread >> 2
        i += 1
    features[COUNT - 1] = age << 3
    return 0


class Features:
    def __init__(self) -> None:
        self.values = array("h", bytes(2 * COUNT))
        self.track = array("h", bytes(8 * spectrum.POINTS))
        self.scale = 0
        self.powers = array("i", bytes(4 * spectrum.POWERS_SIZE))
        self._frame = array("i", bytes(4 * frame.FRAME_SIZE))
        self.work = array("i", bytes(8 * spectrum.POINTS))  # free between windows
        self._memory = array("i", bytes(8 * _FOLLOWED_COUNT))
        self.age = 0  # windows in the memory

    def restart(self) -> None:
        """The next window does not follow the last."""
        self.age = 0

    def forget_upright(self) -> None:
        self._frame[frame.WALKED] = 0

    def describe(self, samples: "array[int]", count: int) -> None:
        """Fill `values` from at least LEAST_SAMPLES samples."""
        values, track, axes = self.values, self.track, self._frame
        work, powers = self.work, self.powers
        zero, cosines, bands = frame.TRACK_ZERO, spectrum.COSINES, spectrum.BAND_ENDS
        age = self.age = self.age + 1 if self.age < _MEMORY_WINDOWS else _MEMORY_WINDOWS

        points = count >> 1
        end = 4 * points
        reach = 0
        for axis in range(3):
            reach |= frame.halve(axis, axis, samples, track, end, axes)
        gravity_mg = frame.find_frame(axes, reach, BIAS_MG)
        scale = self.scale = axes[frame.SCALE]
        mean = frame.project(track, 0, end, axes, BIAS_MG, gravity_mg)
        power = shape.describe_shape(track, 0, zero, end, scale, values, _VERTICAL_SHAPE)
        shape.describe_shape(track, 1, mean, end, scale, values, _MAGNITUDE_SHAPE)
        shape.describe_change(track, 0, end, scale, values, _CHANGE)

        magnitude, horizontal = spectrum.MAGNITUDE, spectrum.HORIZONTAL
        spectrum.taper(track, 0, work, points, zero, mean, cosines)
        for span in _SPANS:
            spectrum.transform(0, span, work, cosines)
        spectrum.split_powers(work, 1, powers, 0, magnitude)
        spectrum.taper(track, 2, work, points, zero, zero, cosines)
        for span in _SPANS:
            spectrum.transform(0, span, work, cosines)
        spectrum.split_powers(work, 1, powers, horizontal, horizontal)
        spectrum.describe_spectrum(powers, magnitude, values, _MAGNITUDE_SPECTRUM, bands)
        spectrum.describe_spectrum(powers, horizontal, values, _HORIZONTAL_SPECTRUM, bands)
        spectrum.follow_spectrum(powers, age, values, _WHOLE_SPECTRUM)

        # The upright is learnt by rule, so that no recogniser feeds on its own mistakes:
        # 90 to 430 mg rms, with over half of it in one peak between 1.4 and 2.2 Hz.
        is_walking = (
            168 < values[_MAGNITUDE_SHAPE] < 204
            and 56 < values[_MAGNITUDE_SPECTRUM] < 92
            and values[_MAGNITUDE_SPECTRUM + 1] > 128
        )
        frame.follow_gravity(axes, age, int(is_walking), values, _GRAVITY)
        lean_x, lean_y = axes[frame.LEAN], axes[frame.LEAN + 1]
        shape.describe_sway(track, 0, zero, end, values, _SWAY, scale, power, lean_x, lean_y)
        follow(values, self._memory, age, _FOLLOWED)
