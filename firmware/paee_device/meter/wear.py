"""Decides whether the device is on a body. This is the only rule for non-wear.

A device is not worn once it has shown no sign of life for half an hour. The signs are sustained
movement, a change of posture, and breathing. A knock is none of them.
"""

from array import array

from paee_device.meter.features import SLOW_POSTURE_CHANGE
from paee_device.native import const, micropython, ptr32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.meter.features import Features
    from paee_device.meter.window import Window

NOT_WORN_AFTER_MS = const(1_800_000)
# The same, if it has shown no life since it started. Both are within the first idle segment.
_NEW_FLAT_STILL_MS = const(240_000)
_NEW_TILTED_STILL_MS = const(540_000)

_MOVING_MG = const(40)  # mean AC: above the noise of any sensor
_MOVING_POSTURE_LEVEL = const(69)  # 20 mg within two seconds
_SUSTAINED_MS = const(15_000)  # a knock affects two windows at most

# A direction is a unit vector, as the first three values of a frame.
_UNIT = const(4096)
_ZERO = const(8192)
_TURN = const(215)  # 3 degrees
# A device that is put down usually lies flat, on one of its sides. A sleeper's wrist seldom does,
# and it sinks slowly. So for a tilted device, a very small turn is a sign of life too.
_FLAT = const(4007)  # cos(12 degrees)
_CREEP = const(41)  # 0.6 degrees

_BREATHING_INDEX = const(512)  # 1/8 of _UNIT. Tables gave up to 0.08, and a sleeper about 0.25.
_BREATHING_WINDOWS = const(32)
_NOISE_FLOOR = const(512)  # 2 mg squared, in the counts of a block's sum


@micropython.viper
def breathing_index(at: int, blocks: ptr32, count: int) -> int:
    """Return how much more a still window changes over three blocks than over one, as a share.

    Three blocks are about half a breath. Noise changes equally over both, and gives 0.
    """
    fast = 0
    slow = 0
    while (count - 3) * 4 - at:
        if at & 3 != 3:
            change = int(blocks[at + 4]) - int(blocks[at])
            fast += change * change
            change = int(blocks[at + 12]) - int(blocks[at])
            slow += change * change
        at += 1
    return ((slow - fast) << 2) // (((slow + fast + (count - 3) * _NOISE_FLOOR) >> 10) + 1)


@micropython.viper
def has_turned(axis: int, direction: ptr32, earlier: ptr32, limit: int) -> int:
    distance = 0
    while axis - 3:
        change = int(direction[axis]) - int(earlier[axis])
        distance += change * change
        axis += 1
    return 1 if distance > limit * limit else 0


@micropython.viper
def is_flat(axis: int, direction: ptr32) -> int:
    """Return 1 if gravity lies along one of the sensor's axes."""
    while axis - 3:
        part = int(direction[axis]) - _ZERO
        if part > _FLAT or part < 0 - _FLAT:
            return 1
        axis += 1
    return 0


class Wear:
    def __init__(self) -> None:
        self.is_worn = True
        self.has_lived = False  # whether there was any sign of life since the start
        self._still_ms = 0  # since the last sign of life
        self._moved_ms = 0  # recent movement; it decays during stillness
        self._breathing = 0  # the running mean of the index
        self._direction = array("i", (0, 0, 0))  # of gravity, to which a turn is compared

    def restart(self) -> None:
        """Forget the posture, as after a gap."""
        self._direction[0] = 0

    def confirm(self) -> None:
        """Note a sign of life."""
        self.is_worn = self.has_lived = True
        self._still_ms = self._breathing = 0

    def is_worn_after(self, features: "Features", window: "Window", ac_mg: int) -> bool:
        """Take the window that `features` has just described."""
        duration_ms = window.duration_ms
        if self.is_worn:
            self._still_ms += duration_ms
        if ac_mg > _MOVING_MG or features.values[SLOW_POSTURE_CHANGE] > _MOVING_POSTURE_LEVEL:
            self._moved_ms = min(self._moved_ms + duration_ms, _SUSTAINED_MS)
            if self._moved_ms == _SUSTAINED_MS:
                self.confirm()
        else:
            self._moved_ms = max(0, self._moved_ms - (duration_ms >> 1))
            self._take_still_window(features, window.count >> 4)
        return self.is_worn

    def _take_still_window(self, features: "Features", block_count: int) -> None:
        if block_count > 3:
            index = breathing_index(0, features.blocks, block_count)
            self._breathing += (index - self._breathing) // _BREATHING_WINDOWS
        direction, earlier = features.frame, self._direction
        flat = is_flat(0, direction)
        watch_creep = self.is_worn and not flat
        turned = has_turned(0, direction, earlier, _CREEP if watch_creep else _TURN)
        # After a gap there is nothing to turn from, and an unworn device may be moved about.
        is_life = turned and earlier[0] and self.is_worn
        if turned or not watch_creep:
            earlier[0], earlier[1], earlier[2] = direction[0], direction[1], direction[2]
        if is_life or self._breathing > _BREATHING_INDEX:
            self.confirm()
        elif self.is_worn:
            new_limit_ms = _NEW_FLAT_STILL_MS if flat else _NEW_TILTED_STILL_MS
            self.is_worn = self._still_ms < (NOT_WORN_AFTER_MS if self.has_lived else new_limit_ms)
