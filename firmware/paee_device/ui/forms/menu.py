"""A list to pick from: by a cursor with keys, by sheets with touch."""

from paee_device.records.fonts import BODY, ICONS, SMALL
from paee_device.ui import gestures, style
from paee_device.ui.forms import Form

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.ui.screen import Route


class Menu(Form):
    title = ""
    count = 0  # with keys a last row, "Back", follows these
    cursor = 0
    _is_picked = False

    def row(self, index: int) -> "tuple[str, int, str, str | bool]":
        """Its icon and the colour of that, its name, and its value or whether it is ticked."""
        raise NotImplementedError

    def pick(self, index: int) -> "Route | None":
        raise NotImplementedError

    def acknowledge(self) -> None:
        """Mark the row at once, since what follows may wait for flash."""
        self._is_picked = True
        self.refresh()
        self._is_picked = False

    def act(self, action: int) -> "Route | None":
        if action >= gestures.FIRST_ITEM:
            self.cursor, action = action - gestures.FIRST_ITEM, gestures.SELECT
        if action == gestures.SELECT and self.cursor < self.count:
            self.acknowledge()
            return self.pick(self.cursor)
        if action in (gestures.SELECT, gestures.BACK):
            return self.leave()
        step = 1 if action == gestures.NEXT else -1
        if self.has_touch:
            self.cursor = (self.cursor // 4 + step) % -(-self.count // 4) * 4
        else:
            self.cursor = (self.cursor + step) % (self.count + 1)
        return None

    def draw(self) -> None:
        canvas = self.canvas
        rows = self.count + (not self.has_touch)
        foot = canvas.height - 32 * self.has_touch
        shown = 4 if self.is_tall else 3
        first = self.cursor // shown * shown
        self.header(self.title, "%d/%d" % (first // shown + 1, -(-rows // shown)))
        for index in range(first, min(first + shown, rows)):
            self.draw_row(index, (foot - self.head) // shown)
        if self.has_touch:
            if canvas.top < foot:
                canvas.show(foot)
            half = canvas.width // 2
            for x, mark, action in ((0, "+", gestures.PREVIOUS), (half, "-", gestures.NEXT)):
                canvas.text(x + half // 2, foot + 24, mark, ICONS, style.GREY, 1)
                self.target(x, foot, half, 32, action)
        self.finish()

    def finish(self) -> None:
        if self.canvas.top:
            self.canvas.show(self.canvas.height)

    def draw_row(self, index: int, pitch: int) -> None:
        canvas, top = self.canvas, self.canvas.top
        icon, rgb, name, value = (
            self.row(index) if index < self.count else ("<", style.GREY, "Back", "")
        )
        if index == self.cursor and not self.has_touch:
            self.card(0, top, canvas.width, pitch, style.ACCENT)
        if index == self.cursor or self.has_touch:
            is_picked = self._is_picked and index == self.cursor
            self.card(
                2, top + 2, canvas.width - 4, pitch - 4, style.RULE if is_picked else style.CARD
            )
        self.target(0, top, canvas.width, pitch, gestures.FIRST_ITEM + index)
        x, right, y = 10, canvas.width - 10, top + pitch // 2 + 8
        if icon:
            x += 5 + canvas.text(x, y, icon, ICONS, rgb)
        if isinstance(value, str):
            face = BODY if canvas.measure(name + value, BODY) < right - x - 12 else SMALL
            right -= canvas.text(right, y, value, face, style.ACCENT, 2)
        elif value:
            right -= canvas.text(right, y, "/", ICONS, style.ACCENT, 2)
        self.label(x, y, name, right - x - 4)
        canvas.show(top + pitch)
