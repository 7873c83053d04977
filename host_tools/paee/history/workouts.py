"""The history's workouts, in kcal and seconds."""

from dataclasses import dataclass, field, fields
from datetime import date, datetime, timedelta
from typing import Any

from paee.core.errors import InputError
from paee.history.entries import date_of, local_time
from paee.history.reader import Reader
from paee.portable.fit import encode_fit
from paee.portable.tcx import encode_tcx
from paee.portable.workouts import WorkoutDetail, find_workouts

_DAY = timedelta(days=1)
_LONGEST = timedelta(days=7)  # how far past a range of days its last workout is followed


@dataclass(frozen=True)
class WorkoutResult:
    """A workout. What is not known is None."""

    id: str
    unit: str
    start: datetime | None
    activity: str
    duration_s: float  # without pauses
    paee_kcal: float | None
    steps: int
    hr_bpm: int | None
    distance_m: float | None
    automatic: bool  # found in the segments, not started on the unit
    corrected_s: float
    detail: WorkoutDetail = field(repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """Return what `paee workouts --json` prints."""
        values = {each.name: getattr(self, each.name) for each in fields(self) if each.repr}
        return values | {"start": self.start and self.start.isoformat(timespec="seconds")}

    def to_fit(self) -> bytes:
        return encode_fit(self._dated())

    def to_tcx(self) -> bytes:
        return encode_tcx(self._dated())

    def _dated(self) -> WorkoutDetail:
        if not self.start:
            raise InputError(f"workout {self.id} has no date yet. `paee sync` gives it one.")
        return self.detail


def workouts(
    history: Reader, unit: str | None, first: date | None, last: date | None
) -> list[WorkoutResult]:
    """Return the workouts that start in these days, the oldest first."""
    entries = history.iter_entries(unit, first and first - _DAY, last and last + _LONGEST)
    found = [
        detail
        for detail in find_workouts(entries)
        if (first or date.min) <= date_of(detail.entries[0].segment.day()) <= (last or date.max)
    ]
    return list(map(_result, sorted(found, key=lambda each: (not each.is_dated, each.start_ms))))


def workout(history: Reader, workout_id: str, unit: str | None) -> WorkoutResult:
    try:
        day = date.fromisoformat(workout_id[:8])  # an id starts with the date
        days = (day - _DAY, day) if 2000 < day.year < 3000 else (None, None)
    except ValueError:
        days = (None, None)
    found = [each for each in workouts(history, unit, *days) if each.id == workout_id]
    if not found:
        raise InputError(f"{history.path} has no workout {workout_id}. `paee workouts` lists them.")
    if len({each.unit for each in found}) > 1:
        raise InputError(f"two units have a workout {workout_id}. Pick one with `unit`.")
    return found[0]


def _result(detail: WorkoutDetail) -> WorkoutResult:
    summary = detail.summary
    return WorkoutResult(
        detail.id,
        detail.unit,
        local_time(detail.start_ms, detail.utc_offset_min) if detail.is_dated else None,
        detail.activity,
        summary.duration_ms / 1000,
        summary.paee_cal / 1000 if detail.has_energy else None,
        summary.steps,
        summary.hr_bpm or None,
        summary.distance_cm / 100 if detail.has_distance else None,
        summary.is_automatic,
        detail.corrected_ms / 1000,
        detail,
    )
