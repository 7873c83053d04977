"""What the firmware needs from a board and its drivers.

Only the type checker reads this module: the device has no `typing`. Each board.py ends by
assigning itself to `Board`, so mypy tells a porter what is missing.
"""

from array import array
from collections.abc import Callable
from typing import Protocol

from paee_device.meter.meter import Meter


class Accelerometer(Protocol):
    """Gives filtered samples at 25 Hz and 8 g. Every method may raise OSError."""

    SUSPECT_REPEATS: int  # this many equal frames in a row call for `is_alive`
    chip: str  # its name, once started
    was_read: bool  # set by `read_into`; the user may clear it
    depth: int  # samples that the FIFO holds
    repeats: int  # equal frames at the end of what has been read
    overflowed: bool  # at the last read

    def start(self) -> None:
        """Reset the chip and set it up."""

    def read_into(self, samples: "array[int]", trim: "array[int]") -> int:
        """Empty the FIFO into `samples`, and return how many samples there were."""

    def flush(self) -> None:
        """Discard what the FIFO holds."""

    def is_blank(self) -> bool:
        """Return whether the last frames were all zeros or all ones."""

    def is_alive(self) -> bool:
        """Return whether a chip that repeats itself still senses."""


class Rtc(Protocol):
    """A real-time clock that holds UTC, in seconds since 2025. Both methods may raise OSError."""

    def read(self) -> int | None:
        """Return the time, or None if the chip has lost it."""

    def write(self, utc_s: int) -> None: ...


class Battery(Protocol):
    def percent(self) -> int | None:
        """Return the charge, or None if it is not known."""

    def millivolts(self) -> int:
        """Return the cell's voltage. This may raise OSError."""

    def charging(self) -> bool: ...

    def on_usb(self) -> bool: ...

    def check(self) -> None:
        """Raise OSError if the gauge does not work."""


class Controls(Protocol):
    """The keys, and the touch panel if there is one."""

    has_touch: bool

    def irq(self, handler: Callable[[], None]) -> None:
        """Call `handler` from an interrupt whenever there is something new to read."""

    def read(self) -> int:
        """Return a bit for each key that is down, or has been since the last call."""

    def touch(self) -> tuple[int, int] | None:
        """Return where a finger is, if one is down."""

    def is_idle(self) -> bool:
        """Return False while a key or a finger would end a light sleep at once."""

    def after_sleep(self) -> None:
        """Restore the pins after a light sleep."""

    def check(self) -> None:
        """Raise OSError if a chip does not answer."""


class Display(Protocol):
    width: int
    height: int

    def wake(self) -> None:
        """Get ready for drawing. The panel stays dark until `brightness` is called."""

    def sleep(self, power_off: bool = False) -> None:
        """Go dark, and if asked and able, cut the supply of the display and the touch panel."""

    def turn(self, half: int) -> None:
        """Show the picture upside down if `half` is 1."""

    def brightness(self, percent: int) -> None: ...

    def blit(self, x: int, y: int, w: int, h: int, pixels: bytes | bytearray | memoryview) -> None:
        """Draw w * h pixels of RGB565, high byte first."""


class Uart(Protocol):
    def any(self) -> int: ...

    def read(self, __size: int) -> bytes | None: ...


class Ble(Protocol):
    """The part of `bluetooth.BLE` that is used. Its published stubs have wrong signatures."""

    def active(self, on: bool, /) -> bool: ...
    def config(self, **settings: object) -> None: ...
    def irq(self, handler: Callable[[int, tuple], object], /) -> None: ...
    def gap_advertise(self, interval_us: int | None, data: bytes, /) -> None: ...
    def gap_scan(self, duration_ms: int | None, /, *interval_window_active: int) -> None: ...
    def gap_connect(self, kind: int | None, address: bytes = b"", scan_ms: int = 0, /) -> None: ...
    def gap_disconnect(self, link: int | None, /) -> bool: ...
    def gap_passkey(self, link: int | None, action: int, passkey: int, /) -> None: ...
    def gatts_register_services(self, services: tuple, /) -> tuple[tuple[int, ...], ...]: ...
    def gatts_set_buffer(self, handle: int, size: int, /) -> None: ...
    def gatts_read(self, handle: int, /) -> bytes: ...
    def gatts_write(self, handle: int, data: bytes, notify: bool = False, /) -> None: ...
    def gatts_notify(self, link: int | None, handle: int, data: bytes, /) -> None: ...
    def gattc_discover_services(self, link: int, uuid: object, /) -> None: ...
    def gattc_discover_descriptors(self, link: int, start: int, end: int, /) -> None: ...
    def gattc_write(self, link: int, handle: int, data: bytes, mode: int, /) -> None: ...
    def gattc_discover_characteristics(
        self, link: int, start: int, end: int, uuid: object, /
    ) -> None: ...


class Board(Protocol):
    """The module boards/NAME/board.py."""

    @property
    def NAME(self) -> str: ...

    @property
    def BATTERY_HOURS(self) -> tuple[int, ...]:
        """The modelled battery life in ordinary use, and while streaming always."""

    @property
    def USB_NEEDS_RESTART(self) -> bool:
        """Whether the USB port may not work after a light sleep."""

    @property
    def accelerometer(self) -> Accelerometer: ...

    @property
    def clock_chip(self) -> Rtc: ...

    @property
    def battery(self) -> Battery: ...

    @property
    def controls(self) -> Controls: ...

    @property
    def display(self) -> Display: ...

    @property
    def gps_uart(self) -> Uart: ...

    def gps_power(self, on: bool) -> None: ...

    def power_off(self) -> None:
        """Cut the supply. This returns if a cable keeps the board running."""


class SampleSource(Protocol):
    """Where the recorder gets its samples: see system/sampler.py."""

    has_failed: bool

    def start(self) -> None: ...

    def is_due(self) -> bool:
        """Return whether enough samples wait to be worth reading."""

    def wait_ms(self) -> int:
        """Return how long the samples may still wait."""

    def drain(self, meter: Meter) -> None:
        """Give the meter all the time since the last call, as samples or as a gap."""


class Part(Protocol):
    """A part of the main loop."""

    def poll(self) -> int:
        """Do what is due, and return how many ms may pass before the next call."""
