"""The list of settings."""

from paee_device.native import const
from paee_device.ui import words
from paee_device.ui.forms.menu import Menu

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.ui.screen import Route

# The field, its name, and the two values of a switch.
_ROWS = const(
    (
        "goal_kcal|Daily goal",
        "kilojoules|Energy in|kcal|kJ",
        "total_energy|Show|Activity only|Total with rest",
        "brightness_percent|Brightness",
        "sex|Sex",
        "age_years|Age",
        "weight_dag|Weight",
        "height_mm|Height",
        "imperial|Units|Metric|Imperial",
        "right_wrist|Wrist|Left|Right",
        "pairing|Pair computer",
        "strap|Heart strap|Off|On",
        "stream_always|Stream always|Off|On",
        "reset|Reset",
    )
)


class Settings(Menu):
    title = "Settings"
    count = len(_ROWS)

    def start(self, field: str = "goal_kcal") -> None:
        self.cursor = [row.startswith(field) for row in _ROWS].index(True)

    def leave(self, step: int = -1) -> "Route":
        return ("pages.wearer",)

    def row(self, index: int) -> "tuple[str, int, str, str | bool]":
        device, settings = self.device, self.device.settings
        field, name, *values = _ROWS[index].split("|")
        if values:
            value = values[getattr(settings, field)]
        elif field == "goal_kcal":
            goal = words.energy(device, 1000 * settings.goal_kcal)
            value = words.grouped(goal) + " " + words.energy_unit(device)
        elif field == "brightness_percent":
            value = "%d%%" % settings.brightness_percent
        else:
            value = "" if field in ("pairing", "reset") else words.fact(device, field)
        return "", 0, name, value

    def pick(self, index: int) -> "Route | None":
        device = self.device
        field, _, *values = _ROWS[index].split("|")
        self.field = field
        if field == "pairing":
            device.pairing.open()
            return ("forms.pairing",)
        if field in ("stream_always", "reset"):
            return ("forms.question", field)
        if values:
            self.answer(1 - getattr(device.settings, field))
        elif field == "brightness_percent":
            self.answer(device.settings.brightness_percent // 20 % 5 * 20 + 20)
        elif not device.profile and field != "goal_kcal":
            return ("forms.question", "imperial", {})
        else:
            return ("forms.question" if field == "sex" else "forms.number", field)
        return None


SCREEN = Settings
