"""The forms of a workout: its pause, its summary, and the list of the latest."""

from paee_device.records import icons
from paee_device.records.palette import colour
from paee_device.ui import figures, gestures, style, words
from paee_device.ui.forms import Form
from paee_device.ui.forms.choose import StartMenu
from paee_device.ui.forms.menu import Menu, MenuRow
from paee_device.ui.forms.prompt import Prompt
from paee_device.ui.screen import CLOSE, HOME

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.records.workouts import Workout
    from paee_device.ui.screen import Context, Route


class PausedForm(Prompt):
    title = "Paused"
    answers = ("Resume", "Stop")
    _has_stopped = False

    def is_obsolete(self) -> bool:
        return not (self.device.workout.is_paused or self._has_stopped)

    def redirect(self) -> "Route":
        return CLOSE if self._has_stopped else None  # the summary has been closed

    def lines(self) -> "list[str]":
        workout = self.device.workout
        return [
            words.name(self.device, workout.activity),
            words.stopwatch(workout.progress(None)[0]),
        ]

    def answer(self, index: int) -> "Route":
        if not index:
            self.device.pause_workout(False)
            return HOME
        summary = self.device.stop_workout()
        self._has_stopped = True
        return WorkoutSummary(self.context, summary) if summary else CLOSE


class WorkoutSummary(Form):
    def __init__(self, context: "Context", workout: "Workout") -> None:
        super().__init__(context)
        self._workout = workout

    def act(self, action: int) -> "Route":
        return CLOSE

    def draw(self) -> None:
        canvas, device, workout = self.canvas, self.device, self._workout
        self.header(words.name(device, workout.activity), figures.start_of(workout))
        energy = rate = figures.energy_of(device, workout)
        if energy != words.UNKNOWN:
            rate = words.rate(device, workout.paee_cal, max(1000, workout.duration_ms))
        shown = figures.WorkoutFigures(workout.duration_ms, energy, rate, workout.hr_bpm)
        if workout.distance_cm:
            shown.travel = words.distance(device, workout.distance_cm)
        elif workout.steps:
            shown.travel = (words.grouped(workout.steps), "steps")
        shown.draw(self)
        if self.has_touch:
            self.button(
                0, canvas.height - 60, canvas.width, 60, "Done", gestures.BACK, style.ACCENT
            )
        self.finish()


class LatestMenu(Menu):
    title = "Latest"

    def __init__(self, context: "Context") -> None:
        super().__init__(context)
        self._rows = [self._row(each) for each in self.device.journal.workouts.newest_first()]

    def is_obsolete(self) -> bool:
        return not self._rows

    def rows(self) -> "list[MenuRow]":
        return self._rows

    def _row(self, workout: "Workout") -> MenuRow:
        return MenuRow(
            figures.start_of(workout),
            lambda: WorkoutSummary(self.context, workout),
            words.minutes(workout.duration_ms),
            icons.of_activity(workout.activity),
            colour(workout.activity),
        )


class WorkoutsMenu(Menu):
    """With keys, this stands in for the two places to tap on the Workouts page."""

    title = "Workouts"

    def rows(self) -> "list[MenuRow]":
        return [
            MenuRow("Start a workout", lambda: StartMenu(self.context)),
            MenuRow("Latest workouts", lambda: LatestMenu(self.context)),
        ]
