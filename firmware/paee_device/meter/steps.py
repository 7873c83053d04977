"""Steps as a cadence, from the spectrum, times the time spent stepping."""

from array import array

from paee_device.meter.features import MAGNITUDE_PEAK_SHARE, MIN_SAMPLES
from paee_device.meter.spectrum import MAGNITUDE
from paee_device.native import const, micropython, ptr16, ptr32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.meter.features import Features
    from paee_device.meter.window import Window

STEP_BITS = const(4)  # of fraction, in a count of steps

# Steps in a whole window: 70 to 150 a minute in walking, 130 to 220 in running.
_WALKING_BINS = const((6, 13))
_RUNNING_BINS = const((11, 19))
_BLOCK = const(32)  # values of a track: about a step
_BLOCK_SAMPLES = const(16)
_BLOCKS = const(8)
_MIN_SWING_MG = const(40)
# A block that swings this much is never a pause. Among gestures, steps are the smaller swings.
_STEADY_SWING_MG = const(180)
_IRREGULAR_SWING_MG = const(110)
_STEADY_PEAK_SHARE = const(110)  # of 256


@micropython.viper
def find_cadence(powers: ptr32, at: int, k: int, last_k: int, before: int) -> int:
    """Steps in a whole window, with STEP_BITS: the strongest peak from bin `k` to `last_k`.

    The spectrum is the vertical's plus the one from `at`. A peak counts in proportion to its
    frequency, since gestures add most at the low end, and double near the cadence `before`.
    With no peak, that cadence stands.
    """
    best = before
    most = 0
    while k <= last_k:
        below = int(powers[k - 1]) + int(powers[at + k - 1])
        power = int(powers[k]) + int(powers[at + k])
        above = int(powers[k + 1]) + int(powers[at + k + 1])
        if power > below and power >= above:
            power += below + above
            # The centre of a windowed sine's three bins falls a twentieth short of its frequency.
            cadence = (k << STEP_BITS) + (
                ((above - below) >> 3) * 34 // ((power >> 3) + 1) + 1
            ) // 2
            power = (power >> 5) * k
            if cadence - before < 20 and before - cadence < 20:
                power += power
            if power > most:
                most = power
                best = cadence
        k += 1
    return best


@micropython.viper
def find_swings(track: ptr16, at: int, end: int, swings: ptr16) -> int:
    """The range, in each block, of the channel that starts at `at`. Returns their mean."""
    block = 0
    total = 0
    while at < end:
        stop = at + _BLOCK if at + _BLOCK < end else end
        low = int(track[at])
        high = low
        while at < stop:
            value = int(track[at])
            if value > high:
                high = value
            elif value < low:
                low = value
            at += 4
        swings[block] = high - low
        total += high - low
        block += 1
    return total // block


@micropython.viper
def count_stepping(swings: ptr16, samples: int, least: int) -> int:
    """The samples in blocks that swing by at least `least`, as did the block before.

    A bout's first and last blocks are each half empty, so one of them is left out.
    """
    was_stepping = int(swings[_BLOCKS])
    stepping = 0
    block = 0
    while samples > 1:
        is_stepping = 1 if int(swings[block]) >= least else 0
        if is_stepping & was_stepping:
            stepping += samples if samples < _BLOCK_SAMPLES else _BLOCK_SAMPLES
        was_stepping = is_stepping
        samples -= _BLOCK_SAMPLES
        block += 1
    swings[_BLOCKS] = was_stepping
    return stepping


class Steps:
    def __init__(self) -> None:
        self._swings = array("h", bytes(2 * _BLOCKS + 2))  # and whether the last block stepped
        self.restart()

    def restart(self) -> None:
        self.cadence = 0  # steps in a whole window, with STEP_BITS
        self._swing_mg = 0
        self._swings[_BLOCKS] = 1
        self._stepping = 0  # samples of the last window

    def count(self, features: "Features", window: "Window", is_running: bool) -> int:
        """Return the steps, with STEP_BITS, that the window just described has if it is gait."""
        samples = window.count
        if not features.is_complete:
            self._stepping = 0
            return 0
        if samples < MIN_SAMPLES:  # too short to describe: as likely a stop as more steps
            return self.cadence * min(samples, self._stepping) >> 8
        first, last = _RUNNING_BINS if is_running else _WALKING_BINS
        self.cadence = find_cadence(features.powers, MAGNITUDE, first, last, self.cadence)
        # A pause is a block with under half the swing of this window's or the last one's.
        scale = features.scale
        swing_mg = find_swings(features.track, 1, samples >> 1 << 2, self._swings) << scale >> 4
        is_steady = features.values[MAGNITUDE_PEAK_SHARE] >= _STEADY_PEAK_SHARE
        threshold_mg = max(swing_mg >> 1, self._swing_mg >> 1, _MIN_SWING_MG)
        threshold_mg = min(threshold_mg, _STEADY_SWING_MG if is_steady else _IRREGULAR_SWING_MG)
        self._swing_mg = swing_mg
        self._stepping = count_stepping(self._swings, samples, threshold_mg << 4 >> scale)
        return self.cadence * self._stepping >> 7

    def cadence_spm(self, window: "Window") -> int:
        """Return the steps a minute, by the clock."""
        return (self.cadence * window.count * 469 // (window.duration_ms + 1) + 8) >> STEP_BITS
