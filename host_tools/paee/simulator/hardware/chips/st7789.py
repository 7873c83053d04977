"""Sitronix ST7789V behind an IPS panel that shows part of its 240 x 320 memory."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from paee.simulator.hardware.chips.chip import Chip, ChipContext

_SWRESET, _SLPIN, _SLPOUT, _NORON = 0x01, 0x10, 0x11, 0x13
_INVOFF, _INVON, _DISPOFF, _DISPON = 0x20, 0x21, 0x28, 0x29
_CASET, _RASET, _RAMWR, _MADCTL, _COLMOD = 0x2A, 0x2B, 0x2C, 0x36, 0x3A
_PARAMETERS = {_CASET: 4, _RASET: 4, _MADCTL: 1, _COLMOD: 1}
_MY, _MX, _MV, _BGR = 0x80, 0x40, 0x20, 0x08

_COLUMNS, _ROWS = 240, 320
_COMMAND_GAP_US = 5_000  # after a reset, and after going into or out of sleep
_SLEEP_GAP_US = 120_000  # between those and the next change of sleep
_AWAKE_MA = 6.0  # of the display's figure: the controller alone, with the backlight off
_USUAL_BRIGHTNESS = 0.6  # the default, for which a board's `lit_ma` stands


class St7789(Chip):
    def __init__(self, context: ChipContext, wiring: dict[str, Any]) -> None:
        super().__init__(context)
        self.wiring = wiring
        self.pixels_written = 0
        self.is_turned = False  # the last pixels were drawn upside down
        self._backlight_supplied = False
        self._noise = context.random.integers(0, 1 << 16, (_ROWS, _COLUMNS), np.uint16)
        context.gpio.drive(wiring["cs"], 1)
        context.gpio.must_not_float |= {wiring["cs"], wiring["backlight"]}
        context.gpio.watch(wiring["backlight"], self._draw)
        if "reset" in wiring:
            context.gpio.watch(wiring["reset"], self._reset)
        self.restart()

    @property
    def brightness(self) -> float:
        return self.context.gpio.duty(self.wiring["backlight"]) * self._backlight_supplied

    @property
    def lit(self) -> bool:
        return self.powered and self._on and not self._asleep and self.brightness > 0

    def supply_backlight(self, on: bool) -> None:
        self._backlight_supplied = on
        self._draw()

    def restart(self) -> None:
        self._memory = self._noise.copy()
        self._reset()

    def picture(self) -> NDArray[np.uint8]:
        """What the wearer sees, the right way up, at full brightness. Black while it is dark."""
        x, y, width, height = self.wiring["glass"]
        # The glass inverts, so true colours need INVON.
        words = self._memory[y : y + height, x : x + width] ^ (0 if self._inverted else 0xFFFF)
        channels = [(words >> 11, 31), (words >> 5 & 63, 63), (words & 31, 31)]
        rgb = np.stack([(value * 255 + top // 2) // top for value, top in channels], axis=-1)
        if self._madctl & _BGR:
            rgb = rgb[..., ::-1]
        return np.rot90(rgb * self.lit, self.wiring["quarter_turns"]).astype(np.uint8)

    def receive(self, data: bytes) -> None:
        gpio = self.context.gpio
        if gpio.level(self.wiring["cs"]):
            return
        if not self.powered:
            # The firmware cannot know that a supply has failed.
            return
        if "reset" in self.wiring and not gpio.level(self.wiring["reset"]):
            self.refuse("it gets a command while held in reset")
        if not gpio.level(self.wiring["dc"]):
            for command in data:
                self._begin(command)
        elif self._command == _RAMWR:
            self._write_pixels(data)
        else:
            self._take_parameters(data)

    def _reset(self) -> None:
        self._asleep, self._on, self._inverted = True, False, False
        self._madctl, self._colmod = 0, 0x66
        self._spans = {_CASET: (0, _COLUMNS - 1), _RASET: (0, _ROWS - 1)}
        self._command, self._pending, self._cursor = 0, b"", 0
        self._changed_us = self.now_us
        self._draw()

    def _begin(self, command: int) -> None:
        if self.now_us < self._changed_us + _COMMAND_GAP_US:
            self.refuse(f"command {command:#04x} comes within 5 ms of a reset or a change of sleep")
        self._command, self._pending, self._cursor = command, b"", 0
        if command == _SWRESET:
            self._reset()
        elif command in (_SLPIN, _SLPOUT):
            if self.now_us < self._changed_us + _SLEEP_GAP_US:
                self.refuse("sleep changes within 120 ms of a reset or of its last change")
            self._asleep, self._changed_us = command == _SLPIN, self.now_us
            self._draw()
        elif command in (_INVOFF, _INVON):
            self._inverted = command == _INVON
        elif command in (_DISPOFF, _DISPON):
            self._on = command == _DISPON
        elif command not in (*_PARAMETERS, _RAMWR, _NORON):
            self.refuse(f"command {command:#04x} is not modelled")

    def _take_parameters(self, data: bytes) -> None:
        self._pending += data
        wanted = _PARAMETERS.get(self._command, 0)
        if len(self._pending) > wanted:
            self.refuse(f"command {self._command:#04x} takes {wanted} bytes")
        if len(self._pending) < wanted:
            return
        if self._command == _MADCTL:
            self._madctl = self._pending[0]
        elif self._command == _COLMOD:
            self._colmod = self._pending[0]
        else:
            ends = int.from_bytes(self._pending[:2]), int.from_bytes(self._pending[2:])
            self._spans[self._command] = ends

    def _write_pixels(self, data: bytes) -> None:
        self.is_turned = bool(self._madctl & _MY) != (self.wiring["quarter_turns"] % 4 >= 2)
        if self._colmod & 0x07 != 0x05:
            self.refuse("pixels are sent without 16-bit colour selected")
        data = self._pending + data
        words = np.frombuffer(data, ">u2", len(data) // 2)
        self._pending = data[2 * len(words) :]
        window = self._window()
        if self._cursor + len(words) > window.size:
            self.refuse("more pixels are sent than the window holds")
        window.flat[self._cursor : self._cursor + len(words)] = words
        self._cursor += len(words)
        self.pixels_written += len(words)

    def _window(self) -> NDArray[np.uint16]:
        """The addressed part of the memory, as a view in the order of writing."""
        view = self._memory[:: -1 if self._madctl & _MY else 1, :: -1 if self._madctl & _MX else 1]
        if self._madctl & _MV:
            view = view.T
        (left, right), (top, bottom) = self._spans[_CASET], self._spans[_RASET]
        if not (left <= right < view.shape[1] and top <= bottom < view.shape[0]):
            self.refuse(f"columns {left}-{right}, rows {top}-{bottom} are outside the memory")
        return view[top : bottom + 1, left : right + 1]

    def _draw(self) -> None:
        controller_ma = _AWAKE_MA * (self.powered and not self._asleep)
        backlight_ma = (self.wiring["lit_ma"] - _AWAKE_MA) * self.brightness / _USUAL_BRIGHTNESS
        self.context.charge.draw("display", controller_ma + backlight_ma)
