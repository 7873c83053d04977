"""The screens that the wearer opens from a page, and comes back from."""

from paee_device.records import icons
from paee_device.records.fonts import SMALL
from paee_device.ui import gestures, style
from paee_device.ui.canvas import RIGHT
from paee_device.ui.screen import Screen


class Form(Screen):
    progress = ""  # "2 of 7", when it is one of several questions

    def header(self, title: str, note: str = "") -> None:
        canvas, x, y = self.canvas, 4, self.head // 2 + 8
        if self.has_touch:
            x += canvas.icon(2, y, icons.LEFT, style.ACCENT)
            self.target(0, 0, canvas.width // 2, self.head, gestures.BACK)
        right = canvas.width - 4
        right -= canvas.text(right, y, self.progress or note, SMALL, style.GREY, RIGHT)
        self.label(x, y, title, right - x - 4)
        canvas.show(self.head)

    def finish(self) -> None:
        """Show what is left of the display as black."""
        if self.canvas.top:
            self.canvas.show(self.canvas.height)
