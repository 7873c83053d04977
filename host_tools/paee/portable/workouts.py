"""Finds the workouts in corrected segments, by the unit's own rule, and keeps their segments."""

from binascii import crc32

from paee_device.records.calendar import date
from paee_device.records.workouts import WorkoutFinder

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

    from paee.portable.entry import StoredSegment
    from paee_device.records.workouts import Workout

_PAUSE_MS = 1000  # a shorter gap between two segments is the clock being adjusted
_LONGEST_PAUSE_MS = 86_400_000  # a longer one is the date being set


class WorkoutDetail:
    """A workout's `summary`, as the unit shows it, and the `entries` that count towards it."""

    def __init__(self, summary: "Workout", entries: "list[StoredSegment]") -> None:
        self.summary = summary
        self.entries = entries
        first = entries[0]
        self.unit = first.unit
        named = [each.activity for each in entries if each.segment.activity == summary.activity]
        self.activity = named[0]
        self.has_energy = any(each.has_energy for each in entries)
        self.has_distance = any(each.segment.speed_percent for each in entries)
        self.corrected_ms = sum([each.segment.duration_ms for each in entries if each.is_corrected])
        self.max_hr_bpm = max([each.segment.hr_bpm for each in entries])
        self.is_dated = any(each.is_dated for each in entries)
        self.start_ms, self.utc_offset_min = _start(entries)
        local_day = (self.start_ms // 1000 + self.utc_offset_min * 60) // 86_400
        origin = "%s %d %d" % (first.unit, first.log_id, summary.first_seq)
        prefix = "%04d%02d%02d" % date(local_day) if self.is_dated else "undated"
        self.id = "%s-%04x" % (prefix, crc32(origin.encode()) & 0xFFFF)

    @property
    def paee_kcal(self) -> int:
        """FIT and TCX hold whole kcal, as the unit's summary does."""
        return (self.summary.paee_cal + 500) // 1000

    def runs(self) -> "list[list[tuple[int, int, StoredSegment]]]":
        """Return the stretches between pauses, as points: a time, the cm so far, and a segment.

        There is a point at the start of each segment, and one at the end of a stretch. Times are
        in ms, and never go backwards.
        """
        runs: list[list[tuple[int, int, StoredSegment]]] = []
        time_ms, distance_cm, before = self.start_ms, 0, None
        for entry in self.entries:
            is_timed = before and before.is_dated and entry.is_dated
            gap_ms = entry.start_ms - before.end_ms if before and is_timed else 0
            if _PAUSE_MS <= gap_ms <= _LONGEST_PAUSE_MS:
                time_ms += gap_ms
                runs.append([])
            elif runs:
                runs[-1].pop()  # this segment's start takes the place of the last one's end
            else:
                runs.append([])
            segment, before = entry.segment, entry
            runs[-1].append((time_ms, distance_cm, entry))
            time_ms += segment.duration_ms
            speed_ds = segment.duration_ms * segment.speed_percent // 10_000
            distance_cm += segment.speed_cm_s * speed_ds // 10
            runs[-1].append((time_ms, distance_cm, entry))
        return runs


def _start(entries: "list[StoredSegment]") -> "tuple[int, int]":
    """Return the start in ms and the UTC offset, counting back from the first dated segment."""
    before_ms = 0
    for entry in entries:
        if entry.is_dated:
            return entry.start_ms - before_ms, entry.segment.utc_offset_min
        before_ms += entry.segment.duration_ms
    return 0, 0


def find_workouts(entries: "Iterable[StoredSegment]") -> "Iterator[WorkoutDetail]":
    """Yield the workouts in entries that come by log, and in the order logged."""
    finder = WorkoutFinder()
    recent: list[StoredSegment] = []  # those that may belong to a workout which has not ended
    for entry in entries:
        last = recent[-1] if recent else entry
        is_same_log = (last.unit, last.log_id) == (entry.unit, entry.log_id)
        if not is_same_log or entry.segment.seq < last.segment.seq:
            yield from _detail(finder.finish(), recent)
            recent = []
        ended = finder.add(entry.segment)
        if ended:
            yield from _detail(ended, recent)
        recent.append(entry)
        open_seq = finder.first_open_seq()
        if open_seq is None or recent[0].segment.seq < open_seq:
            recent = [each for each in recent if open_seq and each.segment.seq >= open_seq]
    yield from _detail(finder.finish(), recent)


def _detail(summary: "Workout | None", recent: "list[StoredSegment]") -> "list[WorkoutDetail]":
    entries = [each for each in recent if summary and summary.includes(each.segment)]
    return [WorkoutDetail(summary, entries)] if summary and entries else []
