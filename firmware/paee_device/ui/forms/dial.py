"""A value that is set on two or three wheels."""

from paee_device.native import const
from paee_device.records.fonts import BODY, MEDIUM, SMALL
from paee_device.ui import gestures, style
from paee_device.ui.canvas import CENTRE
from paee_device.ui.forms import Form
from paee_device.ui.screen import CLOSE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from paee_device.ui.screen import Route

_BUTTON_PX = const(44)
_DONE = const(32)  # the actions from FIRST_ITEM are each wheel's up and down


class Dial(Form):
    title = ""
    steps: "Sequence[str]" = ()  # what each wheel's buttons say, after + or -
    font = MEDIUM
    _wheel = 0  # the one that the keys turn; past the last once the answer is given

    def wheels(self) -> "list[tuple[str, str]]":
        """Return what each wheel shows, and the grey text that follows it."""
        raise NotImplementedError

    def turn(self, wheel: int, direction: int) -> None:
        raise NotImplementedError

    def confirm(self) -> None:
        raise NotImplementedError

    def act(self, action: int) -> "Route":
        if action == gestures.BACK:
            return CLOSE
        if action in (gestures.SELECT, _DONE):
            self._wheel = len(self.steps) if action == _DONE else self._wheel + 1
            if self._wheel < len(self.steps):
                return None
            self.refresh()  # at once, since flash takes a while
            self.confirm()
            return CLOSE
        is_down = int(action == gestures.PREVIOUS)
        if action >= gestures.FIRST_ITEM:
            self._wheel, is_down = divmod(action - gestures.FIRST_ITEM, 2)
        self.turn(self._wheel, -1 if is_down else 1)
        return None

    def draw(self) -> None:
        canvas = self.canvas
        self.header(self.title)
        self._draw_buttons(0)
        self._draw_value(self.head + (98 if self.is_tall else 56))
        self._draw_buttons(1)
        if self.has_touch:
            rgb = style.WHITE if self._wheel == len(self.steps) else style.ACCENT
            self.button(0, canvas.top + 2, canvas.width, _BUTTON_PX, "Done", _DONE, rgb)
        else:
            hint = "Front +    Power -    Side OK"
            canvas.text(canvas.width // 2, canvas.height - 10, hint, SMALL, style.GREY, CENTRE)
        canvas.show(canvas.height)

    def _draw_value(self, baseline: int) -> None:
        canvas, wheels = self.canvas, self.wheels()
        y = baseline if self.font == MEDIUM else baseline - 12
        widths = [canvas.measure(text, self.font) for text, _ in wheels]
        x = canvas.width - sum(widths)
        x = (x - sum(4 + canvas.measure(after, BODY) for _, after in wheels if after)) // 2
        for wheel, (text, after) in enumerate(wheels):
            is_active = not self.has_touch and wheel == self._wheel
            canvas.text(x, y, text, self.font, style.ACCENT if is_active else style.WHITE)
            canvas.box(x, y + 6, widths[wheel] * is_active, 3, style.ACCENT)
            x += widths[wheel]
            if after:
                x += 4 + canvas.text(x + 4, y, after, BODY, style.GREY)
        canvas.show(baseline + 14)

    def _draw_buttons(self, is_down: int) -> None:
        if not self.has_touch:
            return
        top, width = self.canvas.top, self.canvas.width // len(self.steps)
        for wheel, step in enumerate(self.steps):
            action = gestures.FIRST_ITEM + 2 * wheel + is_down
            text = "+-"[is_down] + step
            self.button(wheel * width, top, width, _BUTTON_PX, text, action, style.CARD)
        self.canvas.show(top + _BUTTON_PX)
