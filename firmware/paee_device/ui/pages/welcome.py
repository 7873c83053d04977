"""The first page of a unit that has no wearer yet."""

from paee_device.records import icons
from paee_device.records.activities import CYCLING, HOUSEHOLD, RUNNING, STAIRS_UP, WALKING
from paee_device.records.fonts import BODY, SMALL
from paee_device.records.palette import colour
from paee_device.ui import gestures, style
from paee_device.ui.canvas import CENTRE
from paee_device.ui.forms.first_run import FirstRun
from paee_device.ui.pages import Page

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.ui.screen import Route


class WelcomePage(Page):
    lit_ms = 20_000
    is_glanceable = False

    def select(self) -> "Route":
        return FirstRun(self.context)

    def draw(self) -> None:
        canvas, tall = self.canvas, self.is_tall
        middle = canvas.width // 2
        y = 44 if tall else 24
        for i, activity in enumerate((HOUSEHOLD, WALKING, STAIRS_UP, RUNNING, CYCLING)):
            canvas.icon(
                middle + 34 * (i - 2), y, icons.of_activity(activity), colour(activity), CENTRE
            )
        canvas.show(y + 4)
        y += 42 if tall else 27
        canvas.text(middle, y, "Welcome", BODY, style.WHITE, CENTRE)
        canvas.show(y + 5)
        y += 26 if tall else 21
        canvas.text(middle, y, "A few questions to begin", SMALL, style.GREY, CENTRE)
        canvas.show(y + 4)
        y += 26 if tall else 14
        height = 52 if tall else 36
        self.card(20, y, canvas.width - 40, height, style.ACCENT)
        text = "Start" if self.has_touch else "Side key to start"
        canvas.text(middle, y + height // 2 + 8, text, BODY, style.BLACK, CENTRE)
        self.target(0, y - 10, canvas.width, height + 20, gestures.SELECT)
        self.footer()
