"""The first page of a unit that has no wearer yet."""

from paee_device.records.activities import CYCLING, HOUSEHOLD, RUNNING, STAIRS_UP, WALKING
from paee_device.records.fonts import BODY, ICONS, SMALL
from paee_device.records.palette import colour
from paee_device.ui import gestures, style, words
from paee_device.ui.pages import Page

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.ui.screen import Route


class Welcome(Page):
    lit_ms = 20_000

    def instead(self) -> "Route | None":
        return ("pages.now",) if self.device.profile else None

    def select(self) -> "Route | None":
        return ("forms.question", "imperial", {})

    def draw(self) -> None:
        canvas, tall = self.canvas, self.is_tall
        middle = canvas.width // 2
        y = 44 if tall else 24
        for i, activity in enumerate((HOUSEHOLD, WALKING, STAIRS_UP, RUNNING, CYCLING)):
            canvas.text(middle + 34 * (i - 2), y, words.icon(activity), ICONS, colour(activity), 1)
        canvas.show(y + 4)
        y += 42 if tall else 27
        canvas.text(middle, y, "Welcome", BODY, style.WHITE, 1)
        canvas.show(y + 5)
        y += 26 if tall else 21
        canvas.text(middle, y, "Five questions to begin", SMALL, style.GREY, 1)
        canvas.show(y + 4)
        y += 26 if tall else 14
        height = 52 if tall else 36
        self.card(20, y, canvas.width - 40, height, style.ACCENT)
        text = "Start" if self.has_touch else "Side key to start"
        canvas.text(middle, y + height // 2 + 8, text, BODY, style.BLACK, 1)
        self.target(0, y - 10, canvas.width, height + 20, gestures.SELECT)
        self.footer()


SCREEN = Welcome
