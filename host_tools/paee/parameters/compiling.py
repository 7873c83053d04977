"""Converts a Document into the unit's integers."""

from collections.abc import Mapping, Sequence
from itertools import count, pairwise

from paee.core.errors import InputError
from paee.parameters.document import (
    CURVE_KEYS,
    MAX_ACTIVITY_NAME_BYTES,
    RANGE_KEYS,
    SEXES,
    WEARER_KEYS,
    ZERO,
    Activity,
    Constant,
    Curve,
    Document,
)
from paee.parameters.units import CURVE_INPUTS, units_of
from paee_device.records import params as record
from paee_device.records import profile
from paee_device.records.activities import FIRST_CUSTOM, NAMES, SPORT_NAMES, UNKNOWN
from paee_device.records.params import ActivityRow, ParameterSet

MAX_ACTIVITIES = 48  # each one stays in the unit's heap
MAX_NAME_BYTES = 48
_SIGNED = (-record.MAX_COUNTS, record.MAX_COUNTS)
_UNSIGNED = (0, record.MAX_COUNTS)
_UINT16 = (0, 0xFFFF)
_MAX_POINTS = 16


def compile_document(document: Document, placement: str | None = None) -> ParameterSet:
    """Convert a document to integers. `placement` is used where the document names none."""
    _check_name("name", document.name, MAX_NAME_BYTES)
    scaler = _Scaler(document.per_kg)
    extras = _extras(document)
    rates, slopes = [], []
    for sex in SEXES:
        wearer = document.wearers[sex]
        rates.append(
            [scaler.rate(sex, key, wearer.rates.get(key, ZERO)) for key in WEARER_KEYS]
            + [scaler.extra(f"{sex}.user.{key}", wearer.extras.get(key, ZERO)) for key in extras]
        )
        slopes.append(scaler.slope(sex, wearer.slope))
    ids = activity_ids(document.activities)
    activities = {"not_worn": Activity(counts_energy=False), **document.activities}
    rows = [_row(name, ids[name], activity, scaler) for name, activity in activities.items()]
    return ParameterSet(
        document.name,
        record.PLACEMENTS.index(document.placement or placement or "waist"),
        document.per_kg,
        extras,
        rates,
        slopes,
        sorted(rows, key=lambda row: row.activity),
        scaler.plain("heart_rate", "rest", document.rest_hr, 1, profile.REST_HR_BPM),
        _gps(document.gps, scaler),
        scaler.plain("household", "min_motion", document.household_motion, 1000, (0, 8000)),
        (
            scaler.plain("heart_rate", "gait_rise", document.gait_rise, 1, (0, 255)),
            scaler.plain(
                "heart_rate", "gait_rise_per_met", document.gait_rise_per_met, 10, (0, 255)
            ),
        ),
        [_ranges(document.wearers[sex].fitted_on) for sex in SEXES],
    )


def activity_ids(
    activities: Mapping[str, Activity], sports: Sequence[str] = SPORT_NAMES
) -> dict[str, int]:
    """Built-in activities have their own; another takes its `id`, or else the first free one.

    A sport has its own too, unless it is given one.
    """
    if len(activities) > MAX_ACTIVITIES:
        raise InputError(
            f"there are {len(activities)} activities, and a unit holds {MAX_ACTIVITIES}. "
            "Merge or remove some."
        )
    ids = {name: number for number, name in enumerate((*NAMES, *sports))}
    for name, activity in activities.items():
        key = f"activities.{name}"
        _check_name(key, name, MAX_ACTIVITY_NAME_BYTES)
        if name in ("unknown", "automatic"):
            raise InputError(f"{key}: the unit keeps that name for itself. Choose another.")
        if activity.id is None or activity.id == ids.get(name):
            continue
        if name in NAMES:
            raise InputError(f"{key}.id: a built-in activity keeps its own id. Remove the key.")
        if not FIRST_CUSTOM <= activity.id < UNKNOWN or activity.id in ids.values():
            raise InputError(
                f"{key}.id is {activity.id}. Give it a number from {FIRST_CUSTOM} to "
                f"{UNKNOWN - 1} that no other activity has."
            )
        ids[name] = activity.id
    free = (number for number in count(FIRST_CUSTOM) if number not in ids.values())
    return ids | {name: next(free) for name in activities if name not in ids}


