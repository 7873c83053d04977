"""One person's result: their days, their row of means, and what the quality report shows."""

from collections.abc import Iterable, Sequence
from statistics import fmean
from typing import Any

import numpy as np

from paee.analysis import columns
from paee.analysis.columns import Column, Row
from paee.analysis.minutes import INTENSITIES, join
from paee.analysis.tables import PersonTables
from paee.analysis.wear_rules import DAY_MIN, WearRules
from paee.cohorts.measuring import Measured
from paee.cohorts.subjects import Member

OK = "ok"
SUBJECT = Column("subject", "", "The name in the table of subjects", str)
PICTURE_MIN = 30  # for each cell of a person's picture

# Each mean's column in the table of days, and its unit.
_MEANS = {
    "paee_kj_per_kg_day": ("paee_kj_per_kg", "kJ/kg/day"),
    "paee_kcal_per_day": ("paee_kcal", "kcal/day"),
    "white_kj_per_kg_day": ("white_kj_per_kg", "kJ/kg/day"),
    "steps_per_day": ("steps", "steps/day"),
    "mvpa_min_per_day": ("mvpa_s", "min/day"),
    "mvpa_bout_min_per_day": ("mvpa_bout_s", "min/day"),
    **{f"{name}_min_per_day": (f"{name}_s", "min/day") for name in INTENSITIES},
    "enmo_mg": ("enmo_mg", "mg"),
    "worn_min_per_day": ("worn_s", "min/day"),
}
_BY_DAY_TYPE = ("paee_kj_per_kg_day", "steps_per_day", "mvpa_min_per_day", "enmo_mg")
_DAY_TYPES = {"weekday": False, "weekend": True}
_FACTS = (
    SUBJECT,
    Column("status", "", "ok, or why the person could not be processed", str),
    Column("valid", "", "Whether the person has enough valid days", bool),
    Column("valid_days", "days", "Valid days; the means are over these", int),
    Column("valid_weekday_days", "days", "Valid days from Monday to Friday", int),
    Column("valid_weekend_days", "days", "Valid Saturdays and Sundays", int),
    Column("days", "days", "Days with any samples", int),
    Column("sex", "", "From the table of subjects", str),
    Column("age", "years", "From the table of subjects"),
    Column("weight_kg", "kg", "From the table of subjects"),
    Column("height_cm", "cm", "From the table of subjects"),
)
_QUALITY = (
    Column("calibration", "", "applied, or why gravity calibration left the samples alone", str),
    Column("calibration_error_before_mg", "mg", "Mean distance of still readings from 1 g"),
    Column("calibration_error_mg", "mg", "The same after calibration; of the worst recording"),
    Column("clipped_s", "s", "All time at the end of the sensor's range"),
    Column("clock_steps", "", "How often the logger's clock jumped", int),
    Column("likely_placement", "", "Where the motion suggests the sensor was; may be empty", str),
    Column("recordings", "", "Files that were joined", int),
    Column("minutes_file", "", "The person's table of minutes, within the output folder", str),
    Column("quality_flags", "", "The kinds of reason for which quality.html lists the person", str),
)


def _means(activities: Iterable[str]) -> dict[str, tuple[str, str, str | None]]:
    """Return each mean's column in the table of days, its unit, and the type of day it is for."""
    imputed = {column.name for column in columns.days(())}
    means: dict[str, tuple[str, str, str | None]] = {
        name: (source, unit, None) for name, (source, unit) in _MEANS.items()
    }
    for name, (source, unit) in _MEANS.items():
        if f"{source}_imputed" in imputed:
            means[f"{name}_imputed"] = (f"{source}_imputed", unit, None)
    for day_type in _DAY_TYPES:
        means |= {f"{name}_{day_type}": (*_MEANS[name], day_type) for name in _BY_DAY_TYPE}
    for name in activities:
        means[f"{name}.min_per_day"] = (f"{name}.duration_s", "min/day", None)
        means[f"{name}.kcal_per_day"] = (f"{name}.paee_kcal", "kcal/day", None)
    return means


