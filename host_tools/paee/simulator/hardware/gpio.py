"""The processor's pins, and the wires that the chips share with it."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

from paee.simulator.hardware.faults import Violation

UNSET = -1
INPUT, OUTPUT = 1, 3
PULL_UP = 2
_RISING, _FALLING = 1, 2
FULL_DUTY = 65535


@dataclass(frozen=True)
class Pinout:
    usable: frozenset[int]  # less those of the flash and the PSRAM
    input_only: frozenset[int]
    can_wake: frozenset[int]
    low_wake_is_any: bool  # on the first ESP32, ext1 wakes only when all its pins are low
    fastest_spi_hz: int  # through the pin matrix
    floats_in_sleep: bool  # ESP-IDF isolates each pad that is not held (esp-idf issue 12351)
    first_rtc_pad: int = 0  # the register of GPIO0, where wake pins have pulls of their own


PINOUTS = {
    "esp32": Pinout(
        frozenset({*range(6), *range(12, 16), *range(18, 24), 25, 26, 27, *range(32, 40)}),
        frozenset(range(34, 40)),
        frozenset({0, 2, 4, *range(12, 16), 25, 26, 27, *range(32, 40)}),
        False,
        26_700_000,
        False,
    ),
    "esp32s3": Pinout(
        frozenset({*range(22), *range(38, 49)}),
        frozenset(),
        frozenset(range(22)),
        True,
        40_000_000,
        True,
        0x6000_8484,
    ),
}


class Gpio:
    def __init__(self, pinout: Pinout, on_edge: Callable[[int], None]) -> None:
        self.pinout = pinout
        self.levels = 0  # a bit for each wire
        self.functions: dict[int, str] = {}  # pins given to a peripheral
        self.with_rtc = 0  # a bit for each pad given to the wake logic
        self.duties: dict[int, int] = {}  # of the pins with PWM
        self.must_not_float: set[int] = set()
        self.pulled_down_in_sleep: set[int] = set()
        self.has_strong_pull_ups = True  # on the wake lines; no schematic at hand says
        self._pulled_up: set[int] = set()
        self._on_edge = on_edge
        self._modes: dict[int, int] = {}
        self._outputs: dict[int, int] = {}
        self._held: dict[int, int] = {}
        self._external: dict[int, int] = {}
        self._triggers: dict[int, int] = {}
        self._watchers: dict[int, list[Callable[[], None]]] = defaultdict(list)

    def level(self, pin: int) -> int:
        return self.levels >> pin & 1

    def levels_read(self) -> int:
        """As the processor reads them: a pad that the wake logic has is low."""
        return self.levels & ~self.with_rtc

    def level_in_sleep(self, pin: int) -> int:
        """Return the level of a wake pin. The RTC's pull-down wins over a weak pull-up."""
        loses = pin in self.pulled_down_in_sleep and not self.has_strong_pull_ups
        return 0 if loses else self.level(pin)

    def sources_current(self, pin: int) -> bool:
        """Return whether the pin would feed a chip whose own supply is off."""
        is_high = self._modes.get(pin) == OUTPUT and self.level(pin)
        return bool(is_high) or pin in self._pulled_up

    def set_pull(self, pin: int, pull: int) -> None:
        (self._pulled_up.add if pull == PULL_UP else self._pulled_up.discard)(pin)

    def duty(self, pin: int) -> float:
        is_dimmed = pin in self.duties and pin not in self._held
        return self.duties[pin] / FULL_DUTY if is_dimmed else self.level(pin)

    def watch(self, pin: int, callback: Callable[[], None]) -> None:
        self._watchers[pin].append(callback)

    def drive(self, pin: int, level: int) -> None:
        """Set what the board puts on a wire: a pull-up, a button or a chip's output."""
        self._external[pin] = level
        self._update(pin)

    def init(self, pin: int, mode: int, value: int, hold: int) -> None:
        self._check(pin, mode not in (UNSET, INPUT))
        self.functions.pop(pin, None)
        if value != UNSET:
            self._outputs[pin] = value
        if mode != UNSET:
            self._modes[pin] = mode
            self.with_rtc &= ~(1 << pin)
        if hold != UNSET:
            self._held.pop(pin, None)
        self._update(pin)
        if hold == 1:
            self._held[pin] = self.level(pin)

    def write(self, pin: int, level: int) -> None:
        self._outputs[pin] = level
        self._update(pin)

    def claim(self, pin: int, function: str, drives: bool = True) -> None:
        self._check(pin, drives)
        self._modes.pop(pin, None)
        self.functions[pin] = function
        self._update(pin)

    def set_duty(self, pin: int, duty: int) -> None:
        self.claim(pin, "pwm")
        if duty == UNSET:
            self.duties.pop(pin, None)
        else:
            self.duties[pin] = duty
        self._tell_watchers(pin)

    def set_trigger(self, pin: int, trigger: int) -> None:
        self._triggers[pin] = trigger

    def check_for_sleep(self) -> None:
        loose = self.must_not_float & self._modes.keys() - self._held.keys()
        if loose and self.pinout.floats_in_sleep:
            raise Violation(f"GPIO{min(loose)} floats in light sleep unless it is held")

    def release(self, keep_held: bool) -> None:
        """A reset: every pin becomes an input."""
        pins = {*self._modes, *self._held}
        dimmed = list(self.duties)
        for state in (self._modes, self._outputs, self.functions, self.duties, self._pulled_up):
            state.clear()
        self.with_rtc = 0
        self.drop_triggers()
        if not keep_held:
            self._held.clear()
        for pin in sorted(pins):
            self._update(pin)
        for pin in dimmed:
            self._tell_watchers(pin)

    def drop_triggers(self) -> None:
        self._triggers.clear()

    def _check(self, pin: int, drives: bool) -> None:
        if pin not in self.pinout.usable:
            raise Violation(f"GPIO{pin} is not free on this processor")
        if drives and pin in self.pinout.input_only:
            raise Violation(f"GPIO{pin} is input only")

    def _update(self, pin: int) -> None:
        if pin in self._held:
            level = self._held[pin]
        elif self._modes.get(pin, INPUT) == INPUT:
            level = self._external.get(pin, 0)
        else:
            level = self._outputs.get(pin, 0) & self._external.get(pin, 1)
        if level == self.level(pin):
            return
        self.levels ^= 1 << pin
        self._tell_watchers(pin)
        wanted = self._triggers.get(pin, 0) & (_RISING if level else _FALLING)
        if wanted and pin not in self.functions and not self.with_rtc >> pin & 1:
            self._on_edge(pin)

    def _tell_watchers(self, pin: int) -> None:
        for watcher in self._watchers[pin]:
            watcher()
