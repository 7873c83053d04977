"""Time zones and offsets from UTC, as people and programs write them."""

import re
from datetime import UTC, timedelta, timezone, tzinfo
from functools import cache, lru_cache
from zoneinfo import ZoneInfo, available_timezones

_OFFSET = re.compile(r"(?:utc|gmt)?\s*([+-]?)(\d\d?)(?::?([0-5]\d)(?::00)?)?", re.ASCII)
_UTC_NAMES = ("z", "utc", "gmt", "utcz", "etc/utc")
# Abbreviations with one meaning, in hours from UTC.
_ABBREVIATIONS = {
    "wet": 0,
    "west": 1,
    "bst": 1,
    "cet": 1,
    "cest": 2,
    "mez": 1,
    "mesz": 2,
    "eet": 2,
    "eest": 3,
    "msk": 3,
    "sast": 2,
    "sgt": 8,
    "hkt": 8,
    "jst": 9,
    "kst": 9,
    "awst": 8,
    "acst": 9.5,
    "acdt": 10.5,
    "aest": 10,
    "aedt": 11,
    "nzst": 12,
    "nzdt": 13,
    "hst": -10,
    "akst": -9,
    "akdt": -8,
    "pst": -8,
    "pdt": -7,
    "mst": -7,
    "mdt": -6,
    "est": -5,
    "edt": -4,
}
# These mean different zones in different countries, so such a time counts as local time.
_AMBIGUOUS = ("cst", "cdt", "ist", "idt", "ast", "adt")
_REGIONS = "africa|america|antarctica|arctic|asia|atlantic|australia|europe|indian|pacific|etc|us"
_REGION_AND_CITY = rf"(?:{_REGIONS}|canada)/[a-z][a-z0-9_/+-]*"
_NUMERIC = r"(?:utc|gmt)?\s*[+-]\d\d?(?::?\d\d)?"
# What may follow a time of day, in lower case.
PATTERN = "|".join((_NUMERIC, _REGION_AND_CITY, *_UTC_NAMES, *_ABBREVIATIONS, *_AMBIGUOUS))
_IN_HEADING = re.compile(rf"[(\[]\s*({_NUMERIC}|{_REGION_AND_CITY})\s*[)\]]|(?:utc|gmt)\W*$|^utc")


def utc_offset(text: str) -> timedelta:
    """Parse an offset such as `+02:00`, `GMT -04`, `2` or `Z`."""
    text = text.strip().lower()
    if text in _UTC_NAMES:
        return timedelta(0)
    parts = _OFFSET.fullmatch(text)
    if not parts or int(parts[2]) > 14:
        raise ValueError("is not an offset from UTC")
    offset = timedelta(hours=int(parts[2]), minutes=int(parts[3] or 0))
    return -offset if parts[1] == "-" else offset


@lru_cache(maxsize=64)
def named(text: str) -> tzinfo:
    """Return the zone for an IANA name in any case, or for a fixed offset."""
    text = text.strip()
    if text.lower() in _UTC_NAMES or _OFFSET.fullmatch(text.lower()):
        return timezone(utc_offset(text))
    key = _keys().get(text.lower().replace(" ", "_"))
    if key is None:
        raise ValueError("is not a known time zone")
    return ZoneInfo(key)


def after_time(text: str) -> tzinfo | None:
    """Return the zone that a match of PATTERN stands for, if it stands for one."""
    if text in _ABBREVIATIONS:
        return timezone(timedelta(hours=_ABBREVIATIONS[text]), text.upper())
    return None if text in _AMBIGUOUS else UTC if text in _UTC_NAMES else named(text)


def in_heading(heading: str) -> tzinfo | None:
    """Return the zone in a heading such as `time_utc`, `Time (+01:00)` or `t [Europe/Oslo]`."""
    found = _IN_HEADING.search(heading[:200].lower())
    try:
        return named(found[1] or "utc") if found else None
    except ValueError:
        return None


@cache
def _keys() -> dict[str, str]:
    return {key.lower(): key for key in available_timezones()}
