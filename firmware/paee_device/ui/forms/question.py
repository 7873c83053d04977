"""A question with two answers."""

from paee_device.records.fonts import SMALL
from paee_device.ui import style
from paee_device.ui.forms.menu import Menu

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.ui.screen import Route


class Question(Menu):
    count = 2

    def start(self, field: str, draft: "dict[str, int] | None" = None) -> None:
        self.field, self.draft = field, draft
        device = self.device
        if field == "imperial":
            text = "Units|Metric|Imperial|kg and cm, or lb and ft?"
        elif field == "sex":
            text = "Sex|Female|Male|Energy is worked out by sex."
        elif field == "reset":
            text = "Reset|Cancel|Erase all|Erases history and profile."
        else:
            usual, streaming = self.board.BATTERY_HOURS
            text = "Stream always|Off|On|Battery lasts %d h, not %d h." % (streaming, usual)
        self.title, *self._answers, self.note = text.split("|")
        self._present = getattr(device.profile if field == "sex" else device.settings, field, None)
        self.cursor = self._present or 0

    def row(self, index: int) -> "tuple[str, int, str, str | bool]":
        return "", 0, self._answers[index], self.draft is None and index == self._present

    def pick(self, index: int) -> "Route | None":
        if self.field != "reset":
            return self.answer(index)
        if not index:
            return self.leave()
        self.device.reset()
        return ("pages.now",)

    def draw(self) -> None:
        canvas = self.canvas
        self.header(self.title)
        y = self.head + (26 if self.is_tall else 19)
        is_grave = self.field in ("reset", "stream_always")
        canvas.text(6, y, self.note, SMALL, style.WARNING if is_grave else style.GREY)
        canvas.show(y + (18 if self.is_tall else 9))
        # With keys, "Back" scrolls into view.
        for index in (1, 2) if self.cursor == 2 else (0, 1):
            self.draw_row(index, 68 if self.is_tall else 38)
        self.finish()


SCREEN = Question
