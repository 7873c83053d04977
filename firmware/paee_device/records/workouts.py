"""The one rule that finds workouts in a run of segments, for the unit, the host and the phone.

A *started* workout is the segments that carry one number in `Segment.workout`, less those that
are marked as paused.

An *automatic* workout is ten minutes or more on foot, or of cycling, outside a started one. Its
breaks add neither time nor energy. Every 3 s of activity allow 1 s of break, and at most two
minutes can be saved up. So a wait at a crossing does not end a run, and the many short walks
about a house never add up to one.
"""

import struct

from paee_device.native import const
from paee_device.records.activities import CYCLING, is_gait
from paee_device.records.envelope import Cursor, seal, unseal
from paee_device.records.segment import (
    FLAG_ARTEFACT,
    FLAG_CHOICE_DOUBTED,
    FLAG_CLOCK_UNSET,
    FLAG_NO_ENERGY,
    SOURCE_CHOSEN,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

    from paee_device.records.segment import Segment

PAUSED = const(0x8000)  # a bit of `Segment.workout`; the others are the number
MIN_AUTOMATIC_MS = const(600_000)

_MAX_BREAK_MS = const(120_000)
_ACTIVE_PER_BREAK = const(3)
_MIN_GAIT_MG = const(50)  # mean AC: with less, "walking" is a choice that was left on

_KIND = const(b"PWRK")
_VERSION = const(1)
_LAYOUT = const("<IIHBBIhIIIIII")
_STORED = const(
    (
        "first_seq",
        "last_seq",
        "number",
        "activity",
        "flags",
        "start_s",
        "utc_offset_min",
        "duration_ms",
        "paee_cal",
        "steps",
        "distance_cm",
        "_hr_s",
        "_hr_bpm_s",
    )
)


class Workout:
    def __init__(self) -> None:
        self.first_seq = 0  # it also identifies the workout within its log
        self.last_seq = 0
        self.number = 0  # 0 for an automatic one
        self.activity = 0  # the one that lasted longest, and a chosen one before any other
        self.flags = 0  # the segment flags CLOCK_UNSET and NO_ENERGY, if any segment has them
        self.start_s = 0
        self.utc_offset_min = 0
        self.duration_ms = 0  # without pauses and breaks
        self.paee_cal = 0
        self.steps = 0
        self.distance_cm = 0  # over the time with a GPS speed
        self._hr_s = self._hr_bpm_s = 0
        self._ms_by_activity: dict[tuple[bool, int], int] = {}

    @property
    def is_automatic(self) -> bool:
        return not self.number

    @property
    def hr_bpm(self) -> int:
        """The mean heart rate over the time with a reading, or 0 if there was none."""
        return (self._hr_bpm_s + self._hr_s // 2) // self._hr_s if self._hr_s else 0

    def includes(self, segment: "Segment") -> bool:
        """Return whether this segment, of the same log, counts towards the workout."""
        if not self.first_seq <= segment.seq <= self.last_seq or segment.workout != self.number:
            return False
        return bool(self.number) or _kind(segment) == (self.activity == CYCLING)

    def add(self, segment: "Segment") -> None:
        if not self.duration_ms:
            self.first_seq, self.number = segment.seq, segment.workout
            self.start_s, self.utc_offset_min = segment.start_s, segment.utc_offset_min
        self.last_seq = segment.seq
        self.flags |= segment.flags & (FLAG_CLOCK_UNSET | FLAG_NO_ENERGY)
        self.duration_ms += segment.duration_ms
        self.paee_cal += segment.paee_cal
        self.steps += segment.steps
        speed_ds = segment.duration_ms * segment.speed_percent // 10_000
        self.distance_cm += segment.speed_cm_s * speed_ds // 10
        hr_s = (segment.duration_ms * segment.hr_percent + 50_000) // 100_000
        self._hr_s += hr_s
        self._hr_bpm_s += hr_s * segment.hr_bpm
        times = self._ms_by_activity
        key = (bool(self.number) and segment.source == SOURCE_CHOSEN, segment.activity)
        times[key] = times.get(key, 0) + segment.duration_ms
        self.activity = max((each[0], ms, each[1]) for each, ms in times.items())[2]


class _Candidate:
    """A stretch on foot, or on a bicycle, that may become an automatic workout."""

    def __init__(self) -> None:
        self.workout: Workout | None = None
        self._allowed_ms = 0  # of break

    def extend(self, segment: "Segment") -> None:
        self.workout = self.workout or Workout()
        self.workout.add(segment)
        gained_ms = segment.duration_ms // _ACTIVE_PER_BREAK
        self._allowed_ms = min(self._allowed_ms + gained_ms, _MAX_BREAK_MS)

    def interrupt(self, break_ms: int) -> "Workout | None":
        """Return the workout, if this break ends it and it was long enough."""
        self._allowed_ms -= break_ms
        if self._allowed_ms >= 0:
            return None
        ended, self.workout, self._allowed_ms = self.long_enough(), None, 0
        return ended

    def long_enough(self) -> "Workout | None":
        workout = self.workout
        return workout if workout and workout.duration_ms >= MIN_AUTOMATIC_MS else None


class WorkoutFinder:
    """Takes the segments of one log in order, and keeps none of them."""

    def __init__(self) -> None:
        self._started: Workout | None = None
        self._candidates = (_Candidate(), _Candidate())  # by `_kind`
        self._end_s = 0  # of the last segment

    def add(self, segment: "Segment") -> "Workout | None":
        """Return the workout that this segment shows to have ended, if any."""
        gap_s = abs(segment.start_s - self._end_s)
        self._end_s = segment.start_s + (segment.start_ms + segment.duration_ms) // 1000
        number = segment.workout & ~PAUSED
        ended = None
        if number != (self._started.number if self._started else 0):
            ended = self.finish()
        if number:
            if not segment.workout & PAUSED:
                self._started = self._started or Workout()
                self._started.add(segment)
            return ended
        gap_ms, kind = min(gap_s, 3600) * 1000, _kind(segment)
        for index, candidate in enumerate(self._candidates):
            break_ms = gap_ms if index == kind else gap_ms + segment.duration_ms
            ended = candidate.interrupt(break_ms) or ended
            if index == kind:
                candidate.extend(segment)
        return ended

    def current(self) -> "Workout | None":
        """Return the workout that has not ended yet, as far as it has got."""
        on_foot, cycling = self._candidates
        return self._started or on_foot.long_enough() or cycling.long_enough()

    def first_open_seq(self) -> "int | None":
        """Return the first segment that may belong to a workout which has not ended yet."""
        possible = [self._started] + [candidate.workout for candidate in self._candidates]
        seqs = [workout.first_seq for workout in possible if workout]
        return min(seqs) if seqs else None

    def finish(self) -> "Workout | None":
        """End the current workout, if there is one, and return it."""
        ended = self.current()
        self._started, self._candidates = None, (_Candidate(), _Candidate())
        return ended


def find_workouts(segments: "Iterable[Segment]") -> "Iterator[Workout]":
    """Yield the workouts in the segments of one log, which must be in order."""
    finder = WorkoutFinder()
    for segment in segments:
        ended = finder.add(segment)
        if ended:
            yield ended
    last = finder.finish()
    if last:
        yield last


def _kind(segment: "Segment") -> "int | None":
    """Return 0 on foot, 1 for cycling, and None for what is no part of an automatic workout."""
    if segment.flags & (FLAG_ARTEFACT | FLAG_CHOICE_DOUBTED):
        return None
    if segment.activity == CYCLING:
        return 1
    is_moving = segment.ac_mgs >= _MIN_GAIT_MG * segment.duration_ms // 1000
    return 0 if is_gait(segment.activity) and is_moving else None


def encode_list(resume_seq: int, workouts: "list[Workout]") -> bytes:
    """Encode the unit's latest workouts, and the segment from which to look for more."""
    body = struct.pack("<IB", resume_seq, len(workouts))
    for workout in workouts:
        body += struct.pack(_LAYOUT, *[getattr(workout, name) for name in _STORED])
    return seal(_KIND, _VERSION, body)


def decode_list(data: bytes) -> "tuple[int, list[Workout]]":
    cursor = Cursor(unseal(_KIND, _VERSION, data)[1])
    resume_seq, count = cursor.fields("<IB")
    workouts = [Workout() for _ in range(count)]
    for workout in workouts:
        for name, value in zip(_STORED, cursor.fields(_LAYOUT)):
            setattr(workout, name, value)
    cursor.finish()
    return resume_seq, workouts
