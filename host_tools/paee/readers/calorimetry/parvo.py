"""Parvo Medics TrueOne reports, as CSV or as a workbook."""

import re
from dataclasses import replace
from datetime import datetime

from paee.readers.calorimetry.breaths import Breaths
from paee.readers.calorimetry.series import Calorimetry

_WHOLE_MINUTES = re.compile(r"\d+:\d\d:00(\.0*)?")


def refine(breaths: Breaths, plain: Calorimetry) -> Calorimetry | None:
    preamble = breaths.preamble()
    if "time" not in breaths.names or not any(cells[:1] == ["=" * 10] for cells in preamble):
        return None
    # A spreadsheet takes the report's m:ss for h:mm, and adds seconds.
    as_hours = all(map(_WHOLE_MINUTES.fullmatch, breaths.table.texts("t_s")))
    t_s = plain.t_s / 60 if as_hours and plain.t_s[-1] > 3 * 3600 else plain.t_s
    start = next(filter(None, map(_start, preamble)), None)
    return replace(plain, format="Parvo Medics", t_s=t_s, start=start, times=None)


def _start(cells: list[str]) -> datetime | None:
    """From the row of title, year, /, month, /, day, hour, :, minute, second."""
    if cells[2:5:2] != ["/", "/"]:
        return None
    try:
        year, month, day, hour, minute, second = (int(cells[i]) for i in (1, 3, 5, 6, 8, 9))
        return datetime(year, month, day, hour, minute, second)
    except (ValueError, IndexError, OverflowError):
        return None
