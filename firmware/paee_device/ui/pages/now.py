"""The first page: today's energy against the goal, and what the wearer is doing."""

from paee_device.records import faults, icons, palette
from paee_device.records.activities import AUTOMATIC, UNKNOWN, WALKING
from paee_device.records.day import resting_cal_per_day
from paee_device.records.fonts import BODY, LARGE, MEDIUM, SMALL
from paee_device.ui import figures, gestures, style, words
from paee_device.ui.canvas import CENTRE, RIGHT
from paee_device.ui.forms.choose import ChoiceMenu
from paee_device.ui.pages import Page
from paee_device.ui.screen import HOME

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.ui.screen import Route


class NowPage(Page):
    def select(self) -> "Route":
        return HOME if self.device.workout.is_active else ChoiceMenu(self.context)

    def draw(self) -> None:
        totals = self.device.day_totals()
        self._top_line()
        if self.device.status.faults & (faults.FAULT_NOT_CALIBRATED | faults.FAULT_NO_PROFILE):
            self._no_energy()
        else:
            self._energy(totals.paee_cal(), totals.duration_ms(), totals.steps)
        self._activity(totals.steps)
        self.footer()

    def _top_line(self) -> None:
        canvas, device, y = self.canvas, self.device, self.head // 2 + 8
        if device.clock.is_set:
            time = words.time_of_day(device.clock.local_s())
            left = 4 + canvas.text(4, y, time, BODY, style.WHITE)
        else:
            left = 4 + canvas.text(4, y, "Time not set", SMALL, style.WARNING)
        x = canvas.width - 30
        rgb = style.WARNING if device.status.faults & faults.FAULT_LOW_BATTERY else style.WHITE
        canvas.box(x, y - 14, 24, 13, style.GREY)
        canvas.box(x + 24, y - 10, 2, 5, style.GREY)
        canvas.box(x + 1, y - 13, 22, 11, style.BLACK)
        canvas.box(x + 2, y - 12, 1 + device.status.battery_percent * 19 // 100, 9, rgb)
        x -= 3
        for is_on, icon, rgb in (
            (device.status.charging, icons.CHARGING, style.WHITE),
            (
                device.status.radio_on,
                icons.BLUETOOTH,
                style.ACCENT if device.status.host_connected else style.GREY,
            ),
            (device.status.strap_connected, icons.HEART, style.WHITE),
        ):
            if is_on:
                x -= 1 + canvas.icon(x, y - 1, icon, rgb, RIGHT)
        middle, room = (left + x) // 2, x - left - 8
        warning = _warning(device.status.faults)
        if warning and canvas.measure(warning, SMALL) <= room:
            canvas.text(middle, y, warning, SMALL, style.WARNING, CENTRE)
        elif warning:
            canvas.icon(middle, y - 1, icons.SMALL_WARNING, style.WARNING, CENTRE)
        elif device.clock.is_set:
            canvas.text(left + 8, y, words.date(device.clock.local_s()), SMALL, style.GREY)
        canvas.show(self.head)

    def _steps(self, right: int, y: int, steps: int, font: int) -> None:
        right -= 4 + self.canvas.text(right, y, words.grouped(steps), font, style.WHITE, RIGHT)
        self.canvas.icon(right, y - 1, icons.STEPS, style.GREY, RIGHT)

    def _energy(self, cal: int, duration_ms: int, steps: int) -> None:
        canvas, device, settings = self.canvas, self.device, self.device.settings
        goal_cal = 1000 * settings.goal_kcal
        figure, note = cal, "of " + words.grouped(words.goal(device))
        if settings.total_energy and device.profile:
            minutes = duration_ms // 60_000
            if device.clock.is_set:
                minutes = (device.clock.local_s() // 60 - settings.day_start_min) % 1440
            figure += resting_cal_per_day(device.profile) // 60 * minutes // 24
            note = "with rest"
        text = words.grouped(words.energy(device, figure))
        room = canvas.width - 12 - max(44, canvas.measure(note, SMALL))
        y = self.head + 55 + 4 * self.is_tall
        font = LARGE
        while font > BODY and canvas.measure(text, font) > room:
            font = MEDIUM if font == LARGE else BODY
        x = 9 + canvas.text(3, y, text, font, style.WHITE)
        canvas.text(x, y - 18 - 4 * self.is_tall, words.energy_unit(device), BODY, style.WHITE)
        canvas.text(x, y, note, SMALL, style.GREY)
        if not self.is_tall and x + 21 + canvas.measure(words.grouped(steps), SMALL) < canvas.width:
            self._steps(canvas.width - 4, self.head + 17, steps, SMALL)
        y += 11 + 2 * self.is_tall
        canvas.show(y)
        size = canvas.width - 16
        self._bar(y, size, style.RULE)
        if cal >= 500:
            rgb = palette.colour(WALKING) if cal >= goal_cal else style.ACCENT
            self._bar(y, min(cal, goal_cal) // 100 * size // (goal_cal // 100), rgb)
        canvas.show(y + 10)

    def _bar(self, y: int, size: int, rgb: int) -> None:
        self.canvas.box(8, y, size, 8, rgb)
        for x in (4, 4 + size):
            self.canvas.icon(x, y, icons.DISC, rgb)

    def _no_energy(self) -> None:
        canvas, flags = self.canvas, self.device.status.faults
        title, cause = "Not calibrated", "No parameter set."
        if not flags & faults.FAULT_NOT_CALIBRATED:
            title, cause = "Profile incomplete", "Run paee profile."
        elif flags & faults.FAULT_DAMAGED_SET:
            cause = "Parameter set damaged."
        y = self.head + 25 + 8 * self.is_tall
        canvas.icon(6, y, icons.WARNING, style.WARNING)
        canvas.text(36, y, title, BODY, style.WARNING)
        canvas.text(6, y + 24, cause, SMALL, style.WHITE)
        canvas.text(6, y + 45, "Movement is still logged.", SMALL, style.GREY)
        canvas.show(self.head + 76 + 11 * self.is_tall)

    def _activity(self, steps: int) -> None:
        canvas, device = self.canvas, self.device
        activity = device.recorder.activity
        top, x, y = canvas.top, 4, canvas.top + 22
        right = canvas.width - x
        rate = "" if device.status.faults & faults.FAULT_SENSOR else figures.present_rate(device)
        per_minute = words.energy_unit(device) + "/min" if rate else ""
        self.target(0, top, canvas.width, self.foot() - top, gestures.SELECT)
        if self.is_tall:
            self.card(2, top + 8, canvas.width - 4, self.foot() - top - 8)
            x, y, right = 12, top + 40, right - 8
            width = canvas.text(x, y + 35, rate, BODY, style.WHITE)
            canvas.text(x + width + 4, y + 35, per_minute, SMALL, style.GREY)
            self._steps(right, y + 35, steps, BODY)
        elif rate:
            right -= 3 + canvas.text(right, y, per_minute, SMALL, style.GREY, RIGHT)
            right -= 4 + canvas.text(right, y, rate, BODY, style.WHITE, RIGHT)
        if device.status.faults & faults.FAULT_SENSOR:
            canvas.icon(x, y, icons.WARNING, style.WARNING)
            canvas.text(x + 30, y, "Sensor fault", BODY, style.WARNING)
        else:
            is_chosen = device.recorder.chosen != AUTOMATIC and not device.recorder.overrules_choice
            x += 3 + canvas.icon(x, y, icons.of_activity(activity), palette.colour(activity))
            name = "Measuring" if activity == UNKNOWN else words.name(device, activity)
            x += self.label(x, y, name, right - x - 16 * is_chosen)
            if is_chosen:
                canvas.icon(x + 4, y - 1, icons.LOCK, style.GREY)
        canvas.show(self.foot())


def _warning(flags: int) -> str:
    """Return a warning for the faults that have no place of their own on the page."""
    if flags & faults.FAULT_LOW_BATTERY:
        return "Low battery"
    if flags & faults.FAULT_SAFE_MODE:
        return "Safe mode"
    if flags & faults.FAULT_DAMAGED_SET and not flags & faults.FAULT_NOT_CALIBRATED:
        return "See Status"  # it is the recogniser
    return (
        "See Status"
        if flags & (faults.FAULT_STORAGE | faults.FAULT_NEWER_DATA | faults.FAULT_ROLLED_BACK)
        else ""
    )
