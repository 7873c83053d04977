"""Describes a window by numbers that stay the same however the sensor is turned or mirrored.

A recogniser is tied to their order and meaning: a change here needs a new version of its record.
"""

from array import array

from paee_device.meter import frame, shape, spectrum
from paee_device.meter.window import BIAS_MG
from paee_device.native import const, micropython, ptr8, ptr16, ptr32

MIN_SAMPLES = const(48)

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

# Single features that code reads. feature_names.py names them all.
MAGNITUDE_LEVEL = const(_MAGNITUDE_SHAPE)
QUIETEST_CHANGE_LEVEL = const(_CHANGE + 1)
LEVEL = const(_SWAY)
LEAN_ALONG_RISE = const(_SWAY + 10)
LEAN_ALONG_VERTICAL = const(_SWAY + 11)
MAGNITUDE_PEAK = const(_MAGNITUDE_SPECTRUM)
MAGNITUDE_PEAK_SHARE = const(_MAGNITUDE_SPECTRUM + 1)
TURN = const(_GRAVITY)
TILT = const(_GRAVITY + 2)
MEAN_SLOW_SHARE = const(_MEMORY + 7)

# The features that get a running mean and spread: the first few of four groups.
_AVERAGED = bytes(
    first + i
    for first, count in ((_CHANGE, 3), (_SWAY, 2), (_WHOLE_SPECTRUM, 4), (_GRAVITY, 1))
    for i in range(count)
)
_AVERAGED_COUNT = const(10)
_MEMORY_WINDOWS = const(8)
_SPANS = const((2, 8, 32))


@micropython.viper
def update_averages(features: ptr16, memory: ptr32, age: int, averaged: ptr8) -> int:
    """Write the running mean and mean deviation of each averaged feature, and the age."""
    i = 0
    while i < _AVERAGED_COUNT:
        mean = int(memory[i])
        error = (int(features[int(averaged[i])]) << 4) - mean
        mean += error // age
        spread = 0
        if age > 1:
            spread = int(memory[_AVERAGED_COUNT + i])
            spread += ((error if error > 0 else 0 - error) - spread) // (age - 1)
        memory[i] = mean
        memory[_AVERAGED_COUNT + i] = spread
        features[_MEMORY + i] = mean >> 4
        features[_MEMORY + _AVERAGED_COUNT + i] = spread >> 2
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
        self._memory = array("i", bytes(8 * _AVERAGED_COUNT))
        self.age = 0  # windows in the memory

    def restart(self) -> None:
        """Forget the earlier windows, as after a gap."""
        self.age = 0

    def forget_upright(self) -> None:
        self._frame[frame.WALKED] = 0

    def describe(self, samples: "array[int]", count: int) -> None:
        """Fill `values` from at least MIN_SAMPLES samples."""
        values, track, axes = self.values, self.track, self._frame
        work, powers = self.work, self.powers
        zero, cosines, bands = frame.TRACK_ZERO, spectrum.COSINES, spectrum.BAND_ENDS
        age = self.age = self.age + 1 if self.age < _MEMORY_WINDOWS else _MEMORY_WINDOWS

        points = count >> 1
        end = 4 * points
        reach = 0
        for axis in range(3):
            reach |= frame.downsample(axis, axis, samples, track, end, axes)
        gravity_mg = frame.find_frame(axes, reach, BIAS_MG)
        scale = self.scale = axes[frame.SCALE]
        mean = frame.project(track, 0, end, axes, BIAS_MG, gravity_mg)
        power = shape.describe_shape(track, 0, zero, end, scale, values, _VERTICAL_SHAPE)
        shape.describe_shape(track, 1, mean, end, scale, values, _MAGNITUDE_SHAPE)
        shape.describe_change(track, 0, end, scale, values, _CHANGE)

        magnitude, horizontal = spectrum.MAGNITUDE, spectrum.HORIZONTAL
        spectrum.apply_hann(track, 0, work, points, zero, mean, cosines)
        for span in _SPANS:
            spectrum.fft_pass(0, span, work, cosines)
        spectrum.split_powers(work, 1, powers, 0, magnitude)
        spectrum.apply_hann(track, 2, work, points, zero, zero, cosines)
        for span in _SPANS:
            spectrum.fft_pass(0, span, work, cosines)
        spectrum.split_powers(work, 1, powers, horizontal, horizontal)
        spectrum.describe_spectrum(powers, magnitude, values, _MAGNITUDE_SPECTRUM, bands)
        spectrum.describe_spectrum(powers, horizontal, values, _HORIZONTAL_SPECTRUM, bands)
        spectrum.describe_whole_spectrum(powers, age, values, _WHOLE_SPECTRUM)

        # The upright is learnt by rule, so that a recogniser's mistakes do not affect its input:
        # 90 to 430 mg rms, with over half of it in one peak between 1.4 and 2.2 Hz.
        is_walking = (
            168 < values[MAGNITUDE_LEVEL] < 204
            and 56 < values[MAGNITUDE_PEAK] < 92
            and values[MAGNITUDE_PEAK_SHARE] > 128
        )
        frame.describe_gravity(axes, age, int(is_walking), values, _GRAVITY)
        lean_x, lean_y = axes[frame.LEAN], axes[frame.LEAN + 1]
        shape.describe_sway(track, 0, zero, end, values, _SWAY, scale, power, lean_x, lean_y)
        update_averages(values, self._memory, age, _AVERAGED)
