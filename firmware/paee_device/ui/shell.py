"""Lights the display when it is wanted, and keeps one screen in memory at a time."""

import sys
from time import ticks_add, ticks_diff, ticks_ms

from paee_device.native import const
from paee_device.records import faults
from paee_device.ui import gestures
from paee_device.ui.canvas import Canvas

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from paee_device.device import Device
    from paee_device.ui.screen import Route, Screen

_PACKAGE = const("paee_device.ui.")
_PAGES = const("paee_device.ui.pages")
_FORMS = const("paee_device.ui.forms")
_DARK_MS = const(60_000)
_REFRESH_MS = const(1000)


class Ui:
    def __init__(self, board: "Any", device: "Device") -> None:
        self._board = board
        self._device = device
        self.gestures = gestures.Gestures(board.controls)
        self.screen: Screen | None = None
        self.route: Route | None = ("pages.now",)  # where to go at the next poll
        self.passkey: int | None = None
        self._shown: tuple[object, ...] = ()
        self._used_at = self._refresh_at = ticks_ms()
        try:
            self.canvas: Canvas | None = Canvas(board.display, self.gestures.watch)
        except (OSError, ValueError):
            self.canvas = None

    def poll(self) -> int:
        device = self._device
        gesture = self.gestures.take()
        if gesture:
            try:
                self.act(gesture)
            except OSError:  # a setting could not be written; the measuring goes on
                device.status.set_fault(faults.FAULT_STORAGE, True)
                self.route = ("pages.status",)
        if device.pairing.passkey != self.passkey:
            self.passkey = device.pairing.passkey
            if device.pairing.passkey is not None:
                self.route = ("forms.pairing",)
        if self.route:
            self._used_at = ticks_ms()
        elif self.screen and ticks_diff(ticks_ms(), self._used_at) > self.screen.lit_ms:
            self._darken()
        wait_ms = self.refresh(gesture) if self.route or self.screen else _DARK_MS
        return min(wait_ms, self.gestures.wait_ms())

    def act(self, gesture: int) -> None:
        screen = self.screen
        self._used_at = ticks_ms()
        if self.gestures.keys:
            self._device.status.radio_wanted = True
        if gesture == gestures.HOLD:
            self._device.pairing.open()
            self.route = ("forms.pairing",)
        elif not screen:
            self.route = ("pages.now",)  # the first press only lights the display
        elif gesture in (gestures.TOUCH, gestures.TAP):
            action = screen.action_at(*self.gestures.at)
            if gesture == gestures.TOUCH and screen.swipes and action in (0, gestures.SELECT):
                self.gestures.follow()
            elif action:
                self.route = screen.act(action)
        else:
            self.route = screen.act(gesture)

    def refresh(self, gesture: int) -> int:
        device, display = self._device, self._board.display
        wait_ms = ticks_diff(self._refresh_at, ticks_ms())
        if not (gesture or self.route or wait_ms <= 0 or device.snapshot() != self._shown):
            return wait_ms
        is_turned = device.settings.right_wrist
        if not device.status.display_on or bool(is_turned) != bool(self.gestures.turned_in):
            self.gestures.turned_in = (display.width, display.height) if is_turned else None
            display.wake()
            display.turn(is_turned)
            if self.canvas:
                self.canvas.forget()
        self.route = self.route or (self.screen.instead() if self.screen else None)
        while self.route:
            self.screen = self._open(self.route if self.canvas else ("forms.typeless",))
            self.route = self.screen.instead()
        if self.screen:
            self.screen.refresh()
        display.brightness(device.settings.brightness_percent)
        device.status.display_on = True
        self._shown = device.snapshot()
        self._refresh_at = ticks_add(ticks_ms(), _REFRESH_MS)
        return _REFRESH_MS

    def _open(self, route: "Route") -> "Screen":
        self.screen = None
        name = _PACKAGE + route[0]
        if name not in sys.modules:
            _unload(name[: name.rfind(".")])
        __import__(name)
        return sys.modules[name].SCREEN(self._board, self._device, self.canvas, *route[1:])

    def _darken(self) -> None:
        self._board.display.sleep()
        self._device.status.display_on = False
        self.screen = None
        _unload("")


def _unload(kept: str) -> None:
    """Drop the code of every screen, but for the package that the next one lies in."""
    names = [name for name in sys.modules if name.startswith((_PAGES, _FORMS)) and name != kept]
    for name in sorted(names, reverse=True):
        del sys.modules[name]
        package, _, module = name.rpartition(".")
        delattr(sys.modules[package], module)
