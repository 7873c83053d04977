"""Describes a window by numbers that stay the same however the sensor is turned or mirrored.

A recogniser depends on their order and meaning: add new ones at the end, and change none.
"""

from array import array

from paee_device.meter import blocks, frame, history, shape, spectrum
from paee_device.meter.window import BIAS_MG
from paee_device.native import const

MIN_SAMPLES = const(48)
QUIET_MG = const(20)  # mean AC up to which a window is rest

# Where each kernel's features start.
_VERTICAL_SHAPE = const(0)
_MAGNITUDE_SHAPE = const(7)
_CHANGE = const(14)
_SWAY = const(17)
_MAGNITUDE_SPECTRUM = const(29)
_HORIZONTAL_SPECTRUM = const(43)
_WHOLE_SPECTRUM = const(57)
_GRAVITY = const(64)
_MOTION_AVERAGES = const(67)
_BLOCKS = const(88)
_BLOCK_AVERAGES = const(94)
_PREVIOUS = const(100)
COUNT = const(104)

# Single features that code reads. feature_names.py names them all.
MAGNITUDE_LEVEL = const(_MAGNITUDE_SHAPE)
QUIETEST_CHANGE_LEVEL = const(_CHANGE + 1)
LEVEL = const(_SWAY)
LEAN_ALONG_RISE = const(_SWAY + 10)
LEAN_ALONG_VERTICAL = const(_SWAY + 11)
MAGNITUDE_PEAK = const(_MAGNITUDE_SPECTRUM)
MAGNITUDE_PEAK_SHARE = const(_MAGNITUDE_SPECTRUM + 1)
TILT = const(_GRAVITY + 2)
VIBRATION = const(_BLOCKS)
SLOW_POSTURE_CHANGE = const(_BLOCKS + 2)

# The features that get a running mean and spread: the first few of some groups.
_MOTION_AVERAGED = bytes(
    first + i
    for first, count in ((_CHANGE, 3), (_SWAY, 2), (_WHOLE_SPECTRUM, 4), (_GRAVITY, 1))
    for i in range(count)
)
_BLOCK_AVERAGED = bytes(range(_BLOCKS, _BLOCKS + 3))
_AVERAGED_WINDOWS = const(8)

# A slow movement of the arm or trunk is neither gait nor a ride. Its magnitude varies by under
# 70 mg rms, and the power of its posture change is over 32 times that of its vibration.
_SLOW_MAGNITUDE_LEVEL = const(162)
_SLOW_POSTURE_LEVELS = const(40)