def people_columns(activities: Iterable[str]) -> list[Column]:
    means = [
        Column(name, unit, f"Mean of {source} over valid {f'{day_type} ' if day_type else ''}days")
        for name, (source, unit, day_type) in _means(activities).items()
    ]
    return [*_FACTS, *means[: len(_MEANS)], *_QUALITY, *means[len(_MEANS) :]]


def summarise(
    member: Member, recordings: Sequence[Measured], rules: WearRules, placement: str
) -> tuple[dict[str, Any], bytes]:
    """Return the person's rows and picture in a form that JSON holds, and their minutes."""
    sums, double_min = join([each.sums for each in recordings])
    tables = PersonTables(sums, rules, placement)
    days = tables.day_rows()
    valid = [day for day in days if day["valid"]]
    values = vars(member.entries[0].wearer) | _quality(recordings, placement)
    values |= {"subject": member.subject, "status": OK, "days": len(days), "valid_days": len(valid)}
    values["valid"] = len(valid) >= rules.min_valid_days
    values["clipped_s"] = sum(day["clipped_s"] for day in days)
    for day_type, is_weekend in _DAY_TYPES.items() if sums.is_dated else ():
        values[f"valid_{day_type}_days"] = sum(day["weekend"] == is_weekend for day in valid)
    for name, (source, unit, kind) in _means(sums.activities).items():
        found = [day[source] for day in valid if not kind or day["weekend"] == _DAY_TYPES[kind]]
        if found and None not in found:
            values[name] = fmean(found) / (60 if unit == "min/day" else 1)
    warnings = [
        f"{entry.files['recording'].name}: {text}"
        for entry, each in zip(member.entries, recordings, strict=True)
        for text in each.facts["warnings"]
    ]
    if double_min:
        warnings.append(f"the recordings overlap for {double_min:,} minutes, which count once.")
    person = {
        "row": columns.row(people_columns(sums.activities), values),
        "days": days,
        "activities": sums.activities,
        "picture": _picture(tables),
        "warnings": warnings,
        "recordings": [
            {name: each.facts[name] for name in ("sha256", "gravity_calibration")}
            | {"files": {name: str(path) for name, path in entry.files.items()}}
            for entry, each in zip(member.entries, recordings, strict=True)
        ],
    }
    return person, columns.as_parquet(tables.minutes())


def _quality(recordings: Sequence[Measured], placement: str) -> Row:
    facts = [each.facts for each in recordings]
    likely = {each["likely_placement"] for each in facts} - {None}
    values = {
        "recordings": len(facts),
        "clock_steps": sum(len(each["clock_steps"]) for each in facts),
        "likely_placement": min(likely - {placement} or likely, default=None),
        "calibration": "off",
    }
    if fits := [each["gravity_calibration"] for each in facts if each["gravity_calibration"]]:
        worst = max(fits, key=lambda fit: fit["error_after_mg"] or 0)
        values |= {
            "calibration": worst["outcome"],
            "calibration_error_before_mg": worst["error_before_mg"],
            "calibration_error_mg": worst["error_after_mg"],
        }
    return values


def _picture(tables: PersonTables) -> list[str]:
    """Return a text for each day, with a character for each half hour.

    It is a space without samples, n if mostly not worn, and else 0 to 3 for the highest
    intensity that took a sixth of the time.
    """
    width = DAY_MIN // PICTURE_MIN
    cell = tables.day * width + tables.clock_minute // PICTURE_MIN

    def summed(name: str) -> np.ndarray:
        return np.bincount(cell, tables.by_minute(f"{name}_ms"), width * len(tables.dates))

    recorded, worn = summed("duration"), summed("worn")
    at_least = np.cumsum([summed(name) for name in reversed(INTENSITIES)], axis=0)[:-1]
    level = (6 * at_least >= worn).sum(axis=0).astype("U1")
    codes = np.select([recorded == 0, 2 * worn < recorded], [" ", "n"], level)
    return ["".join(day) for day in codes.reshape(-1, width)]
