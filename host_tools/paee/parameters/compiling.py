"""Converts a Document into the unit's integers."""

from collections.abc import Mapping
from itertools import count

from paee.core.errors import InputError
from paee.parameters.document import (
    MAX_ACTIVITY_NAME_BYTES,
    SEXES,
    WEARER_KEYS,
    ZERO,
    Activity,
    Constant,
    Document,
)
from paee.parameters.units import units_of
from paee_device.records import params as record
from paee_device.records import profile
from paee_device.records.activities import FIRST_CUSTOM, NAMES, UNKNOWN
from paee_device.records.params import ActivityRow, ParameterSet

MAX_ACTIVITIES = 32  # each one stays in the unit's heap
MAX_NAME_BYTES = 48
_SIGNED = (-record.MAX_COUNTS, record.MAX_COUNTS)
_UNSIGNED = (0, record.MAX_COUNTS)
_UINT16 = (0, 0xFFFF)


def compile_document(document: Document, placement: str | None = None) -> ParameterSet:
    """`placement` is used where the document names none."""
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
    )


def activity_ids(activities: Mapping[str, Activity]) -> dict[str, int]:
    """Built-in activities have their own; another takes its `id`, or else the first free one."""
    if len(activities) > MAX_ACTIVITIES:
        raise InputError(
            f"there are {len(activities)} activities, and a unit holds {MAX_ACTIVITIES}. "
            "Merge or remove some."
        )
    ids = {name: number for number, name in enumerate(NAMES)}
    for name, activity in activities.items():
        key = f"activities.{name}"
        _check_name(key, name, MAX_ACTIVITY_NAME_BYTES)
        if name in ("unknown", "automatic"):
            raise InputError(f"{key}: the unit keeps that name for itself. Choose another.")
        if activity.id is None or activity.id == ids.get(name):
            continue
        if name in ids:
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
    return ActivityRow(
        number,
        name,
        scaler.plain(table, "k", activity.k, record.K_SCALE, _UNSIGNED),
        scaler.rate(table, "base_rate", activity.base_rate),
        scaler.rate(table, "hr_rate", activity.hr_rate),
        scaler.plain(table, "hr_typical_rise", activity.hr_typical_rise, 1, (0, 200)),
        record.COUNTS_ENERGY * activity.counts_energy | record.WEARER_TERMS * activity.wearer_terms,
        scaler.plain(table, "base_rate_ac", activity.base_rate_ac, 1000, _UINT16),
    )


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