class Features:
    def __init__(self) -> None:
        self.values = array("h", bytes(2 * COUNT))
        self.blocks = array("i", bytes(4 * blocks.BLOCKS_SIZE))
        self.frame = array("i", bytes(4 * frame.FRAME_SIZE))
        self.track = array("h", bytes(8 * spectrum.POINTS))
        self.powers = array("i", bytes(4 * spectrum.POWERS_SIZE))
        self.work = array("i", bytes(8 * spectrum.POINTS))  # free between windows
        self.scale = 0  # of the track
        self._memory = array("i", bytes(4 * COUNT))
        self.restart()

    def restart(self) -> None:
        """Forget the earlier windows, as after a gap."""
        self.is_complete = False  # whether the latest window has all its features
        self._age = self._motion_age = 0  # windows in each set of running averages

    def forget_upright(self) -> None:
        self.frame[frame.WALKED] = 0

    def describe(self, samples: "array[int]", count: int, ac_mg: int = QUIET_MG + 1) -> None:
        """Fill `values` from at least MIN_SAMPLES samples, whose mean AC is `ac_mg`.

        To save time, it stops early on a window that is plainly rest: see `is_complete`.
        """
        values, axes = self.values, self.frame
        age = self._age = min(self._age + 1, _AVERAGED_WINDOWS)
        blocks.sum_blocks(0, samples, count >> 4, self.blocks)
        blocks.describe_blocks(0, self.blocks, count >> 4, values, _BLOCKS)
        history.average(0, age, values, self._memory, _BLOCK_AVERAGED, 3, _BLOCK_AVERAGES)
        if ac_mg <= QUIET_MG:
            blocks.find_mean(0, self.blocks, count >> 4, axes, frame.MEAN)
            frame.find_frame(axes, 0, BIAS_MG)
            values[MAGNITUDE_LEVEL] = values[QUIETEST_CHANGE_LEVEL] = 0
        else:
            mean = self._make_track(samples, count)
            if (
                values[MAGNITUDE_LEVEL] >= _SLOW_MAGNITUDE_LEVEL
                or values[SLOW_POSTURE_CHANGE] <= values[VIBRATION] + _SLOW_POSTURE_LEVELS
            ):
                self._describe_motion(count >> 1, mean)
                return
        frame.describe_gravity(axes, age, 0, values, _GRAVITY)
        self._motion_age >>= 1  # the averages of the motion are now less recent
        self.is_complete = False

    def _make_track(self, samples: "array[int]", count: int) -> int:
        """Fill the track and describe its magnitude and change. Return the magnitude's mean."""
        track, axes, end = self.track, self.frame, count >> 1 << 2
        reach = (
            frame.downsample(0, 0, samples, track, end, axes)
            | frame.downsample(1, 1, samples, track, end, axes)
            | frame.downsample(2, 2, samples, track, end, axes)
        )
        gravity_mg = frame.find_frame(axes, reach, BIAS_MG)
        self.scale = axes[frame.SCALE]
        mean = frame.project(track, 0, end, axes, BIAS_MG, gravity_mg)
        shape.describe_shape(track, 1, mean, end, self.scale, self.values, _MAGNITUDE_SHAPE)
        shape.describe_change(track, 0, end, self.scale, self.values, _CHANGE)
        return mean

    def _describe_motion(self, points: int, magnitude_mean: int) -> None:
        values, track, axes = self.values, self.track, self.frame
        zero, scale, end = frame.TRACK_ZERO, self.scale, 4 * points
        powers = self.powers
        age = self._motion_age = min(self._motion_age + 1, _AVERAGED_WINDOWS)

        power = shape.describe_shape(track, 0, zero, end, scale, values, _VERTICAL_SHAPE)
        spectrum.find_powers(track, points, zero, magnitude_mean, self.work, powers)
        bands = spectrum.BAND_ENDS
        spectrum.describe_spectrum(powers, spectrum.MAGNITUDE, values, _MAGNITUDE_SPECTRUM, bands)
        spectrum.describe_spectrum(powers, spectrum.HORIZONTAL, values, _HORIZONTAL_SPECTRUM, bands)
        spectrum.describe_whole_spectrum(powers, age, values, _WHOLE_SPECTRUM)

        # The upright is learnt by rule, so that a recogniser's mistakes do not affect its input:
        # 90 to 430 mg rms, with over half of it in one peak between 1.4 and 2.2 Hz.
        level, peak = values[MAGNITUDE_LEVEL], values[MAGNITUDE_PEAK]
        share = values[MAGNITUDE_PEAK_SHARE]
        is_walking = 168 < level < 204 and 56 < peak < 92 and share > 128
        frame.describe_gravity(axes, self._age, int(is_walking), values, _GRAVITY)
        lean_x, lean_y = axes[frame.LEAN], axes[frame.LEAN + 1]
        shape.describe_sway(track, 0, zero, end, values, _SWAY, scale, power, lean_x, lean_y)

        memory = self._memory
        history.average(0, age, values, memory, _MOTION_AVERAGED, 10, _MOTION_AVERAGES)
        values[_MOTION_AVERAGES + 20] = age << 3
        history.compare(int(self.is_complete), level, peak, share, values, memory, _PREVIOUS)
        self.is_complete = True
