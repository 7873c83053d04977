"""The start and the time zone that the rows above a table's header may state."""

import re
from contextlib import suppress
from datetime import datetime

from paee.readers import dates, units
from paee.readers.cells import cell_at

_DATE_KEYS = {"date", "startdate", "testdate", "datum", "startdatum"}
_TIME_KEYS = {"start", "starttime", "started", "startedat", "testtime", "startzeit", "begin"}
_ZONE_KEYS = {"timezone", "tz", "zone", "zeitzone"}


def stated_start(
    above: list[list[str]], order: str | None, near: datetime | None
) -> datetime | None:
    """Return the start that the rows above a header state. `near` settles an ambiguous date."""
    stated = _stated(above)
    date = next((value for key, value in stated.items() if key in _DATE_KEYS), "")
    time = next((value for key, value in stated.items() if key in _TIME_KEYS), "")
    text = time if dates.has_date(time) else f"{date.removesuffix(' 00:00:00')} {time}".strip()
    readings = set()
    for each in (order,) if order else (None, "dmy", "mdy"):
        with suppress(ValueError):
            readings.add(dates.moment(text, each))
            if each is None:
                break
    if not readings or not dates.TIME_OF_DAY.search(text) or (len(readings) > 1 and not near):
        return None
    return min(readings, key=lambda at: abs(dates.wall_s(at) - dates.wall_s(near or at)))


def stated_zone(above: list[list[str]]) -> str:
    return next((value for key, value in _stated(above).items() if key in _ZONE_KEYS), "")


def _stated(above: list[list[str]]) -> dict[str, str]:
    """Read `key: value`, a key beside its value, and a row of keys over a row of values."""
    keys = _DATE_KEYS | _TIME_KEYS | _ZONE_KEYS
    found: dict[str, str] = {}
    above = [cells for cells in above if cells]
    for at, cells in enumerate(above, 1):
        for index, cell in enumerate(cells[:50]):
            name, inside = (*re.split(r"\s*[:=]\s*", cell[:200], maxsplit=1), "")[:2]
            key = "".join(units.words_of(name))
            if key in keys:
                below = (cell_at(row, index) for row in above[at : at + 2])
                values = (inside, cell_at(cells, index + 1), *below)
                value = next((v for v in values if re.search(r"\d|/|^UTC$", v)), "")
                found.setdefault(key, value)
    return found
