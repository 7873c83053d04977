"""Turns keys and touches into gestures."""

from time import ticks_diff, ticks_ms

from paee_device.native import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.interfaces import Controls

NEXT = const(1)
SELECT = const(2)
PREVIOUS = const(3)
BACK = const(4)
TOUCH = const(5)
TAP = const(6)  # the end of a touch that might have become a swipe
HOLD = const(7)
FIRST_ITEM = const(16)  # a screen numbers its own actions from here

_HOLD_MS = const(2000)
_BOUNCE_MS = const(20)
_FOLLOW_MS = const(30)
_IDLE_MS = const(60_000)  # the controls' interrupts end a wait
_SWIPE_PX = const(40)


class Gestures:
    """A press or a touch counts as it begins, so that the answer does not wait for the release."""

    def __init__(self, controls: "Controls") -> None:
        self.keys = 0
        self.at = (0, 0)  # where the last touch began
        self.turned_in: tuple[int, int] | None = None  # the panel's size, if it is upside down
        self.controls = controls
        self._is_touched = self._may_swipe = self._is_holding = False
        self._changed_at = ticks_ms()
        self._waiting = 0

    def watch(self) -> None:
        """Call it during slow work too, or two quick presses would run into one."""
        self._waiting = self._waiting or self._read_keys() or self._read_finger()

    def take(self) -> int:
        """Return the new gesture, or 0."""
        self.watch()
        gesture, self._waiting = self._waiting, 0
        return gesture

    def discard(self, unwanted: "tuple[int, ...]") -> None:
        """Drop the gesture that waits, if it is one of these."""
        self.watch()
        if self._waiting in unwanted:
            self._waiting = 0

    def follow(self) -> None:
        """See whether the touch that has begun ends as a tap or as a swipe."""
        self._may_swipe = True

    def wait_ms(self) -> int:
        if self._waiting:
            return 0
        return _FOLLOW_MS if self._is_holding or self._may_swipe else _IDLE_MS

    def _read_keys(self) -> int:
        keys = self.controls.read()
        steady_ms = ticks_diff(ticks_ms(), self._changed_at)
        if keys == self.keys:
            if self._is_holding and steady_ms >= _HOLD_MS:
                self._is_holding = False
                return HOLD
            return 0
        pressed = keys & ~self.keys
        self.keys, self._changed_at, self._is_holding = keys, ticks_ms(), keys == 1
        if not pressed or 0 <= steady_ms < _BOUNCE_MS:
            return 0
        if pressed & 1:
            return BACK if self.controls.has_touch else NEXT
        return SELECT if pressed & 2 else PREVIOUS

    def _read_finger(self) -> int:
        at = self.controls.touch()
        if at and self.turned_in:
            at = (self.turned_in[0] - 1 - at[0], self.turned_in[1] - 1 - at[1])
        if not (at and self._is_touched):
            gesture = TOUCH if at else TAP * self._may_swipe
            self.at, self._is_touched, self._may_swipe = at or self.at, bool(at), False
            return gesture
        moved = at[0] - self.at[0]
        if not self._may_swipe or abs(moved) < _SWIPE_PX:
            return 0
        self._may_swipe = False
        return NEXT if moved < 0 else PREVIOUS
