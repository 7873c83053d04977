"""Lists to pick from: with keys by a cursor, and with touch by sheets."""

from paee_device.records import icons
from paee_device.records.fonts import BODY, SMALL
from paee_device.ui import gestures, style
from paee_device.ui.canvas import CENTRE, RIGHT
from paee_device.ui.forms import Form
from paee_device.ui.screen import CLOSE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from paee_device.ui.screen import Context, Route


class MenuRow:
    def __init__(
        self,
        name: str,
        pick: "Callable[[], Route]",
        value: str = "",
        icon: "icons.Icon | None" = None,
        icon_rgb: int = style.WHITE,
        is_ticked: bool = False,
    ) -> None:
        self.name = name
        self.pick = pick
        self.value = value
        self.icon = icon
        self.icon_rgb = icon_rgb
        self.is_ticked = is_ticked


_BACK = MenuRow("Back", lambda: CLOSE, icon=icons.LEFT, icon_rgb=style.GREY)


class Menu(Form):
    title = ""
    cursor = 0
    _is_picked = False

    def rows(self) -> "list[MenuRow]":
        raise NotImplementedError

    def act(self, action: int) -> "Route":
        rows = self._all_rows()
        if action >= gestures.FIRST_ITEM:
            self.cursor, action = action - gestures.FIRST_ITEM, gestures.SELECT
        if action == gestures.BACK:
            return CLOSE
        if action == gestures.SELECT:
            self._is_picked = True
            self.refresh()  # at once, since what follows may wait for flash
            self._is_picked = False
            return rows[min(self.cursor, len(rows) - 1)].pick()
        step = 1 if action == gestures.NEXT else -1
        if self.has_touch:
            self.cursor = (self.cursor // 4 + step) % -(-len(rows) // 4) * 4
        else:
            self.cursor = (self.cursor + step) % len(rows)
        return None

    def draw(self) -> None:
        canvas, rows = self.canvas, self._all_rows()
        foot = canvas.height - 32 * self.has_touch
        shown = 4 if self.is_tall else 3
        first, sheets = self.cursor // shown * shown, -(-len(rows) // shown)
        self.header(self.title, "%d/%d" % (first // shown + 1, sheets) if sheets > 1 else "")
        for index in range(first, min(first + shown, len(rows))):
            self._draw_row(index, rows[index], (foot - self.head) // shown)
        if self.has_touch and sheets > 1:
            if canvas.top < foot:
                canvas.show(foot)
            half = canvas.width // 2
            for x, icon, action in (
                (0, icons.UP, gestures.PREVIOUS),
                (half, icons.DOWN, gestures.NEXT),
            ):
                canvas.icon(x + half // 2, foot + 24, icon, style.GREY, CENTRE)
                self.target(x, foot, half, 32, action)
        self.finish()

    def _all_rows(self) -> "list[MenuRow]":
        return self.rows() if self.has_touch else self.rows() + [_BACK]

    def _draw_row(self, index: int, row: MenuRow, pitch: int) -> None:
        canvas, top = self.canvas, self.canvas.top
        if index == self.cursor and not self.has_touch:
            self.card(0, top, canvas.width, pitch, style.ACCENT)
        if index == self.cursor or self.has_touch:
            rgb = style.RULE if self._is_picked and index == self.cursor else style.CARD
            self.card(2, top + 2, canvas.width - 4, pitch - 4, rgb)
        self.target(0, top, canvas.width, pitch, gestures.FIRST_ITEM + index)
        x, right, y = 10, canvas.width - 10, top + pitch // 2 + 8
        if row.icon:
            x += 5 + canvas.icon(x, y, row.icon, row.icon_rgb)
        if row.is_ticked:
            right -= canvas.icon(right, y, icons.TICK, style.ACCENT, RIGHT)
        font = BODY if canvas.measure(row.name + row.value, BODY) < right - x - 12 else SMALL
        right -= canvas.text(right, y, row.value, font, style.ACCENT, RIGHT)
        self.label(x, y, row.name, right - x - 4)
        canvas.show(top + pitch)


class Question(Menu):
    """A question with two answers. `present` is the one to tick, if there is one yet."""

    def __init__(
        self,
        context: "Context",
        title: str,
        note: str,
        answers: "Sequence[str]",
        present: "int | None",
        on_answer: "Callable[[int], object]",
    ) -> None:
        super().__init__(context)
        self.title = title
        self.cursor = present or 0
        self._note = note
        self._answers = answers
        self._present = present
        self._on_answer = on_answer

    def rows(self) -> "list[MenuRow]":
        return [self._row(0), self._row(1)]

    def draw(self) -> None:
        canvas, rows = self.canvas, self._all_rows()
        self.header(self.title)
        y = self.head + (26 if self.is_tall else 19)
        canvas.text(6, y, self._note, SMALL, style.GREY)
        canvas.show(y + (18 if self.is_tall else 9))
        for index in (1, 2) if self.cursor == 2 else (0, 1):  # with keys, Back scrolls into view
            self._draw_row(index, rows[index], 68 if self.is_tall else 38)
        self.finish()

    def _row(self, answer: int) -> MenuRow:
        def pick() -> "Route":
            self._on_answer(answer)
            return CLOSE

        return MenuRow(self._answers[answer], pick, is_ticked=answer == self._present)
