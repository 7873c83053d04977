"""Checks the keyword arguments that say how to read a file, and turns them into ReadOptions.

Each may be a Python value or text as a person types it, so the command line uses them too.
"""

import math
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta, tzinfo
from functools import partial
from typing import Any, TypedDict, Unpack

from paee.core.errors import InputError
from paee.readers import dates, numbers, units, zones
from paee.readers.options import ReadOptions

DATE_ORDERS = ("dmy", "mdy", "ymd")
DECIMALS = ("point", "comma")
TIME_UNITS = ("s", "ms", "us", "ns", "min", "h", "d")


class ReadArguments(TypedDict, total=False):
    """What a file may not say itself. docs/researcher/files.md explains each."""

    units: str | float | None
    rate_hz: float | str | None
    time_unit: str | None
    columns: str | Sequence[str | int] | None
    start: datetime | str | None
    utc_offset: timedelta | str | None
    timezone: tzinfo | str | None
    sensor: str | int | None
    zero_count: float | str | None
    date_order: str | None
    decimal: str | None
    encoding: str | None
    skip_bad_rows: bool


def read_options(**arguments: Unpack[ReadArguments]) -> ReadOptions:
    """Return the options for the readers. An argument that is None has its default."""
    values: dict[str, Any] = {}
    parsers: dict[str, Callable[[Any], Any]] = {
        "units": _acceleration_unit,
        "rate_hz": _positive,
        "time_unit": partial(_one_of, TIME_UNITS),
        "columns": _columns,
        "date_order": partial(_one_of, DATE_ORDERS),
        "start": lambda value: _start(value, values.get("date_order")),
        "utc_offset": _utc_offset,
        "timezone": _timezone,
        "sensor": lambda value: str(value).strip(),
        "zero_count": lambda value: _parsed(numbers.number, str(value), "512"),
        "decimal": partial(_one_of, DECIMALS),
        "encoding": _encoding,
        "skip_bad_rows": bool,
    }
    if unknown := arguments.keys() - parsers.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    for name, parse in parsers.items():
        if (value := arguments.get(name)) is not None:
            try:
                values[name] = parse(value)
            except ValueError as error:
                raise InputError(f"`{name}` {value!r} {error}.") from None
    return ReadOptions(**values)


def _one_of(choices: Sequence[str], value: object) -> str:
    if (word := str(value).strip().lower()) not in choices:
        raise ValueError(f"is not known. Use one of {', '.join(choices)}")
    return word


def _parsed(parse: Callable[[str], Any], text: str, example: str) -> Any:
    try:
        return parse(text)
    except ValueError as error:
        raise ValueError(f"{error}. Write it like {example}") from None


def _positive(value: object) -> float:
    number = _parsed(numbers.number, str(value).strip().lower().removesuffix("hz"), "100")
    if not 0 < number < math.inf:
        raise ValueError("is not above zero")
    return float(number)


def _acceleration_unit(value: object) -> str:
    if (key := units.unit_key(str(value))) in units.ACCELERATION:
        return key
    if not numbers.is_number(str(value)):
        raise ValueError("is not g, mg, m/s2 or the number of counts in 1 g")
    return units.counts(_positive(value))


def _encoding(value: object) -> str:
    try:
        b"\xe9".decode(str(value), errors="replace")
    except (LookupError, ValueError):
        raise ValueError("is not a known encoding. Write it like cp1251") from None
    return str(value)


def _columns(value: str | Sequence[str | int]) -> tuple[str, ...]:
    parts = value.split(",") if isinstance(value, str) else value
    names = tuple(str(name).strip() for name in parts)
    if len(set(names)) != len(names) or len(names) not in (3, 4):
        raise ValueError("must name x,y,z or time,x,y,z, each once")
    return names


def _start(value: object, date_order: str | None) -> datetime:
    if isinstance(value, datetime):
        return value
    # A spreadsheet cell that has lost its format shows a count of days.
    if numbers.is_number(str(value)) and (
        day := dates.from_spreadsheet(numbers.number(str(value)))
    ):
        return day
    return _parsed(lambda text: dates.moment(text, date_order), str(value), "2025-03-04T09:30:00")


def _utc_offset(value: object) -> timedelta:
    if isinstance(value, timedelta) and abs(value) < timedelta(days=1):
        return value
    return _parsed(zones.utc_offset, str(value), "+02:00, or name the zone with `timezone`")


def _timezone(value: object) -> tzinfo:
    return value if isinstance(value, tzinfo) else _parsed(zones.named, str(value), "Europe/Berlin")
