"""The latest workouts. Like the daily totals, they follow the log and can be rebuilt from it."""

from paee_device.native import const
from paee_device.records.workouts import WorkoutFinder, decode_list, encode_list
from paee_device.storage import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.records.segment import Segment
    from paee_device.records.workouts import Workout
    from paee_device.storage.log import Log

_PATH = const("/data/workouts.bin")
_KEPT = const(10)
_BATCH = const(64)
_SAVE_EVERY = const(256)  # segments, so that few have to be read again after a restart
_MAX_BACKLOG = const(3000)  # segments that are searched if nothing is stored: about a week


class LatestWorkouts:
    def __init__(self, log: "Log") -> None:
        self._log = log
        self._next_seq = 0
        stored = files.load(_PATH, decode_list)
        resume_seq, self._ended = stored or (log.next_seq - _MAX_BACKLOG, [])  # the oldest first
        self._search_from(min(resume_seq, log.next_seq))

    def current(self) -> "Workout | None":
        """Return the workout that the log ends in, without the open segment."""
        return None if self.is_behind() else self._finder.current()

    def newest_first(self) -> "list[Workout]":
        current = self.current()
        return ([current] if current else []) + self._ended[::-1][: _KEPT - bool(current)]

    def is_behind(self) -> bool:
        return self._next_seq < self._log.next_seq

    def catch_up(self) -> None:
        """Search the next few segments of the log."""
        self._next_seq = self._log.scan(self._next_seq, _BATCH, self._search)
        self._save_if_due()

    def follow(self, segment: "Segment") -> None:
        """Search the segment that was just logged, without reading it back."""
        if segment.seq == self._next_seq:
            self._search(segment)
            self._next_seq += 1
            self._save_if_due()

    def recount_from(self, seq: int) -> None:
        """The segments from this one on are about to get other times."""
        seq = min(seq, self._resume_seq())
        while self._ended and self._ended[-1].last_seq >= max(seq, self._log.first_seq):
            seq = min(seq, self._ended.pop().first_seq)
        self._search_from(seq)
        self._save()

    def _search_from(self, seq: int) -> None:
        self._finder = WorkoutFinder()
        self._next_seq = max(seq, self._log.first_seq)
        self._unsaved = 0

    def _search(self, segment: "Segment") -> None:
        ended = self._finder.add(segment)
        self._unsaved += 1
        if ended and not (self._ended and ended.last_seq <= self._ended[-1].last_seq):
            self._ended = self._ended[1 - _KEPT :] + [ended]
            self._unsaved = _SAVE_EVERY

    def _resume_seq(self) -> int:
        return self._finder.first_open_seq() or self._next_seq

    def _save_if_due(self) -> None:
        if self._unsaved >= _SAVE_EVERY:
            self._save()

    def _save(self) -> None:
        self._unsaved = 0
        data = encode_list(self._resume_seq(), self._ended)
        if _PATH not in files.newer and data != files.read(_PATH):
            files.replace(_PATH, data)
