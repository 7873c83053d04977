"""The wearer's choice of activity."""

from paee_device.records import activities
from paee_device.records.palette import colour
from paee_device.ui import style, words
from paee_device.ui.forms.menu import Menu

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.ui.screen import Route


class Choose(Menu):
    title = "Activity"

    def start(self) -> None:
        params = self.device.params
        known = [row.activity for row in params.rows] if params else range(len(activities.NAMES))
        self.order = bytes([activities.AUTOMATIC] + sorted(known, key=_likelihood))
        self.count = len(self.order)

    def row(self, index: int) -> "tuple[str, int, str, str | bool]":
        activity = self.order[index]
        name = words.name(self.device, activity) if index else "Automatic"
        rgb = colour(activity) if index else style.WHITE
        return words.icon(activity), rgb, name, activity == self.device.choice.activity

    def pick(self, index: int) -> "Route | None":
        self.device.choose(self.order[index], on_unit=True)
        return self.leave()

    def leave(self, step: int = -1) -> "Route":
        return ("pages.now",)


def _likelihood(activity: int) -> int:
    """The usual workouts, then what only a choice can give, and rest at the end."""
    if activity >= activities.FIRST_CUSTOM:
        return activity - 256
    if activity in (activities.WALKING, activities.RUNNING, activities.CYCLING):
        return activity - 512
    return 256 - activity if activities.is_idle(activity) else activity


SCREEN = Choose
