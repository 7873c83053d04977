"""The figures of a report, day by day. The page's script adds them up by week and month."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from typing import Any

from paee.history.entries import Entry, KeptDay, date_of
from paee.methods.single_slope import single_slope_parameters, with_single_slope
from paee.portable.sums import Sum, chart_part, since_midnight_ms
from paee.portable.workouts import WorkoutDetail, find_workouts
from paee_device.meter.energy import EnergyModel
from paee_device.records.activities import FIRST_CUSTOM, built_in_name
from paee_device.records.palette import colour
from paee_device.records.profile import Profile
from paee_device.records.segment import Segment
from paee_device.records.settings import Settings

_DAY_S = 86_400
_RECENT_SEGMENTS = 12_000  # about a month, which is searched for the latest workouts
_MOST_WORKOUTS = 10
_BUILT_IN_IDS = {built_in_name(activity): activity for activity in range(FIRST_CUSTOM)}


@dataclass
class Subject:
    """What a report is about: one unit's history, or one recording."""

    entries: Iterable[Entry]  # they are gone through once
    kept_days: Sequence[KeptDay] = ()
    title: str = "Activity report"
    notes: list[str] = field(default_factory=list)
    settings: Settings | None = None
    is_recording: bool = False
    has_calendar: bool = True  # without one, days are numbered and times count from the start
    asked_days: tuple[date | None, date | None] = (None, None)  # the range, if one was given
    late_notes: Callable[[], list[str]] = list  # those that reading the entries gives rise to


class _Day:
    def __init__(self) -> None:
        self.sum = Sum()
        self.parts: list[tuple[int, str, int, int, int]] = []
        self.starts_min: set[int] = set()
        # A single slope is linear, so it is applied once to what has been added up for it.
        self.comparable: dict[tuple[str, str, Profile], Segment] = defaultdict(Segment)

    def add(self, entry: Entry) -> None:
        segment = entry.segment
        self.sum.add(entry)
        self.parts.append(chart_part(entry))
        self.starts_min.add(segment.day_start_min)
        if entry.placement and entry.profile and entry.has_energy:
            total = self.comparable[entry.activity, entry.placement, entry.profile]
            total.activity = segment.activity
            total.duration_ms += segment.duration_ms
            total.ac_mgs += segment.ac_mgs
            total.paee_cal += segment.paee_cal


