"""A page with a scale at its left and labels beneath."""

from paee_device.records.fonts import SMALL
from paee_device.ui import style
from paee_device.ui.canvas import RIGHT
from paee_device.ui.pages import Page


class Chart(Page):
    def scale(self, highest: int, left: int, base: int) -> "tuple[int, int]":
        """Draw a scale that reaches `highest`. Return its top value and its height."""
        canvas = self.canvas
        half = _round_up(max(1, (highest + 1) // 2))
        height = (base - self.head - 10) // 2 * 2
        for step in range(3):
            y = base - step * height // 2
            canvas.box(left, y, canvas.width - 4 - left, 1, style.RULE)
            if step:
                canvas.text(left - 4, y + 6, _short(step * half), SMALL, style.GREY, RIGHT)
        return 2 * half, height


def _round_up(value: int) -> int:
    power = 1
    while value > 10 * power:
        power *= 10
    return min(step * power for step in (1, 2, 3, 4, 5, 6, 8, 10) if step * power >= value)


def _short(value: int) -> str:
    if value < 1000:
        return str(value)
    thousands, hundreds = divmod(value // 100, 10)
    return "%d.%dk" % (thousands, hundreds) if hundreds else "%dk" % thousands
