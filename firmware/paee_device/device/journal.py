"""Keeps the segment log with its daily totals and workouts, and handles full or failing flash."""

from paee_device import trace
from paee_device.native import const
from paee_device.records.faults import FAULT_STORAGE
from paee_device.records.segment import FLAG_GAP
from paee_device.storage import files, wipe
from paee_device.storage.days import Days
from paee_device.storage.log import Log
from paee_device.storage.workouts import LatestWorkouts

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from paee_device.device.status import DeviceStatus
    from paee_device.records.clock_state import ClockState
    from paee_device.records.segment import Segment

_ENOSPC = const(28)
_BATCHES_AT_START = const(16)  # enough for today; a longer backlog is left to `tidy`


class Journal:
    def __init__(self, clock_state: "ClockState", status: "DeviceStatus") -> None:
        self._status = status
        self._lost_segment = False
        lowest_seq = wipe.lowest_seq()
        self.log = Log(clock_state, lowest_seq or 1)
        self.attempt(self.log.open)
        self.days = Days(self.log, clock_state)
        self.workouts = LatestWorkouts(self.log)
        self._is_wiping = bool(lowest_seq) and not status.faults & FAULT_STORAGE

    def count_recent(self) -> None:
        """Add up the segments that the saved daily totals lack."""
        for _ in range(_BATCHES_AT_START):
            if self.days.is_behind():
                self.attempt(self.days.catch_up)

    def recount_from(self, seq: int) -> None:
        """The segments from this one on are about to get their true times."""
        self.attempt(self.days.recount_from, seq)
        self.attempt(self.workouts.recount_from, seq)

    def append(self, segment: "Segment") -> None:
        if self._lost_segment:
            segment.flags |= FLAG_GAP
        self._status.set_fault(FAULT_STORAGE, False)
        self.attempt(self.log.append, segment)
        self._lost_segment = bool(self._status.faults & FAULT_STORAGE)
        if not self._lost_segment:
            self.attempt(self.days.follow, segment)
            self.attempt(self.workouts.follow, segment)

    def store(self, path: str, data: bytes) -> None:
        """Replace a small file. If that fails, a fault says so and the caller goes on."""
        if path not in files.newer:
            self.attempt(files.replace, path, data)

    def begin_factory_reset(self) -> None:
        """Make all of /data gone. A new Journal must then take the place of this one."""
        self.attempt(wipe.begin_factory_reset, self.log.next_seq)

    def tidy(self, today: int, running: "Segment | None") -> bool:
        """Do a little of the work that can wait. Return whether there was any."""
        return bool(self.attempt(self._tidy, today, running))

    def attempt(self, write: "Callable[..., object]", *arguments: object) -> object:
        """Call `write`. Full flash costs the oldest segments; any other failure sets a fault."""
        while True:
            try:
                return write(*arguments)
            except OSError as error:
                if error.errno != _ENOSPC or not self.log.drop_oldest():
                    trace.note("write to flash", error)
                    self._status.set_fault(FAULT_STORAGE, True)
                    return None

    def _tidy(self, today: int, running: "Segment | None") -> bool:
        days = self.days
        if days.is_behind():
            days.catch_up()
        elif self.workouts.is_behind():
            self.workouts.catch_up()
        elif days.open.day != today:
            if running and running.day() == days.open.day:
                return False  # the meter has not reached the end of the day yet
            days.turn_to(today)
        elif self._is_wiping:
            self._is_wiping = wipe.delete_one()
        else:
            return False
        return True
