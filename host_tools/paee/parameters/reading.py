"""Reads a parameter set from TOML."""

import tomllib
from pathlib import Path

from paee.core.errors import InputError
from paee.parameters.document import (
    GPS_KEYS,
    SEXES,
    VERSION,
    WEARER_KEYS,
    ZERO,
    Activity,
    Document,
    Wearer,
)
from paee.parameters.section import Section
from paee.parameters.units import energy_unit, units_of
from paee.readers.text import read_text
from paee_device.records.params import PLACEMENTS

_HEAD_KEYS = ("version", "name", "description", "placement", "energy")
_TABLES = ("sources", *SEXES, "heart_rate", "gps", "activities")
_OPTIONAL_TERMS = ("base_rate", "base_rate_ac", "hr_rate", "hr_typical_rise")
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
    heart_rate.allow(["rest"])
    gps.allow(GPS_KEYS)
    activities, sources = root.section("activities"), root.section("sources", required=False)
    return Document(
        name=root.get("name", str),
        placement=root.choice("placement", PLACEMENTS, None),
        per_kg=per_kg,
        wearers={sex: _wearer(root.section(sex), per_kg) for sex in SEXES},
        activities={key: _activity(activities.section(key), per_kg) for key in activities.names()},
        rest_hr=heart_rate.constant("rest", units_of("rest", per_kg)),
        gps={key: gps.constant(key, units_of(key, per_kg)) for key in GPS_KEYS},
        sources={key: sources.get(key, str) for key in sources.names()},
        description=root.get("description", str, ""),
    )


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


def _wearer(section: Section, per_kg: bool) -> Wearer:
    section.allow((*WEARER_KEYS, "a4", "user"))
    user = section.section("user", required=False)
    return Wearer(
        slope=section.constant("a4", units_of("a4", per_kg)),
        rates={
            key: section.constant(key, units_of(key, per_kg))
            for key in WEARER_KEYS
            if key in section
        },
        extras={key: user.constant(key, units_of("extra", per_kg)) for key in user.names()},
    )


def _activity(section: Section, per_kg: bool) -> Activity:
    section.allow(("k", *_OPTIONAL_TERMS, "earns", "wearer_terms", "id", "note"))
    earns = section.get("earns", bool, True)
    k_units = units_of("k", per_kg)
    return Activity(
        k=section.constant("k", k_units) if earns else section.constant("k", k_units, ZERO),
        **{key: section.constant(key, units_of(key, per_kg), ZERO) for key in _OPTIONAL_TERMS},
        counts_energy=earns,
        wearer_terms=section.get("wearer_terms", bool, True),
        id=section.get("id", int, None),
        note=section.get("note", str, ""),
    )
