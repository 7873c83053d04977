"""The lists of activities: one to choose what is logged, and one to start a workout."""

from paee_device.records import activities, icons
from paee_device.records.activities import AUTOMATIC
from paee_device.records.palette import colour
from paee_device.ui import words
from paee_device.ui.forms.menu import Menu, MenuRow
from paee_device.ui.screen import HOME

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.ui.screen import Context, Route

_USUAL = (activities.WALKING, activities.RUNNING, activities.CYCLING)


class ActivityMenu(Menu):
    def __init__(self, context: "Context") -> None:
        super().__init__(context)
        params = self.device.params
        known = [row.activity for row in params.rows] if params else range(len(activities.NAMES))
        self._rows = [self._row(each) for each in sorted(known, key=_rank) if self.offers(each)]

    def is_obsolete(self) -> bool:
        return self.device.workout.is_active  # a host has started one

    def rows(self) -> "list[MenuRow]":
        return self._rows

    def offers(self, activity: int) -> bool:
        return True

    def take(self, activity: int) -> "Route":
        raise NotImplementedError

    def is_ticked(self, activity: int) -> bool:
        return False

    def _row(self, activity: int) -> MenuRow:
        return MenuRow(
            words.name(self.device, activity),
            lambda: self.take(activity),
            icon=icons.of_activity(activity),
            icon_rgb=colour(activity),
            is_ticked=self.is_ticked(activity),
        )


class ChoiceMenu(ActivityMenu):
    title = "Activity"

    def rows(self) -> "list[MenuRow]":
        is_ticked = self.is_ticked(AUTOMATIC)
        first = MenuRow(
            "Automatic", lambda: self.take(AUTOMATIC), "", icons.AUTOMATIC, is_ticked=is_ticked
        )
        return [first] + self._rows

    def is_ticked(self, activity: int) -> bool:
        return activity == self.device.choice.activity

    def take(self, activity: int) -> "Route":
        self.device.choose(activity, on_unit=True)
        return HOME


class StartMenu(ActivityMenu):
    title = "Start"

    def offers(self, activity: int) -> bool:
        return not activities.is_idle(activity)

    def take(self, activity: int) -> "Route":
        self.device.start_workout(activity)
        return HOME


def _rank(activity: int) -> "tuple[int, int]":
    """The usual workouts come first, then what is never recognised, and rest comes last."""
    if activities.is_idle(activity):
        return 4, -activity
    if activity in _USUAL:
        return 0, activity
    if activity >= activities.FIRST_CUSTOM:
        return 1, activity
    return 2 if activity >= activities.FIRST_SPORT else 3, activity
