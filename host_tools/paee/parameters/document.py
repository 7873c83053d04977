"""A parameter set as people read it: real numbers, each with its origin.

Energy is in kcal, or in kcal per kg if `per_kg`; time is in minutes and AC in g*s.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

VERSION = 1

MEASURED = "measured"  # fitted to calorimetry taken with a sensor at this placement
LITERATURE = "literature"  # a published value, used as it stands
TRANSFERRED = "transferred"  # carried over from another placement, study or parameter set
MARKS = (MEASURED, LITERATURE, TRANSFERRED)

SEXES = ("female", "male")  # in the order of the record
WEARER_KEYS = ("a0", "a1", "a2", "a3")  # constant, age, weight, height
GPS_KEYS = ("cycling_min_speed", "cycling_max_ac", "vehicle_min_speed")
MAX_ACTIVITY_NAME_BYTES = 24


@dataclass(frozen=True)
class Constant:
    value: float
    mark: str = ""
    source: str = ""  # a key of `Document.sources`, or the text itself


ZERO = Constant(0.0)


@dataclass(frozen=True)
class Wearer:
    """The coefficients of one sex."""

    slope: Constant  # a4
    rates: Mapping[str, Constant] = field(default_factory=dict)  # by WEARER_KEYS; 0 if absent
    extras: Mapping[str, Constant] = field(default_factory=dict)  # further user parameters


@dataclass(frozen=True)
class Activity:
    k: Constant = ZERO
    base_rate: Constant = ZERO
    base_rate_ac: Constant = ZERO  # in g: with less movement, the base rate fades to zero
    hr_rate: Constant = ZERO
    hr_typical_rise: Constant = ZERO
    counts_energy: bool = True
    wearer_terms: bool = True
    id: int | None = None  # of an activity that is not built in
    note: str = ""


@dataclass(frozen=True)
class Document:
    name: str
    placement: str | None  # None where the study did not say
    per_kg: bool
    wearers: Mapping[str, Wearer]  # by SEXES
    activities: Mapping[str, Activity]
    rest_hr: Constant
    gps: Mapping[str, Constant]  # by GPS_KEYS
    sources: Mapping[str, str] = field(default_factory=dict)
    description: str = ""
