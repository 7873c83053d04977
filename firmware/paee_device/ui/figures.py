"""Draws the figures of a workout, for its live page and for its summary."""

from paee_device.records import icons
from paee_device.records.fonts import BODY, MEDIUM, SMALL
from paee_device.records.segment import FLAG_CLOCK_UNSET, FLAG_NO_ENERGY
from paee_device.ui import style, words
from paee_device.ui.canvas import CENTRE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.device import Device
    from paee_device.records.segment import Segment
    from paee_device.records.workouts import Workout
    from paee_device.ui.screen import Screen


class WorkoutFigures:
    def __init__(self, duration_ms: int, energy: str, rate: str, hr_bpm: int) -> None:
        self.duration_ms = duration_ms
        self.energy = energy
        self.rate = rate
        self.hr_bpm = hr_bpm  # 0 if it is not known
        self.travel = ("", "")  # a speed, a distance or steps, and the unit

    def draw(self, screen: "Screen", time_rgb: int = style.WHITE) -> None:
        canvas, unit = screen.canvas, words.energy_unit(screen.device)
        middle, pitch = canvas.width // 2, 32 if screen.is_tall else 26
        text = words.stopwatch(self.duration_ms)
        canvas.text(middle, canvas.top + 43, text, MEDIUM, time_rgb, CENTRE)
        canvas.show(canvas.top + (56 if screen.is_tall else 52))
        _figure(screen, 8, self.energy, unit)
        _figure(screen, middle + 4, self.rate, unit + "/min")
        canvas.show(canvas.top + pitch)
        if self.hr_bpm:
            canvas.icon(8, canvas.top + 20, icons.HEART, style.HEART)
            _figure(screen, 26, str(self.hr_bpm), "bpm")
        _figure(screen, middle + 4 if self.hr_bpm else 8, *self.travel)
        canvas.show(canvas.top + pitch)


def _figure(screen: "Screen", x: int, value: str, unit: str) -> None:
    canvas = screen.canvas
    x += 4 + canvas.text(x, canvas.top + 21, value, BODY, style.WHITE)
    canvas.text(x, canvas.top + 21, unit, SMALL, style.GREY)


def present_rate(device: "Device") -> str:
    """Return the rate of the open segment, or of the last one, or "" if neither has one."""
    rates: list[str] = []

    def note(segment: "Segment") -> None:
        is_present = segment.activity == device.recorder.activity and segment.duration_ms >= 1000
        if is_present and not segment.flags & FLAG_NO_ENERGY:
            rates.append(words.rate(device, segment.paee_cal, segment.duration_ms))

    running = device.recorder.running()
    if running:
        note(running)
    else:
        device.log.scan(device.log.next_seq - 1, 1, note)
    return rates[0] if rates else ""


def energy_of(device: "Device", workout: "Workout") -> str:
    if workout.flags & FLAG_NO_ENERGY and not workout.paee_cal:
        return words.UNKNOWN
    return words.grouped(words.energy(device, workout.paee_cal))


def start_of(workout: "Workout", with_time: bool = True) -> str:
    if workout.flags & FLAG_CLOCK_UNSET:
        return "No date"
    local_s = workout.start_s + 60 * workout.utc_offset_min
    return words.day_and_month(local_s) + (" " + words.time_of_day(local_s)) * with_time