class Content:
    def __init__(self, subject: Subject) -> None:
        self.subject = subject
        self.undated = Sum()
        self._recent: deque[Entry] = deque(maxlen=_RECENT_SEGMENTS)
        self._ids: dict[str, int] = {}
        numbered = self._add_up(subject.entries)
        days = {date_of(number): day for number, day in numbered.items()}
        for kept in subject.kept_days:
            days.setdefault(kept.date, _Day()).sum.add_totals(kept.steps, kept.rows)
            for name in kept.rows:
                self._ids.setdefault(name, _BUILT_IN_IDS.get(name, FIRST_CUSTOM))
        self.latest = self._recent[-1] if self._recent else None  # whatever its date
        self._days = dict(sorted(days.items()))
        self.days = {when: day.sum for when, day in self._days.items()}
        self.day_starts_min = sorted({each for day in days.values() for each in day.starts_min})
        self._ids = dict(sorted(self._ids.items(), key=lambda item: item[1]))
        self._index = {name: index for index, name in enumerate(self._ids)}
        self._single_slope = cache(single_slope_parameters)

    def as_json(self) -> dict[str, Any]:
        subject, opening = self.subject, self._opening_day()
        return {
            "hasCalendar": subject.has_calendar,
            "kilojoules": bool(subject.settings and subject.settings.kilojoules),
            "goalCal": subject.settings and subject.settings.goal_kcal * 1000,
            "openingDate": opening and opening.isoformat(),
            "activities": [
                {"name": label(name), "colour": f"#{colour(activity):06x}"}
                for name, activity in self._ids.items()
            ],
            "workouts": list(map(self._workout_json, self._latest_workouts())),
            "days": [self._day_json(when, day) for when, day in self._days.items()],
        }

    def _add_up(self, entries: Iterable[Entry]) -> dict[int, _Day]:
        days: dict[int, _Day] = defaultdict(_Day)
        for entry in entries:
            if entry.is_dated:
                days[entry.segment.day()].add(entry)
                self._ids[entry.activity] = entry.segment.activity
                self._recent.append(entry)
            else:
                self.undated.add(entry)
        return days

    def _latest_workouts(self) -> list[WorkoutDetail]:
        """Return them with the newest first. The oldest that is found may lack its start."""
        is_cut = len(self._recent) == _RECENT_SEGMENTS
        return list(find_workouts(self._recent))[is_cut:][::-1][:_MOST_WORKOUTS]

    def _workout_json(self, workout: WorkoutDetail) -> dict[str, Any]:
        first = workout.entries[0].segment
        return {
            "activity": self._index[workout.activity],
            "date": date_of(first.day()).isoformat(),
            "startS": since_midnight_ms(first) // 1000,
            "seconds": workout.summary.duration_ms / 1000,
            "cal": workout.summary.paee_cal if workout.has_energy else None,
            "isCorrected": workout.corrected_ms > 0,
        }

    def _opening_day(self) -> date | None:
        """A sync in the morning leaves a stub of a last day, and the day before shows more."""
        last = (self.latest and self.latest.date) or max(self.days, default=None)
        if last is None:
            return None
        before = date.fromordinal(last.toordinal() - 1)
        is_stub = self.days[last].duration_ms * 4 < self.days.get(before, Sum()).duration_ms
        return before if is_stub else last

    def _day_json(self, when: date, day: _Day) -> dict[str, Any]:
        total = day.sum
        compared: dict[str, list[int]] = defaultdict(lambda: [0, 0])
        for (name, placement, profile), segment in day.comparable.items():
            if max(segment.ac_mgs, segment.duration_ms) < 1 << 30:  # as the unit's arithmetic needs
                model = EnergyModel(self._single_slope(placement), profile)
                compared[name][0] += segment.paee_cal
                compared[name][1] += with_single_slope(segment, model).paee_cal
        return {
            "date": when.isoformat(),
            "cal": total.paee_cal,
            "steps": total.steps,
            "hasEnergy": total.has_energy,
            "hasIntensity": total.has_intensity,
            "wornS": total.worn_ms / 1000,
            "moderateS": total.moderate_ms / 1000,
            "vigorousS": total.vigorous_ms / 1000,
            "noEnergyS": total.no_energy_ms / 1000,
            "noIntensityS": total.no_intensity_ms / 1000,
            "totalsOnlyS": total.totals_only_ms / 1000,
            "correctedS": total.corrected_ms / 1000,
            # Each holds the activity, seconds, cal, and seconds without energy.
            "rows": sorted(
                [
                    self._index[name],
                    each.duration_ms / 1000,
                    each.paee_cal,
                    each.no_energy_ms / 1000,
                ]
                for name, each in total.activities.items()
            ),
            # Each holds the activity, the cal that can be compared, and the single slope's for it.
            "compared": [[self._index[name], *cal] for name, cal in compared.items()],
            "profile": self._profile(day) if day.starts_min else None,
        }

    def _profile(self, day: _Day) -> dict[str, Any]:
        from_s, to_s = min(day.starts_min) * 60, max(day.starts_min) * 60 + _DAY_S
        if self.subject.is_recording and len(self.days) == 1:  # it may be minutes long
            from_s = min(part[0] for part in day.parts) // 1000
            to_s = -(-max(part[0] + part[2] for part in day.parts) // 1000)
        index = self._index
        parts = [(start, index[name], ms, cal, marks) for start, name, ms, cal, marks in day.parts]
        return {"fromS": from_s, "toS": to_s, "parts": parts}


def label(name: str) -> str:
    return name[:1].upper() + name[1:].replace("_", " ")
