"""The page that shows who the unit is set for, and leads to the settings."""

from paee_device.records.fonts import BODY, SMALL
from paee_device.ui import gestures, style, words
from paee_device.ui.pages import Page

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.ui.screen import Route


class Wearer(Page):
    place = 4

    def select(self) -> "Route | None":
        return ("forms.settings",)

    def draw(self) -> None:
        canvas, tall = self.canvas, self.is_tall
        self.header("Settings")
        for row in (("sex", "age_years"), ("weight_dag", "height_mm")):
            y = canvas.top + (46 if tall else 25)
            for x, field in zip((8, canvas.width // 2 + 4), row):
                text = words.fact(self.device, field)
                if tall:
                    canvas.text(
                        x, y - 24, field[0].upper() + field.split("_")[0][1:], SMALL, style.GREY
                    )
                elif field == "age_years" and self.device.profile:
                    text += " years"
                canvas.text(x, y, text, BODY, style.WHITE)
            canvas.show(y + 6)
        y, height = canvas.top + (14 if tall else 5), 48 if tall else 34
        self.card(4, y, canvas.width - 8, height)
        text = "Change" if self.has_touch else "Side key to change"
        canvas.text(canvas.width // 2, y + height // 2 + 8, text, BODY, style.ACCENT, 1)
        self.target(0, y, canvas.width, height, gestures.SELECT)
        self.footer()


SCREEN = Wearer
