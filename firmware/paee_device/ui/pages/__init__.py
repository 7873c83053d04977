"""The pages that the wearer turns through. ui/navigator.py has their order."""

from paee_device.records import icons
from paee_device.records.fonts import BODY, SMALL
from paee_device.ui import gestures, style
from paee_device.ui.canvas import RIGHT
from paee_device.ui.screen import NEXT_PAGE, PREVIOUS_PAGE, Screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.ui.screen import Context, Route


class Page(Screen):
    lit_ms = 10_000
    is_glanceable = swipes = True

    def __init__(self, context: "Context", place: int, pages: int) -> None:
        super().__init__(context)
        self._place = place  # in the ring
        self._pages = pages
        self._sheet = 0  # of a page that has several

    def foot(self) -> int:
        """Return where the body ends."""
        return self.canvas.height - (32 if self.has_touch else 5)

    def act(self, action: int) -> "Route":
        if action == gestures.SELECT:
            return self.select()
        return PREVIOUS_PAGE if action == gestures.PREVIOUS else NEXT_PAGE

    def select(self) -> "Route":
        self._sheet += 1
        return None

    def header(self, title: str, note: str = "") -> None:
        canvas = self.canvas
        baseline = self.head // 2 + 8
        canvas.text(4, baseline, title, BODY, style.WHITE)
        canvas.text(canvas.width - 4, baseline, note, SMALL, style.GREY, RIGHT)
        canvas.show(self.head)

    def paginate(self, rows: int, count: int) -> "tuple[int, str]":
        """Return the first row of this sheet, and a note of which sheet it is."""
        sheets = max(1, -(-rows // count))
        self._sheet %= sheets
        if sheets == 1:
            return 0, ""
        self.target(0, self.head, self.canvas.width, self.foot() - self.head, gestures.SELECT)
        return self._sheet * count, "%d/%d" % (self._sheet + 1, sheets)

    def footer(self) -> None:
        canvas, top = self.canvas, self.foot()
        if canvas.top < top:
            canvas.show(top)
        half = canvas.width // 2
        for place in range(self._pages):
            x = half + 16 * place - 8 * self._pages + 2
            rgb = style.WHITE if place == self._place else style.RULE
            canvas.box(x, top + (15 if self.has_touch else 3), 12, 2, rgb)
        if self.has_touch:
            canvas.icon(16, top + 24, icons.LEFT, style.GREY)
            canvas.icon(canvas.width - 16, top + 24, icons.RIGHT, style.GREY, RIGHT)
            self.target(0, top, half, 32, gestures.PREVIOUS)
            self.target(half, top, half, 32, gestures.NEXT)
        canvas.show(canvas.height)
