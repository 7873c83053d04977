"""Where the samples lie in a text file, and what its header says of them."""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta, tzinfo
from functools import cached_property
from typing import NamedTuple

from paee.readers import dates, limits, numbers, zones
from paee.readers.acceleration.headings import axes_named
from paee.readers.cells import DELIMITERS, split_line
from paee.readers.columns import is_units_row
from paee.readers.source import Source
from paee.readers.text import head_lines, refuse_wide
from paee.readers.units import folded

_ROWS_TO_CHECK = 5
_NUMBER = re.compile(r"(?:^|[\t;,| ])-?\d[\d.]*(?=$|[\t;,| ])")


@dataclass(frozen=True)
class Layout:
    format: str
    first_line: int  # of the samples, from 0
    delimiter: str
    axes: tuple[int, ...]  # the columns of x, y and z
    time: int | None = None
    date: int | None = None  # a column of dates, beside one of times of day
    names: tuple[str, ...] = ()  # the header's cells
    units: str | None = None  # None: the size of gravity has to tell
    usual_units: str | None = None  # where it does not
    time_unit: str | None = None
    rate_hz: float | None = None
    start: datetime | None = None
    date_order: str | None = None
    utc_offset: timedelta | None = None
    starts_at_first_row: bool = False  # else `start` is when the column of times reads 0
    time_zone: tzinfo | None = None  # of the column of times, where its cells name none
    timezone: tzinfo | None = None  # the wearer's
    pauses: tuple[tuple[float, float], ...] = ()  # the time at which each ends, and its length
    label: int | None = None  # a column of activities
    unix_is_utc: bool = True
    keeps_axis: bool = False  # even a Unix time stays as the recording's t_s
    has_gravity: bool | None = None  # None: the values have to tell
    range_g: float | None = None
    from_device: bool = True  # so a bad row is damage, and not a mistake that the user can fix

    def name(self, column: int) -> str:
        named = column < len(self.names) and self.names[column]
        return self.names[column][:60] if named else f"column {column + 1}"


class Grid(NamedTuple):
    """Rows of numbers, and the rows of words just above them."""

    first_line: int
    delimiter: str
    cells: list[str]  # of the first row
    above: list[list[str]]  # the nearest first


class Head:
    """The first lines of a file."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.lines = head_lines(source)

    def rows(self, layout: Layout) -> list[list[str]]:
        """Return the cells of the first rows of samples."""
        lines = self.lines[layout.first_line : layout.first_line + 200]
        return [cells for line in lines if (cells := split_line(line, layout.delimiter))]

    def refuse_beyond_limits(self) -> None:
        refuse_wide(self.source, self.lines)
        if self.grid and len(self.grid.cells) > limits.COLUMNS:
            raise self.source.too_wide()
        header_rows = 1 + bool(self.header[1])
        if self.grid and self.grid.first_line > limits.TITLE_ROWS + header_rows:
            raise self.source.too_many_titles()
        later = self.lines[limits.TITLE_ROWS :]
        if not self.grid and any(len(_NUMBER.findall(line[:200])) > 2 for line in later[-5:]):
            above = self.lines[limits.TITLE_ROWS - 5 : limits.TITLE_ROWS]
            if not any(len(_NUMBER.findall(line[:200])) > 2 for line in above):
                raise self.source.too_many_titles()

    @cached_property
    def grid(self) -> Grid | None:
        """The first run of rows that each hold three numbers or more."""
        filled = [(n, line) for n, line in enumerate(self.lines[: limits.TITLE_ROWS + 50]) if line]
        for at, (number, line) in enumerate(filled):
            for delimiter in DELIMITERS:
                if _holds_samples(line, delimiter) and _has_more_rows(filled[at + 1 :], delimiter):
                    above = [(n, split_line(text, delimiter)) for n, text in filled[:at]]
                    above = [(n, cells) for n, cells in reversed(above) if cells]
                    first = _first_under_names(above, number)
                    words = [cells for n, cells in above if n < first]
                    return Grid(first, delimiter, split_line(line, delimiter), words)
        return None

    @cached_property
    def header(self) -> tuple[list[str], list[str]]:
        """The names above the numbers, and their units if those have a row of their own."""
        above = self.grid.above if self.grid else []
        if len(above) > 1 and is_units_row(above[0]) and not axes_named(above[0]):
            return above[1], above[0]
        named = (row for row in above if len(axes_named(row)) == 3)
        return next(named, above[0] if above else []), []

    @property
    def names(self) -> list[str]:
        return [folded(name) for name in self.header[0]]

    def value_after(self, key: str) -> str | None:
        """The rest of the header line that starts with `key`."""
        for line in self.lines[: self.grid.first_line if self.grid else limits.TITLE_ROWS]:
            text = line.strip(' "\t')
            if text.lower().startswith(key.lower()):
                return text[len(key) :].strip(' ",;:\t\0')
        return None


def _first_under_names(above: list[tuple[int, list[str]]], first_valid: int) -> int:
    """Bad rows between the header and the first valid one are rows too, and not titles."""
    first = first_valid
    for number, cells in above:
        if len(axes_named(cells)) == 3:
            return first
        if not any(map(numbers.is_number, cells)) and not dates.has_date(cells[0]):
            return first if first == first_valid or is_units_row(cells) else first_valid
        first = number
    return first_valid


def _has_more_rows(below: list[tuple[int, str]], delimiter: str) -> bool:
    rows = [line for _, line in below[: 4 * _ROWS_TO_CHECK] if split_line(line, delimiter)]
    rows = rows[:_ROWS_TO_CHECK]
    alike = [_holds_samples(line, delimiter) for line in rows]
    return not alike or (alike[0] and 2 * sum(alike) > len(alike))


def _holds_samples(line: str, delimiter: str) -> bool:
    if line.count(delimiter) < 2:
        return False
    cells = split_line(line, delimiter)[:100]
    count = sum(map(numbers.is_number, cells))
    return count > 0 and count + sum(cell.lower() in ("nan", "inf") for cell in cells) >= 3


def first_number(text: str | None) -> float | None:
    """The 85.7 of `85,7 Hz`."""
    found = re.search(r"[0-9]{1,9}([.,][0-9]{1,9})?", text or "")
    return float(found[0].replace(",", ".")) if found else None


def stated_offset(text: str | None) -> timedelta | None:
    try:
        return zones.utc_offset(text or "")
    except ValueError:
        return None
