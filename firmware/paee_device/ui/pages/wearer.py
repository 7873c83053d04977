"""The page that shows who the unit is set for, and leads to the settings."""

from paee_device.records.fonts import BODY, SMALL
from paee_device.ui import gestures, style, words
from paee_device.ui.canvas import CENTRE
from paee_device.ui.forms.settings import SettingsMenu
from paee_device.ui.pages import Page

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.ui.screen import Route


class WearerPage(Page):
    def select(self) -> "Route":
        return SettingsMenu(self.context)

    def draw(self) -> None:
        canvas, tall, values = self.canvas, self.is_tall, self._values()
        self.header("Settings")
        for i, name in enumerate(("Sex", "Age", "Weight", "Height")):
            x, y = 8 + i % 2 * (canvas.width // 2 - 4), canvas.top + (46 if tall else 25)
            if tall:
                canvas.text(x, y - 24, name, SMALL, style.GREY)
            canvas.text(x, y, values[i], BODY, style.WHITE)
            if i % 2:
                canvas.show(y + 6)
        y, height = canvas.top + (14 if tall else 5), 48 if tall else 34
        self.card(4, y, canvas.width - 8, height)
        text = "Change" if self.has_touch else "Side key to change"
        canvas.text(canvas.width // 2, y + height // 2 + 8, text, BODY, style.ACCENT, CENTRE)
        self.target(0, y, canvas.width, height, gestures.SELECT)
        self.footer()

    def _values(self) -> "list[str]":
        device, profile = self.device, self.device.profile
        if not profile:
            return [words.UNKNOWN] * 4
        return [
            words.SEXES[profile.sex],
            "%d years" % profile.age_years,
            words.weight(device, profile.weight_dag),
            words.height(device, profile.height_mm),
        ]
