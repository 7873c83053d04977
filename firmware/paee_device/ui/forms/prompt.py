"""A few lines of text over two buttons."""

from paee_device.records.fonts import SMALL
from paee_device.ui import gestures, style
from paee_device.ui.forms import Form
from paee_device.ui.screen import CLOSE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from paee_device.ui.screen import Route


class Prompt(Form):
    title = ""
    answers = ("", "")
    cursor = 0  # the button that the side key presses
    text_rgb = style.WHITE

    def lines(self) -> "Sequence[str]":
        """Return up to three lines."""
        raise NotImplementedError

    def answer(self, index: int) -> "Route":
        raise NotImplementedError

    def act(self, action: int) -> "Route":
        if action == gestures.BACK:
            return CLOSE
        if action in (gestures.NEXT, gestures.PREVIOUS):
            self.cursor = 1 - self.cursor
            return None
        return self.answer(
            self.cursor if action == gestures.SELECT else action - gestures.FIRST_ITEM
        )

    def draw(self) -> None:
        canvas = self.canvas
        self.header(self.title)
        for line in self.lines():
            if self.is_tall:
                self.label(8, canvas.top + 32, line, canvas.width - 16, self.text_rgb)
            else:
                self.label(6, canvas.top + 18, line, canvas.width - 12, self.text_rgb, SMALL)
            canvas.show(canvas.top + (40 if self.is_tall else 22))
        height, half = 60 if self.is_tall else 40, canvas.width // 2
        canvas.show(canvas.height - height)
        for index, text in enumerate(self.answers):
            rgb = style.ACCENT if index == self.cursor else style.CARD
            self.button(
                index * half, canvas.top, half, height, text, gestures.FIRST_ITEM + index, rgb
            )
        canvas.show(canvas.height)