class _Scaler:
    """Rounds constants to counts, and says in the file's own units what will not fit."""

    def __init__(self, per_kg: bool) -> None:
        self._per_kg = per_kg
        self._weight_kg = 1 if per_kg else record.NOMINAL_WEIGHT_DAG / 100

    def rate(self, table: str, key: str, constant: Constant) -> int:
        return self.plain(table, key, constant, record.RATE_SCALE / self._weight_kg, _SIGNED)

    def extra(self, path: str, constant: Constant) -> int:
        return self._counts(path, "extra", constant, record.RATE_SCALE / self._weight_kg, _SIGNED)

    def slope(self, table: str, constant: Constant) -> int:
        return self.plain(table, "a4", constant, record.SLOPE_SCALE / self._weight_kg, _UNSIGNED)

    def curve(self, path: str, key: str, curve: Curve | None) -> Sequence[tuple[int, int]]:
        if curve is None:
            return ()
        x_scale, y_scale, most = {
            "rate_by_ac": (1000, record.RATE_SCALE / self._weight_kg, record.MAX_CURVE_COUNTS),
            "rate_by_speed": (100, record.RATE_SCALE / self._weight_kg, record.MAX_CURVE_COUNTS),
            "step_by_cadence": (1, 1000, record.MAX_STEP_PER_MILLE),
        }[key]
        points = [
            (
                round(min(max(x * x_scale, -1), 0x10000)),
                self._counts(path, key, Constant(y), y_scale, (0, most)),
            )
            for x, y in curve.points
        ]
        inputs = [-1, *(x for x, _ in points), 0x10000]
        if not 1 < len(points) <= _MAX_POINTS or any(a >= b for a, b in pairwise(inputs)):
            unit, worth = next(iter(CURVE_INPUTS[key].items()))
            raise InputError(
                f"{path} needs 2 to {_MAX_POINTS} points, whose first numbers rise within 0 to "
                f"{0xFFFF / x_scale / worth:.0f} {unit}. Correct the list."
            )
        return points

    def plain(
        self, table: str, key: str, constant: Constant, scale: float, limits: tuple[int, int]
    ) -> int:
        return self._counts(f"{table}.{key}", key, constant, scale, limits)

    def _counts(
        self, path: str, key: str, constant: Constant, scale: float, limits: tuple[int, int]
    ) -> int:
        if limits[0] <= constant.value * scale <= limits[1]:
            return round(constant.value * scale)
        unit, worth = next(iter(units_of(key, self._per_kg).items()))
        low, high = (limit / scale / worth for limit in limits)
        raise InputError(
            f"{path} is {constant.value / worth:g} {unit}".rstrip()
            + f", and a unit holds {low:.4g} to {high:.4g}. Check the value and its unit."
        )


def _row(name: str, number: int, activity: Activity, scaler: _Scaler) -> ActivityRow:
    table = f"activities.{name}"
    if name == "not_worn" and activity.counts_energy:
        raise InputError(
            f"{table} would count energy while the unit lies on a table. Write earns = false."
        )
    uses_cadence = activity.cadence_share.value or "step_by_cadence" in activity.curves
    is_complete = activity.cadence_share.value and activity.curves.keys() >= set(CURVE_KEYS[1:])
    if uses_cadence and not is_complete:
        raise InputError(
            f"{table} needs cadence_share, step_by_cadence and rate_by_speed together. "
            "Add what is missing."
        )
    flags = record.COUNTS_ENERGY * activity.counts_energy
    flags |= (
        record.WEARER_TERMS * activity.wearer_terms | record.HR_ONLY_ADDS * activity.hr_only_adds
    )
    return ActivityRow(
        number,
        name,
        scaler.plain(table, "k", activity.k, record.K_SCALE, _UNSIGNED),
        scaler.rate(table, "base_rate", activity.base_rate),
        scaler.rate(table, "hr_rate", activity.hr_rate),
        scaler.plain(table, "hr_typical_rise", activity.hr_typical_rise, 1, (0, 200)),
        flags,
        scaler.plain(table, "base_rate_ac", activity.base_rate_ac, 1000, _UINT16),
        [scaler.curve(f"{table}.{key}", key, activity.curves.get(key)) for key in CURVE_KEYS],
        scaler.plain(table, "cadence_share", activity.cadence_share, 100, (0, 100)),
    )


def _ranges(fitted_on: Mapping[str, tuple[float, float]]) -> tuple[int, ...]:
    """Return the ends of each range in a profile's units. One that is not given is unlimited."""
    ends: list[int] = []
    for key, scale in zip(RANGE_KEYS, (1, 100, 10), strict=True):
        given = [max(1, round(min(end * scale, 0xFFFE))) for end in fitted_on.get(key, ())]
        ends += given or _UINT16
    return tuple(ends)


def _gps(gps: Mapping[str, Constant], scaler: _Scaler) -> tuple[int, int, int]:
    cycling_cm_s, cycling_mg, vehicle_cm_s = (
        scaler.plain("gps", key, gps[key], scale, _UINT16)
        for key, scale in (
            ("cycling_min_speed", 100),
            ("cycling_max_ac", 1000),
            ("vehicle_min_speed", 100),
        )
    )
    if vehicle_cm_s <= cycling_cm_s:
        raise InputError("gps.vehicle_min_speed is not above gps.cycling_min_speed. Raise it.")
    return cycling_cm_s, cycling_mg, vehicle_cm_s


def _extras(document: Document) -> list[str]:
    names = sorted({name for wearer in document.wearers.values() for name in wearer.extras})
    if len(names) > profile.MAX_EXTRAS:
        raise InputError(
            f"there are {len(names)} further user parameters, and a profile holds "
            f"{profile.MAX_EXTRAS}. Remove some."
        )
    for name in names:
        _check_name(f"the user parameter {name!r}", name, profile.MAX_NAME_BYTES)
    return names


def _check_name(what: str, name: str, max_bytes: int) -> None:
    if not name.isprintable() or not 0 < len(name.encode()) <= max_bytes:
        raise InputError(
            f"{what} does not fit a unit. Use 1 to {max_bytes} bytes of printable text."
        )
