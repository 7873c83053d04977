"""Sitronix ST7789 display controller, with a backlight dimmed by PWM."""

import struct
import time

from machine import PWM, SPI, Pin
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_SWRESET = const(0x01)
_SLPIN = const(0x10)
_SLPOUT = const(0x11)
_NORON = const(0x13)
_INVON = const(0x21)
_DISPOFF = const(0x28)
_DISPON = const(0x29)
_CASET = const(0x2A)
_RASET = const(0x2B)
_RAMWR = const(0x2C)
_MADCTL = const(0x36)
_COLMOD = const(0x3A)

_MIRRORED = const(0xC0)  # bits of MADCTL: both axes
_SWAPPED = const(0x20)

_COMMAND_GAP_MS = const(6)  # after a reset or a change of sleep
_SLEEP_GAP_MS = const(121)  # between one of those and the next


class St7789:
    """It starts asleep and dark. Its memory is noise until drawn, and is kept in sleep."""

    def __init__(
        self,
        spi: SPI,
        cs: int,
        dc: int,
        backlight: int,
        area: "tuple[int, int, int, int]",
        madctl: int,
        supply: "Callable[[bool], None] | None" = None,
    ) -> None:
        """`area` is the panel's x, y, width and height in memory, as `madctl` turns it.

        `supply` switches the panel's power, on a board that can. It must be on at the start.
        """
        self._supply = supply
        self._is_powered = True
        self._left, self._top, self.width, self.height = area
        self._spi = spi
        self._cs = Pin(cs, Pin.OUT, value=1)
        self._dc = Pin(dc, Pin.OUT, value=1)
        self._backlight = Pin(backlight, Pin.OUT, value=0)
        self._pwm: PWM | None = None
        self._madctl = madctl
        self._half = 0
        self._code = bytearray(1)
        self._span = bytearray(4)
        self._awake = False
        self._rows = 0  # as the controller has them
        self._reset()  # it may have been lit when the processor was reset

    def wake(self) -> None:
        """Make it ready to draw on. It stays dark until `brightness`."""
        if self._awake:
            return
        self._power(True)
        self._hold(False)
        self._change_sleep(_SLPOUT)
        # Set each time, so that a glitch on the supply affects one glance only.
        self._send(_COLMOD, b"\x55")
        self._send_order()
        for command in (_INVON, _NORON, _DISPON):
            self._send(command)

    def sleep(self, power_off: bool = False) -> None:
        """Go dark. With `power_off` the memory is lost, and the next `wake` takes 0.13 s more."""
        self.brightness(0)
        if self._awake:
            self._send(_DISPOFF)
            self._change_sleep(_SLPIN)
            self._hold(True)
        self._power(not power_off)

    def turn(self, half: int) -> None:
        """0 is the board's own way up, and 1 is upside down. Draw everything anew afterwards."""
        if half == self._half:
            return
        self._half = half
        columns, rows = (320, 240) if self._madctl & _SWAPPED else (240, 320)
        self._left = columns - self._left - self.width
        self._top = rows - self._top - self.height
        self._madctl ^= _MIRRORED
        if self._awake:
            self._send_order()

    def brightness(self, percent: int) -> None:
        duty = percent * 65535 // 100
        if self._pwm and duty:
            self._pwm.duty_u16(duty)
        elif duty:
            self._pwm = PWM(self._backlight, freq=1000, duty_u16=duty)
        elif self._pwm:
            # Light sleep would freeze the PWM at either level.
            self._pwm.deinit()
            self._pwm = None
            self._backlight.init(Pin.OUT, value=0)

    def blit(
        self, x: int, y: int, w: int, h: int, pixels: "bytes | bytearray | memoryview"
    ) -> None:
        """`pixels` is w * h words of RGB565, high byte first."""
        self._send_span(_CASET, self._left + x, w)
        if self._rows != y << 16 | h:
            self._rows = y << 16 | h
            self._send_span(_RASET, self._top + y, h)
        self._send(_RAMWR, pixels)

    def _power(self, on: bool) -> None:
        if not self._supply or on == self._is_powered:
            return
        self._is_powered = on
        if on:
            self._supply(True)
            self._reset()
        else:
            self._hold(False)
            self._cs(0)  # a high pin would feed the unpowered chip
            self._dc(0)
            self._hold(True)
            self._supply(False)

    def _reset(self) -> None:
        self._hold(False)  # a hold outlasts a reset of the processor
        self._cs(1)
        time.sleep_ms(_COMMAND_GAP_MS)
        self._change(_SWRESET)
        self._hold(True)

    def _hold(self, on: bool) -> None:
        """In the ESP32-S3's light sleep, a pin that is not held floats."""
        for pin in (self._cs, self._backlight):
            pin.init(hold=on)  # type: ignore[call-arg]

    def _change_sleep(self, command: int) -> None:
        since_ms = time.ticks_diff(time.ticks_ms(), self._changed_ms)
        if 0 <= since_ms < _SLEEP_GAP_MS:
            time.sleep_ms(_SLEEP_GAP_MS - since_ms)
        self._change(command)
        self._awake = command == _SLPOUT

    def _change(self, command: int) -> None:
        self._send(command)
        self._changed_ms = time.ticks_ms()
        time.sleep_ms(_COMMAND_GAP_MS)

    def _send_order(self) -> None:
        self._rows = 0
        self._send(_MADCTL, bytes((self._madctl,)))

    def _send_span(self, command: int, first: int, size: int) -> None:
        struct.pack_into(">HH", self._span, 0, first, first + size - 1)
        self._send(command, self._span)

    def _send(self, command: int, data: "bytes | bytearray | memoryview" = b"") -> None:
        self._code[0] = command
        self._cs(0)
        self._dc(0)
        self._spi.write(self._code)
        if data:
            self._dc(1)
            self._spi.write(data)
        self._cs(1)
