"""The state that the screens, the radio and the system share, and the commands that change it.

Each part owns its own state, and anyone may read it. A command that spans several parts is a
method of `Device`. Samples go from the recorder to the journal, and never back.
"""

from paee_device.device.calibration import FactoryData
from paee_device.device.choice import Choice
from paee_device.device.clock import WallClock
from paee_device.device.journal import Journal
from paee_device.device.pairing import Pairing
from paee_device.device.preferences import Preferences
from paee_device.device.recorder import Recorder
from paee_device.device.status import DeviceStatus
from paee_device.device.timekeeper import Timekeeper
from paee_device.device.workout import ActiveWorkout
from paee_device.records import faults
from paee_device.records.activities import AUTOMATIC, is_idle
from paee_device.storage import files
from paee_device.update.receiver import Receiver

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.interfaces import Rtc, SampleSource
    from paee_device.records.day import DayTotals
    from paee_device.records.params import ParameterSet
    from paee_device.records.profile import Profile
    from paee_device.records.segment import Segment
    from paee_device.records.settings import Settings
    from paee_device.records.workouts import Workout
    from paee_device.records.zone import Changes
    from paee_device.storage.day_chart import QuarterHours
    from paee_device.storage.log import Log


class Device:
    def __init__(self, rtc: "Rtc", sampler: "SampleSource | None" = None) -> None:
        """Without a sampler nothing is measured, which suits work at the prompt."""
        files.recover()
        self.status = DeviceStatus()
        self.pairing = Pairing()
        self.calibration = FactoryData(self.status)
        self.update = Receiver(self.calibration, self.status)
        self.recorder = Recorder(sampler, self.status, self._on_segment)
        self.recorder.meter.recognise_with(self.calibration.recogniser)
        self._rtc = rtc
        self._polled: tuple[object, ...] = ()
        self._open_data()
        self.recorder.start()
        self.timekeeper.start()

    @property
    def params(self) -> "ParameterSet | None":
        return self.calibration.params

    @property
    def profile(self) -> "Profile | None":
        return self.preferences.profile

    @property
    def settings(self) -> "Settings":
        return self.preferences.settings

    @property
    def log(self) -> "Log":
        return self.journal.log

    def snapshot(self) -> "tuple[object, ...]":
        """Return a value that differs from an earlier one if anything on show has changed."""
        return (
            self.status.snapshot(),
            self.pairing.is_open,
            self.pairing.passkey,
            self.update.is_asking,
            self.profile,
            self.settings,
            self.choice.activity,
            self.workout.mark,
            self.clock.utc_offset_min,
            self.log.next_seq,
        )

    def day_totals(self, days_ago: int = 0) -> "DayTotals":
        """Return what the log has for that day, with the open segment."""
        totals = self.journal.days.totals(self.timekeeper.today() - days_ago)
        running = self.recorder.running()
        if running and running.day() == totals.day:
            totals.add(running)
        return totals

    def day_chart(self) -> "QuarterHours":
        """Return today's chart, from the closed segments."""
        return self.journal.days.chart_of(self.timekeeper.today())

    def set_profile(self, profile: "Profile") -> None:
        if self.profile and profile.encode() == self.profile.encode():
            return
        self.preferences.set_profile(profile)
        self.recorder.drain()
        self._calibrate()

    def set_settings(self, settings: "Settings") -> None:
        moves_day = settings.day_start_min != self.settings.day_start_min
        self.preferences.set_settings(settings)
        if moves_day:
            self.flush()
            self.timekeeper.align_meter()

    def choose(self, activity: int, on_unit: bool = False, is_trusted: bool = False) -> None:
        """A choice made on the unit ends after a long rest. A host's holds until it is changed."""
        if not self.calibration.knows(activity):
            raise ValueError("no such activity")
        if self.workout.is_active:
            raise ValueError("a workout is in progress, so stop that first")
        self.recorder.drain()
        self.recorder.meter.choose(activity, is_trusted)
        self.choice.set(activity, on_unit, is_trusted)

    def start_workout(self, activity: int) -> None:
        if activity == AUTOMATIC or is_idle(activity) or not self.calibration.knows(activity):
            raise ValueError("no such workout")
        if self.workout.is_active:
            raise ValueError("a workout is in progress, so stop that first")
        self.flush()
        if self.choice.activity != AUTOMATIC:
            self.choice.set(AUTOMATIC)
        self.workout.start(activity)
        self._direct_meter()

    def pause_workout(self, is_paused: bool = True) -> None:
        """Pause or resume. During a pause the activity is recognised, and counts for the day."""
        if not self.workout.is_active:
            raise ValueError("no workout is in progress")
        self.flush()
        self.workout.set_paused(is_paused)
        self._direct_meter()

    def stop_workout(self) -> "Workout | None":
        """Return its summary, or None if nothing was measured in it."""
        if not self.workout.is_active:
            raise ValueError("no workout is in progress")
        self.flush()
        summary = self.workout.logged()
        self.workout.stop()
        self._direct_meter()
        return summary

    def set_time(
        self, utc_s: int, ms: int, utc_offset_min: int, changes: "Changes | None" = None
    ) -> None:
        self.timekeeper.set_time(utc_s, ms, utc_offset_min, changes)

    def reset(self) -> None:
        """Erase the profile, settings, history and pairings. The calibration and the time stay."""
        self.flush()
        old = self.clock
        self.journal.begin_factory_reset()
        self.pairing.close()
        self._open_data()
        self.timekeeper.start()
        self.timekeeper.carry_over(old)

    def flush(self) -> None:
        """Close the open segment, with every sample up to now."""
        self.recorder.flush()

    def shut_down(self) -> None:
        """Leave nothing unsaved. The caller then cuts the power."""
        self.flush()
        if self.workout.is_running:
            self.pause_workout()
        if self.choice.ends_at_rest:
            self.choose(AUTOMATIC)

    def poll(self) -> int:
        if self.choice.has_expired():
            self.choose(AUTOMATIC)
        if self.workout.is_forgotten():
            self.stop_workout()
        wait_ms = min(self.pairing.poll(), self.timekeeper.poll())
        is_busy = self.journal.tidy(self.timekeeper.today(), self.recorder.running())
        self.status.set_fault(faults.FAULT_NEWER_DATA, files.newer)
        return 0 if is_busy or self._has_changed() else wait_ms

    def _has_changed(self) -> bool:
        """After a change the loop goes round again, for the screens and for a host."""
        if not (self.status.display_on or self.status.radio_on):
            return False  # a snapshot allocates, and a sleeping unit should not
        before, self._polled = self._polled, self.snapshot()
        return self._polled != before

    def _open_data(self) -> None:
        """Make the parts whose state is in /data, which a reset replaces."""
        self.clock = WallClock(self._rtc)
        self.journal = journal = Journal(self.clock.state, self.status)
        self.preferences = Preferences(journal)
        self.choice = Choice(journal, self.calibration)
        self.timekeeper = Timekeeper(
            self.clock, journal, self.preferences, self.recorder, self.status
        )
        self.clock.start(journal.log, self.settings.day_start_min)
        self.workout = ActiveWorkout(journal, self.clock)
        if self.workout.is_forgotten():
            self.workout.stop()
        self._calibrate()
        self._direct_meter()
        self.calibration.keep_copy(journal)
        journal.count_recent()

    def _direct_meter(self) -> None:
        workout, meter = self.workout, self.recorder.meter
        if workout.is_running:
            meter.choose(workout.activity)
        else:
            meter.choose(self.choice.activity, self.choice.is_trusted)
        meter.set_workout(workout.mark)

    def _calibrate(self) -> None:
        has_energy = self.recorder.meter.calibrate(self.params, self.profile)
        lacks_profile = not has_energy if self.params else not self.profile
        self.status.set_fault(faults.FAULT_NO_PROFILE, lacks_profile)

    def _on_segment(self, segment: "Segment") -> None:
        self.journal.append(segment)
        self.choice.observe(segment)
        self.workout.observe(segment)
