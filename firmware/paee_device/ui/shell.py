"""Lights the display when it is wanted, and passes the wearer's gestures to the screen on show."""

from time import ticks_add, ticks_diff, ticks_ms

from paee_device import trace
from paee_device.native import const
from paee_device.ui import gestures, missing_font, screen
from paee_device.ui.canvas import Canvas
from paee_device.ui.forms.notices import DoubtForm, UpdateForm
from paee_device.ui.forms.pairing import PairingForm
from paee_device.ui.navigator import Navigator

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.device import Device
    from paee_device.interfaces import Board

_DARK_MS = const(60_000)
_REFRESH_MS = const(1000)
_GLANCE_MS = const(5000)  # lit time of a page that the wearer only looks at
_DIMMED_MS = const(2000)  # before the display goes dark
_DOUBLE_TAP_MS = const(500)
_CONFIRMING = (gestures.SELECT, gestures.TOUCH, gestures.TAP)


class Ui:
    def __init__(self, board: "Board", device: "Device") -> None:
        self._display = board.display
        self._device = device
        self._gestures = gestures.Gestures(board.controls)
        self._shown: tuple[object, ...] = ()
        self._passkey: int | None = None
        self._is_asking = False
        self._is_wanted = True  # the display is lit at boot
        self._is_glance = False  # no gesture has reached a screen since the display was lit
        self._is_powered_off = False
        self._is_new_screen = False  # a confirming gesture has just led to another screen
        self._lit_ms = screen.Screen.lit_ms
        self._used_at = self._refresh_at = ticks_ms()
        self._navigator: Navigator | None = None
        try:
            canvas = Canvas(board.display, self._gestures.watch)
        except (OSError, ValueError) as error:
            trace.note("read the fonts", error)
        else:
            self._navigator = Navigator(screen.Context(board, device, canvas))

    def poll(self) -> int:
        gesture = self._gestures.take()
        if gesture and not self._is_double_tap(gesture):
            self._handle(gesture)
        self._show_requests()
        if self._is_wanted and ticks_diff(ticks_ms(), self._used_at) > self._lit_ms:
            self._darken()
        elif not self._is_wanted and self._is_powered_off != bool(
            self._device.settings.battery_saver
        ):
            self._darken()  # a host has changed the setting
        wait_ms = self._refresh(bool(gesture)) if self._is_wanted else _DARK_MS
        if self._is_wanted:
            wait_ms = min(wait_ms, self._lit_ms + 1 - ticks_diff(ticks_ms(), self._used_at))
        return min(wait_ms, self._gestures.wait_ms())

    def _is_double_tap(self, gesture: int) -> bool:
        """The second of two quick taps was meant for the screen that the first one closed."""
        is_soon = ticks_diff(ticks_ms(), self._used_at) < _DOUBLE_TAP_MS
        return self._is_new_screen and is_soon and gesture in _CONFIRMING

    def _handle(self, gesture: int) -> None:
        navigator, was_lit = self._navigator, self._is_wanted
        self._light()
        self._is_glance = not was_lit or gesture == gestures.HOLD
        if gesture == gestures.HOLD:
            # A paired host that is connected needs no window, so this must be for a new one.
            self._device.pairing.open(for_new_host=self._device.status.host_connected)
            if navigator:
                navigator.interrupt(PairingForm(navigator.context))
        elif navigator and not was_lit:  # the first press only lights the display
            if self._device.recorder.doubts_choice:
                navigator.interrupt(DoubtForm(navigator.context))
        elif navigator:
            top = navigator.top()
            action = self._action(top, gesture)
            route = top.act(action) if action else None
            navigator.go(route)
            turns_page = route is screen.NEXT_PAGE or route is screen.PREVIOUS_PAGE
            self._is_new_screen = gesture in _CONFIRMING and bool(route) and not turns_page

    def _action(self, top: screen.Screen, gesture: int) -> int:
        if gesture not in (gestures.TOUCH, gestures.TAP):
            return gesture
        action = top.action_at(*self._gestures.at)
        if gesture == gestures.TOUCH and top.swipes and action in (0, gestures.SELECT):
            self._gestures.follow()
            return 0
        return action

    def _show_requests(self) -> None:
        """Light the display for a new passkey, and for an update that waits for consent."""
        navigator = self._navigator
        passkey, is_asking = self._device.pairing.passkey, self._device.update.is_asking
        if passkey is not None and passkey != self._passkey:
            self._light()
            if navigator:
                navigator.interrupt(PairingForm(navigator.context))
        if is_asking and not self._is_asking and navigator:
            self._light()
            navigator.interrupt(UpdateForm(navigator.context))
        self._passkey, self._is_asking = passkey, is_asking

    def _light(self) -> None:
        self._is_wanted, self._is_new_screen = True, False
        self._used_at = self._refresh_at = ticks_ms()

    def _darken(self) -> None:
        self._is_powered_off = bool(self._device.settings.battery_saver)
        self._display.sleep(self._is_powered_off)
        self._device.status.display_on = self._is_wanted = self._is_new_screen = False
        if self._navigator:
            self._navigator.leave()

    def _refresh(self, has_gesture: bool) -> int:
        device, display, navigator = self._device, self._display, self._navigator
        wait_ms = ticks_diff(self._refresh_at, ticks_ms())
        if wait_ms > 0 and not has_gesture and device.snapshot() == self._shown:
            return wait_ms
        is_turned = device.settings.right_wrist
        if not device.status.display_on or bool(is_turned) != bool(self._gestures.turned_in):
            self._gestures.turned_in = (display.width, display.height) if is_turned else None
            display.wake()
            display.turn(is_turned)
            if navigator:
                navigator.context.canvas.forget()
        if navigator:
            top = navigator.top()
            top.refresh()
            self._lit_ms = _GLANCE_MS if self._is_glance and top.is_glanceable else top.lit_ms
        else:
            missing_font.draw(display, device.pairing.passkey)
        if has_gesture and self._is_new_screen:
            self._gestures.discard(_CONFIRMING)  # made before the new screen could be seen
        is_dimmed = ticks_diff(ticks_ms(), self._used_at) > self._lit_ms - _DIMMED_MS
        display.brightness(device.settings.brightness_percent // (4 if is_dimmed else 1))
        device.status.display_on = True
        self._shown = device.snapshot()
        self._refresh_at = ticks_add(ticks_ms(), _REFRESH_MS)
        return _REFRESH_MS
