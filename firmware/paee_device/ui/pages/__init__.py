"""The ring of pages that the wearer turns through."""

from paee_device.native import const
from paee_device.records.fonts import BODY, ICONS, SMALL
from paee_device.ui import gestures, style
from paee_device.ui.screen import Screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.ui.screen import Route

_RING = const(("now", "day", "activities", "week", "wearer", "status"))


class Page(Screen):
    lit_ms = 10_000
    swipes = True
    place = 0  # in the ring
    sheet = 0  # of a page that has several

    def foot(self) -> int:
        """Where the body ends."""
        return self.canvas.height - (32 if self.has_touch else 5)

    def act(self, action: int) -> "Route | None":
        if action == gestures.SELECT:
            return self.select()
        step = -1 if action == gestures.PREVIOUS else 1
        return ("pages." + _RING[(self.place + step) % len(_RING)],)

    def select(self) -> "Route | None":
        self.sheet += 1
        return None

    def header(self, title: str, note: str = "") -> None:
        canvas = self.canvas
        baseline = self.head // 2 + 8
        canvas.text(4, baseline, title, BODY, style.WHITE)
        canvas.text(canvas.width - 4, baseline, note, SMALL, style.GREY, 2)
        canvas.show(self.head)

    def turn(self, rows: int, count: int) -> "tuple[int, str]":
        """The first row of this sheet, and a note of which sheet it is."""
        sheets = max(1, -(-rows // count))
        self.sheet %= sheets
        if sheets == 1:
            return 0, ""
        self.target(0, self.head, self.canvas.width, self.foot() - self.head, gestures.SELECT)
        return self.sheet * count, "%d/%d" % (self.sheet + 1, sheets)

    def footer(self) -> None:
        canvas, top = self.canvas, self.foot()
        if canvas.top < top:
            canvas.show(top)
        half = canvas.width // 2
        for place in range(len(_RING)):
            x = half + 16 * place - 8 * len(_RING) + 2
            rgb = style.WHITE if place == self.place else style.RULE
            canvas.box(x, top + (15 if self.has_touch else 3), 12, 2, rgb)
        if self.has_touch:
            canvas.text(16, top + 24, "<", ICONS, style.GREY)
            canvas.text(canvas.width - 16, top + 24, ">", ICONS, style.GREY, 2)
            self.target(0, top, half, 32, gestures.PREVIOUS)
            self.target(half, top, half, 32, gestures.NEXT)
        canvas.show(canvas.height)
