"""A parameter set as people read it: real numbers, each with its origin.

Energy is in kcal, or in kcal per kg if `per_kg`; time is in minutes and AC in g*s.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

VERSION = 2

MEASURED = "measured"  # fitted to calorimetry taken with a sensor at this placement
LITERATURE = "literature"  # a published value, used as it stands
TRANSFERRED = "transferred"  # carried over from another placement, study or parameter set
MARKS = (MEASURED, LITERATURE, TRANSFERRED)

SEXES = ("female", "male")  # in the order of the record
WEARER_KEYS = ("a0", "a1", "a2", "a3")  # constant, age, weight, height
GPS_KEYS = ("cycling_min_speed", "cycling_max_ac", "vehicle_min_speed")
CURVE_KEYS = ("rate_by_ac", "rate_by_speed", "step_by_cadence")
RANGE_KEYS = ("age_years", "weight_kg", "height_cm")
MAX_ACTIVITY_NAME_BYTES = 24


@dataclass(frozen=True)
class Constant:
    value: float
    mark: str = ""
    source: str = ""  # a key of `Document.sources`, or the text itself


ZERO = Constant(0.0)


@dataclass(frozen=True)
class Curve:
    """Points that are joined by straight lines. AC is in g, and speed in m/s."""

    points: Sequence[tuple[float, float]]
    mark: str = ""
    source: str = ""


@dataclass(frozen=True)
class SexTerms:
    """The coefficients of one sex."""

    slope: Constant  # a4
    rates: Mapping[str, Constant] = field(default_factory=dict)  # by WEARER_KEYS; 0 if absent
    extras: Mapping[str, Constant] = field(default_factory=dict)  # further user parameters
    fitted_on: Mapping[str, tuple[float, float]] = field(default_factory=dict)  # by RANGE_KEYS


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
    curves: Mapping[str, Curve] = field(default_factory=dict)  # by CURVE_KEYS
    cadence_share: Constant = ZERO
    hr_only_adds: bool = False


@dataclass(frozen=True)
class Document:
    name: str
    placement: str | None  # None where the study did not say
    per_kg: bool
    wearers: Mapping[str, SexTerms]  # by SEXES
    activities: Mapping[str, Activity]
    rest_hr: Constant
    gps: Mapping[str, Constant]  # by GPS_KEYS
    sources: Mapping[str, str] = field(default_factory=dict)
    description: str = ""
    household_motion: Constant = ZERO  # in g; with 0, the recogniser's own rule applies
    gait_rise: Constant = ZERO  # the group's heart rate above rest in gait is this,
    gait_rise_per_met: Constant = ZERO  # plus this for each MET; with 0, nothing is learned
