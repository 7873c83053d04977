"""The meter: batches of samples in, closed segments out through a callback."""

from paee_device.meter.choice import HOLDS
from paee_device.meter.energy import EnergyModel, missing_extras
from paee_device.meter.fixed import mul_div
from paee_device.meter.recognition import Recognition
from paee_device.meter.segmenter import DAY_START_MIN, Segmenter
from paee_device.meter.window import WINDOW_SAMPLES, Window
from paee_device.native import const
from paee_device.records.activities import AUTOMATIC, UNKNOWN

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from collections.abc import Callable

    from paee_device.records.params import ParameterSet
    from paee_device.records.profile import Profile
    from paee_device.records.recogniser import Recogniser
    from paee_device.records.segment import Segment

NO_SPEED = const(-1)
CLIP_MG = const(7990)  # the last code of a 12-bit sensor at 8 g is 7996


class Meter:
    """Every call but `feed` acts at the end of the last batch, so drain the sensor first."""

    def __init__(self, on_segment: "Callable[[Segment], None]") -> None:
        self.choice = AUTOMATIC
        self.choice_state = HOLDS  # whether the motion agrees with the choice: see choice.py
        self.activity = UNKNOWN  # the choice, or else the best guess for the latest window
        self.cadence_spm = 0
        self.speed_cm_s = NO_SPEED  # the latest readings, taken as each window closes
        self.hr_bpm = 0
        self.clip_mg = CLIP_MG
        self._window = Window()
        self._segmenter = Segmenter(on_segment)
        self._recognition = Recognition(self._segmenter)

    def recognise_with(self, recogniser: "Recogniser | None") -> None:
        self.flush()
        self._recognition.use(recogniser)

    def calibrate(self, params: "ParameterSet | None", profile: "Profile | None") -> bool:
        """Estimate energy with these from now on. If they do not suffice, return False."""
        self.flush()
        energy_model = None
        if params and profile and not missing_extras(params, profile):
            energy_model = EnergyModel(params, profile)
        self._segmenter.use(energy_model)
        self._recognition.params = params
        return energy_model is not None

    def set_time(
        self,
        utc_s: int,
        ms: int,
        utc_offset_min: int,
        is_set: bool,
        day_start_min: int = DAY_START_MIN,
    ) -> None:
        self.flush()
        self._segmenter.set_time(utc_s, ms, utc_offset_min, is_set, day_start_min)

    def choose(self, activity: int, is_trusted: bool = False) -> None:
        """Set the wearer's choice, or AUTOMATIC. It holds from the next sample.

        Unless it is trusted, as a label is, it is suspended while the motion contradicts it.
        """
        choice, params = self._recognition.choice, self._recognition.params
        if activity != self.choice or (activity != AUTOMATIC and is_trusted != choice.is_trusted):
            self.flush()
            self._recognition.restart()
            row = params.row(activity) if params else None
            choice.choose(activity, row.name if row else "", is_trusted)
            self.choice = activity
            self.choice_state = HOLDS
            self.activity = UNKNOWN if activity == AUTOMATIC else activity
            self.cadence_spm = 0

    def confirm_choice(self) -> None:
        """The wearer says that a doubted or suspended choice is right."""
        self._recognition.choice.confirm()
        self.choice_state = HOLDS

    def set_workout(self, workout: int) -> None:
        """Mark the segments from the next sample on with this number, or with 0 for none."""
        if workout != self._segmenter.workout:
            self.flush()
            self._segmenter.workout = workout

    def feed(self, samples: "array[int]", count: int, duration_ms: int) -> None:
        """Take `count` samples (see window.py), which took `duration_ms` by the clock."""
        window = self._window
        first = 0
        while first < count:
            taken = min(count - first, WINDOW_SAMPLES - window.count)
            share_ms = mul_div(duration_ms, taken, count - first)
            window.add(samples, first, taken, share_ms, self.clip_mg)
            first += taken
            duration_ms -= share_ms
            if window.count == WINDOW_SAMPLES:
                self._close_window()

    def skip(self, duration_ms: int) -> None:
        """Record a gap: this much time (under 12 days a call) passed with no samples."""
        self.flush()
        self._window.restart()
        self._recognition.restart(duration_ms)
        self.cadence_spm = 0
        self._segmenter.skip(duration_ms)

    def flush(self) -> None:
        """Close the partial window, decide the waiting ones, and close the open segment."""
        if self._window.count:
            self._close_window()
        self._recognition.flush()
        self._segmenter.close()

    def running(self) -> "Segment | None":
        """Return the open segment. It lacks the undecided windows, usually one or two."""
        return self._segmenter.running()

    def _close_window(self) -> None:
        window = self._window
        recognition = self._recognition
        recognition.add(window, self.speed_cm_s, self.hr_bpm)
        self.choice_state = recognition.choice.state
        self.activity = recognition.activity
        self.cadence_spm = recognition.cadence_spm
        window.clear()
