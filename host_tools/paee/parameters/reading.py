"""Reads a parameter set from TOML."""

import tomllib
from dataclasses import replace
from pathlib import Path

from paee.core.errors import InputError
from paee.parameters.compiling import activity_ids
from paee.parameters.document import (
    CURVE_KEYS,
    GPS_KEYS,
    RANGE_KEYS,
    SEXES,
    VERSION,
    WEARER_KEYS,
    ZERO,
    Activity,
    Document,
    SexTerms,
)
from paee.parameters.section import Section
from paee.parameters.units import CURVE_INPUTS, energy_unit, units_of
from paee.readers.text import read_text
from paee_device.records.activities import SPORT_NAMES
from paee_device.records.params import PLACEMENTS

_HEAD_KEYS = ("version", "name", "description", "placement", "energy")
_TABLES = ("sources", *SEXES, "heart_rate", "gps", "household", "activities")
_OPTIONAL_TERMS = ("base_rate", "base_rate_ac", "hr_rate", "hr_typical_rise", "cadence_share")
_GAIT_KEYS = ("gait_rise", "gait_rise_per_met")
_STRAIGHT_QUOTES = str.maketrans("\u201c\u201d\u00a0", '"" ')


def read_document(path: Path) -> Document:
    text = read_text(path)
    try:
        return parse_document(text)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def parse_document(text: str) -> Document:
    root = _parse_toml(text)
    if "version" not in root:
        raise InputError(
            "this is no parameter set, as it has no version key. "
            "Start from a shipped set, or from one that `paee fit` wrote."
        )
    version = root.get("version", int)
    if version > VERSION:
        raise InputError(f"version {version} is newer than this release reads. Update paee.")
    if version < 1:
        raise InputError(f"version is {version}. Write version = {VERSION}.")
    root.allow(_HEAD_KEYS + _TABLES)
    per_kg = root.choice("energy", map(energy_unit, (True, False))) == energy_unit(True)
    heart_rate, gps = root.section("heart_rate"), root.section("gps")
    heart_rate.allow(["rest", *_GAIT_KEYS])
    household = root.section("household", required=False)
    household.allow(["min_motion"])
    gps.allow(GPS_KEYS)
    activities, sources = root.section("activities"), root.section("sources", required=False)
    rows = {key: _activity(activities.section(key), per_kg) for key in activities.names()}
    return Document(
        name=root.get("name", str),
        placement=root.choice("placement", PLACEMENTS, None),
        per_kg=per_kg,
        wearers={sex: _wearer(root.section(sex), per_kg) for sex in SEXES},
        activities=rows if version > 1 else _with_first_ids(rows),
        rest_hr=heart_rate.constant("rest", units_of("rest", per_kg)),
        gps={key: gps.constant(key, units_of(key, per_kg)) for key in GPS_KEYS},
        sources={key: sources.get(key, str) for key in sources.names()},
        description=root.get("description", str, ""),
        household_motion=household.constant("min_motion", units_of("min_motion", per_kg), ZERO),
        **{key: heart_rate.constant(key, units_of(key, per_kg), ZERO) for key in _GAIT_KEYS},
    )


def _with_first_ids(activities: dict[str, Activity]) -> dict[str, Activity]:
    """In version 1 no sport was built in. Logged segments hold the ids that they got then."""
    ids = activity_ids(activities, sports=())
    return {
        name: replace(activity, id=ids[name]) if name in SPORT_NAMES else activity
        for name, activity in activities.items()
    }


def _parse_toml(text: str) -> Section:
    """The second try undoes what a word processor does to quotes and spaces."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    try:
        return Section(tomllib.loads(text))
    except (ValueError, RecursionError) as error:
        try:
            return Section(tomllib.loads(text.translate(_STRAIGHT_QUOTES)))
        except (ValueError, RecursionError):
            raise InputError(
                f"not valid TOML: {error}. Put text in double quotes, and write numbers with a "
                "decimal point."
            ) from None


def _wearer(section: Section, per_kg: bool) -> SexTerms:
    section.allow((*WEARER_KEYS, "a4", "user", "fitted_on"))
    fitted_on = section.section("fitted_on", required=False)
    fitted_on.allow(RANGE_KEYS)
    user = section.section("user", required=False)
    return SexTerms(
        slope=section.constant("a4", units_of("a4", per_kg)),
        rates={
            key: section.constant(key, units_of(key, per_kg))
            for key in WEARER_KEYS
            if key in section
        },
        extras={key: user.constant(key, units_of("extra", per_kg)) for key in user.names()},
        fitted_on={key: fitted_on.range(key) for key in fitted_on.names()},
    )


def _activity(section: Section, per_kg: bool) -> Activity:
    switches = ("earns", "wearer_terms", "hr_only_adds")
    section.allow(("k", *_OPTIONAL_TERMS, *CURVE_KEYS, *switches, "id", "note"))
    earns = section.get("earns", bool, True)
    k_units = units_of("k", per_kg)
    return Activity(
        k=section.constant("k", k_units) if earns else section.constant("k", k_units, ZERO),
        **{key: section.constant(key, units_of(key, per_kg), ZERO) for key in _OPTIONAL_TERMS},
        counts_energy=earns,
        wearer_terms=section.get("wearer_terms", bool, True),
        id=section.get("id", int, None),
        note=section.get("note", str, ""),
        curves={
            key: section.curve(key, CURVE_INPUTS[key], units_of(key, per_kg))
            for key in CURVE_KEYS
            if key in section
        },
        hr_only_adds=section.get("hr_only_adds", bool, False),
    )
