"""A study in memory: periods, each with its person, its activities and its measured energy."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from paee_device.records.activities import NAMES, is_idle

ASSUMED_WEIGHT_KG = 70.0  # for rates in MET, where a study gives no weight
NOT_WORN = "not_worn"
QUIET = frozenset(name for number, name in enumerate(NAMES) if is_idle(number))


@dataclass(frozen=True)
class Person:
    subject: str
    sex: str | None = None
    values: Mapping[str, float] = field(default_factory=dict)  # age, weight_kg, height_cm, others


@dataclass(frozen=True, slots=True)
class StudyRow:
    """One activity within a period."""

    activity: str
    duration_s: float
    ac_gs: float | None
    hr_bpm: float | None = None
    hr_rest_bpm: float | None = None
    line: int = 0
    speed_mps: float | None = None
    inputs: tuple[float | None, ...] = ()  # further columns, for a model that can take them

    @property
    def ac_g(self) -> float:
        """The mean AC, in g."""
        return (self.ac_gs or 0.0) / self.duration_s


@dataclass(frozen=True)
class Period:
    person: Person
    name: str
    entries: Sequence[StudyRow]
    paee_kcal: float
    total_kcal: float | None = None

    @property
    def duration_s(self) -> float:
        return sum(entry.duration_s for entry in self.entries)

    @property
    def kcal_per_met(self) -> float:
        """The energy of 1 MET (1 kcal/kg/h) for the whole period."""
        return self.person.values.get("weight_kg", ASSUMED_WEIGHT_KG) * self.duration_s / 3600

    def __str__(self) -> str:
        return f"period {self.name!r} of subject {self.person.subject!r}"


@dataclass(frozen=True, repr=False)
class Study:
    """The periods of a study. Energy is in kcal, and time in seconds."""

    name: str
    periods: Sequence[Period]
    placement: str | None = None
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()

    @cached_property
    def paee_kcal(self) -> np.ndarray:
        return np.array([period.paee_kcal for period in self.periods])

    @cached_property
    def kcal_per_met(self) -> np.ndarray:
        return np.array([period.kcal_per_met for period in self.periods])

    @cached_property
    def subjects(self) -> dict[str, np.ndarray]:
        """The indices of each subject's periods."""
        indices: dict[str, list[int]] = {}
        for index, period in enumerate(self.periods):
            indices.setdefault(period.person.subject, []).append(index)
        return {subject: np.array(found) for subject, found in indices.items()}

    @cached_property
    def entries(self) -> list[StudyRow]:
        """The rows in which the sensor was worn."""
        every = (entry for period in self.periods for entry in period.entries)
        return [entry for entry in every if entry.activity != NOT_WORN]

    @cached_property
    def activities(self) -> list[str]:
        """The names of the activities, with the built-in ones first."""
        names = {entry.activity for entry in self.entries}
        return [name for name in NAMES if name in names] + sorted(names - set(NAMES))

    def values(self, name: str) -> np.ndarray:
        """Return a user parameter for each period, with NaN where it is unknown."""
        return np.array([period.person.values.get(name, np.nan) for period in self.periods])

    def subset(self, indices: Sequence[int] | np.ndarray) -> "Study":
        return replace(self, periods=[self.periods[index] for index in indices])

    def to_dict(self) -> dict[str, Any]:
        """Return what `paee study --json` prints: the size of the study, by activity."""
        return {
            "placement": self.placement,
            "subjects": len(self.subjects),
            "periods": len(self.periods),
            "paee_kcal": round(float(self.paee_kcal.sum()), 3),
            "activities": {name: self._summary_of(name) for name in self.activities},
            "warnings": list(self.warnings),
        }

    def _summary_of(self, activity: str) -> dict[str, float]:
        found = [(p, e) for p in self.periods for e in p.entries if e.activity == activity]
        return {
            "subjects": len({period.person.subject for period, _ in found}),
            "periods": len({id(period) for period, _ in found}),
            "duration_s": round(float(sum(entry.duration_s for _, entry in found)), 3),
            "ac_gs": round(float(sum(entry.ac_gs or 0 for _, entry in found)), 3),
        }

    def __repr__(self) -> str:
        size = f"{len(self.subjects)} people, {len(self.periods):,} periods"
        return f"<Study {self.name}: {size}; {', '.join(self.activities)}>"
