"""The workout that the wearer has started. It is stored, so it goes on after a restart.

Its time and energy are not stored here. They are added up from the segments that carry its
number, by the same rule that a host uses.
"""

from paee_device.device.choice import is_rest
from paee_device.native import const
from paee_device.records.activities import AUTOMATIC
from paee_device.records.workouts import PAUSED
from paee_device.storage import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.device.clock import WallClock
    from paee_device.device.journal import Journal
    from paee_device.records.segment import Segment
    from paee_device.records.workouts import Workout

_PATH = const("/data/workout.bin")
_MAX_IDLE_S = const(3600)  # this long paused, at rest or switched off, and it was forgotten
_MAX_LAG_S = const(30)  # of the meter behind the clock


class ActiveWorkout:
    def __init__(self, journal: "Journal", clock: "WallClock") -> None:
        self._journal = journal
        self._clock = clock
        # `mark` is what its segments carry: its number, with PAUSED. It is 0 for no workout.
        self.activity, self.mark = divmod(files.load_number(_PATH) or 0, 0x10000)
        self._idle_s = clock.off_s
        self._open_since_s = clock.utc_s()  # the start of the open segment

    @property
    def is_active(self) -> bool:
        return bool(self.mark)

    @property
    def is_paused(self) -> bool:
        return bool(self.mark & PAUSED)

    @property
    def is_running(self) -> bool:
        return self.is_active and not self.is_paused

    def start(self, activity: int) -> None:
        # The number only has to differ from that of the workout before it in the log.
        self._set(activity, self._journal.log.next_seq % (PAUSED - 1) + 1)

    def set_paused(self, is_paused: bool) -> None:
        self._set(self.activity, self.mark & ~PAUSED | PAUSED * is_paused)

    def stop(self) -> None:
        self._set(AUTOMATIC, 0)

    def observe(self, segment: "Segment") -> None:
        duration_s = (segment.start_ms + segment.duration_ms) // 1000
        self._open_since_s = segment.start_s + duration_s
        self._idle_s = self._idle_s + duration_s if self.is_paused or is_rest(segment) else 0

    def is_forgotten(self) -> bool:
        return self.is_active and self._idle_s >= _MAX_IDLE_S

    def logged(self) -> "Workout | None":
        """Return its closed segments added up, or None if it has none yet."""
        workout = self._journal.workouts.current()
        return workout if workout and self.mark and workout.number == self.mark & ~PAUSED else None

    def progress(self, running: "Segment | None") -> "tuple[int, int]":
        """Return its duration_ms and its paee_cal so far. The time moves on every second."""
        logged = self.logged()
        duration_ms, paee_cal = (logged.duration_ms, logged.paee_cal) if logged else (0, 0)
        if not self.is_running:
            return duration_ms, paee_cal
        measured_s = running.duration_ms // 1000 if running else 0
        since_s = running.start_s if running else self._open_since_s
        open_s = max(measured_s, min(self._clock.utc_s() - since_s, measured_s + _MAX_LAG_S))
        return duration_ms + 1000 * open_s, paee_cal + (running.paee_cal if running else 0)

    def _set(self, activity: int, mark: int) -> None:
        self.activity, self.mark, self._idle_s = activity, mark, 0
        self._open_since_s = self._clock.utc_s()
        self._journal.store(_PATH, files.sealed_number(activity << 16 | mark))
