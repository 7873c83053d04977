"""A board's keys, and the lines by which they wake the processor."""

import esp32
from machine import Pin
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

KEY_MAIN = const(1)
KEY_SIDE = const(2)
KEY_POWER = const(4)


class Controls:
    """Buttons on active-low lines: the main key, then the side key, then the power key.

    Only the first two lines end a light sleep. The ESP32 has two wake sources, and the second
    needs all of its pins low at once.
    """

    has_touch = False
    PULL = -1  # none: the board has its own

    def __init__(self, *pins: int) -> None:
        self.fallen = 0  # a bit for each line, so that a press between two reads is not lost
        self.notify: Callable[[], None] | None = None  # called at each change, by an interrupt
        self.use_lines([Pin(pin) for pin in pins])

    def use_lines(self, lines: "list[Pin]") -> None:
        self.lines = lines
        for line in lines:
            line.init(Pin.IN, self.PULL)
            line.irq(self._on_edge, Pin.IRQ_FALLING | Pin.IRQ_RISING)
        self._waking = lines[:2]
        esp32.wake_on_ext0(lines[0], esp32.WAKEUP_ALL_LOW)
        esp32.wake_on_ext1(lines[1:2], esp32.WAKEUP_ALL_LOW)

    def irq(self, handler: "Callable[[], None]") -> None:
        self.notify = handler

    def read(self) -> int:
        """Return the keys that are down, or have been since the last call."""
        keys = self.fallen | self._low_lines()
        self.fallen = 0
        if keys != self._low_lines() and self.notify:
            self.notify()  # so that the release is read too
        return keys

    def touch(self) -> "tuple[int, int] | None":
        return None

    def check(self) -> None:
        """Raise OSError if a chip does not answer. Buttons have no chip."""

    def is_idle(self) -> bool:
        """Return False while a line is low: it would end a light sleep at once."""
        return not self._low_lines()

    def after_sleep(self) -> None:
        for line in self._waking:
            line.init(Pin.IN, self.PULL)  # take it back from the RTC, which had it for the sleep
        self.fallen = self._low_lines()  # until now they read low, and `_on_edge` has noted that

    def _low_lines(self) -> int:
        low = 0
        for i in range(len(self.lines)):
            if not self.lines[i]():
                low |= 1 << i
        return low

    def _on_edge(self, line: Pin) -> None:
        self.fallen |= self._low_lines()
        if self.notify:
            self.notify()
