"""The Workouts page: the latest ones, or the one that is in progress."""

from paee_device.records import faults, icons
from paee_device.records.fonts import BODY, SMALL
from paee_device.records.palette import colour
from paee_device.ui import figures, gestures, style, words
from paee_device.ui.canvas import CENTRE, RIGHT
from paee_device.ui.forms.choose import StartMenu
from paee_device.ui.forms.workout import LatestMenu, PausedForm, WorkoutsMenu
from paee_device.ui.pages import Page

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.records.workouts import Workout
    from paee_device.ui.screen import Route


class WorkoutsPage(Page):
    def act(self, action: int) -> "Route":
        return StartMenu(self.context) if action == gestures.FIRST_ITEM else super().act(action)

    def select(self) -> "Route":
        if not self.device.journal.workouts.newest_first():
            return StartMenu(self.context)
        return LatestMenu(self.context) if self.has_touch else WorkoutsMenu(self.context)

    def draw(self) -> None:
        canvas, latest = self.canvas, self.device.journal.workouts.newest_first()
        self.header("Workouts", words.energy_unit(self.device) if latest else "")
        count, pitch, height = (3, 38, 52) if self.is_tall else (2, 30, 40)
        top = self.foot() - height - 2
        for workout in latest[:count]:
            self._draw_row(workout, pitch)
        if latest:
            self.target(0, self.head, canvas.width, top - self.head, gestures.SELECT)
        else:
            y = (self.head + top) // 2 + 6
            canvas.text(canvas.width // 2, y, "None yet", BODY, style.GREY, CENTRE)
        canvas.show(top)
        text = "Start" if self.has_touch else "Side key to start"
        self.button(2, top, canvas.width - 4, height, text, gestures.FIRST_ITEM, style.ACCENT)
        self.footer()

    def _draw_row(self, workout: "Workout", pitch: int) -> None:
        canvas, right = self.canvas, self.canvas.width - 4
        y = canvas.top + pitch // 2 + 8
        canvas.icon(4, y, icons.of_activity(workout.activity), colour(workout.activity))
        canvas.text(32, y, figures.start_of(workout, with_time=False), BODY, style.WHITE)
        energy = figures.energy_of(self.device, workout)
        right -= 10 + max(36, canvas.text(right, y, energy, BODY, style.WHITE, RIGHT))
        canvas.text(right, y, words.minutes(workout.duration_ms), SMALL, style.GREY, RIGHT)
        canvas.show(canvas.top + pitch)


class LiveWorkoutPage(Page):
    def select(self) -> "Route":
        if self.device.workout.is_running:
            self.device.pause_workout()
        return PausedForm(self.context)

    def draw(self) -> None:
        canvas, device, workout = self.canvas, self.device, self.device.workout
        self._draw_header()
        duration_ms, paee_cal = workout.progress(device.recorder.running())
        energy = words.grouped(words.energy(device, paee_cal))
        if device.status.faults & (faults.FAULT_NOT_CALIBRATED | faults.FAULT_NO_PROFILE):
            energy = words.UNKNOWN
        rate = figures.present_rate(device) if workout.is_running else ""
        shown = figures.WorkoutFigures(
            duration_ms, energy, rate or words.UNKNOWN, device.status.hr_bpm
        )
        if device.status.speed_cm_s >= 0:
            shown.travel = words.speed(device, device.status.speed_cm_s)
        shown.draw(self, style.WHITE if workout.is_running else style.WARNING)
        if self.has_touch:
            text = "Pause" if workout.is_running else "Resume or stop"
            height = self.foot() - canvas.top
            self.button(2, canvas.top, canvas.width - 4, height, text, gestures.SELECT, style.CARD)
        self.footer()

    def _draw_header(self) -> None:
        canvas, device, workout = self.canvas, self.device, self.device.workout
        y, right = self.head // 2 + 8, canvas.width - 4
        note, rgb = "Side: pause", style.GREY
        if device.status.faults & faults.FAULT_SENSOR:
            note, rgb = "Sensor fault", style.WARNING
        elif workout.is_paused:
            note, rgb = "Paused", style.WARNING
        elif self.has_touch:
            note = words.time_of_day(device.clock.local_s()) if device.clock.is_set else ""
        right -= canvas.text(right, y, note, SMALL, rgb, RIGHT)
        canvas.icon(4, y, icons.of_activity(workout.activity), colour(workout.activity))
        self.label(32, y, words.name(device, workout.activity), right - 36)
        canvas.show(self.head)
