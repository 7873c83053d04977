"""The table of time and VO2 that calorimeters export, wherever it lies on its sheet."""

import re
from datetime import datetime, timedelta
from itertools import islice

import numpy as np

from paee.readers import dates, limits, numbers, stamps, units
from paee.readers.calorimetry.series import Calorimetry
from paee.readers.cells import DELIMITERS, cell_at, shown, split_line
from paee.readers.columns import Column, find_columns, find_time
from paee.readers.options import ReadOptions
from paee.readers.preamble import stated_start
from paee.readers.source import Source
from paee.readers.stamps import Times
from paee.readers.table import Row, Table, too_many_rows
from paee.readers.table_times import read_times, stamp_parser
from paee.readers.text import refuse_wide
from paee.readers.timeline import without_repeated_hours

_HEADING_ROWS = 4  # of conditions, units and rules, between the names and the breaths
_MAX_STEP_BACK_S = 2.0  # that a breath's time may fall behind the one before
_MAX_L_MIN = 9.0  # no one has reached 8
_MIN_ML_MIN = 90.0  # no one has reached 100 ml a kg
_MAX_ML_MIN = 1000 * _MAX_L_MIN
_PER_KG = units.Units.fromkeys(
    ("ml/kg/min", "ml/min/kg", "ml/kg/m", "mlkg-1min-1", "/kg", "kg"), 1.0
)


class Breaths:
    def __init__(self, table: Table, rows: list[list[str]], header_at: int) -> None:
        self.table = table
        self.names = [units.folded(name) for name in table.header]
        self._rows = rows
        self._header_at = header_at

    def preamble(self) -> list[list[str]]:
        """The rows above the table, and the first ones beside it."""
        return self._rows[: self._header_at + 30]

    def value_beside(self, *labels: str) -> str:
        """The first cell to the right of one with such a label."""
        for cells in self.preamble():
            for index, cell in enumerate(cells):
                if units.folded(cell).rstrip(":") in labels:
                    return next(filter(None, cells[index + 1 : index + 3]), "")
        return ""

    def moment(self, text: str) -> datetime | None:
        """A date from the preamble, if it can be read in one way only."""
        try:
            return dates.moment(text, self.table.options.date_order)
        except ValueError:
            return None

    def read(self, weight_kg: float | None) -> Calorimetry:
        table = self.table
        times = self._times()
        t_s, start = self._own_axis(times)
        reached_s = np.maximum.accumulate(t_s)
        if (back := np.flatnonzero(t_s < reached_s - _MAX_STEP_BACK_S)).size:
            raise table.rows[back[0]].error("time runs backwards. Correct or sort the rows.")
        vo2 = self._oxygen(weight_kg)
        vco2 = self._flow("vco2_mlmin") if "vco2_mlmin" in table else None
        hr_bpm = self._values("hr_bpm") if "hr_bpm" in table else np.zeros(0)
        has_pulse = (hr_bpm > 0) & (hr_bpm < 255)
        return Calorimetry(
            table.source,
            "table",
            reached_s,
            vo2,
            vco2 if vco2 is not None and (vco2 > 0).any() else None,
            np.where(has_pulse, hr_bpm, np.nan) if has_pulse.any() else None,
            start,
            times,
        )

    def _values(self, name: str) -> np.ndarray:
        return np.array([row.optional_number(name) for row in self.table.rows], float)

    def _own_axis(self, times: Times) -> tuple[np.ndarray, datetime | None]:
        """Return the seconds of each row, and the clock time at which they are 0."""
        t_s, table = times.seconds, self.table
        is_dated = times.kind == stamps.DATED
        if len(odd := np.flatnonzero(is_dated != is_dated[0])):
            raise table.rows[odd[0]].bad_cell("t_s", ValueError("is not like the times above it"))
        if is_dated[0]:
            t_s = times.unix_s() if np.isfinite(times.offset_s).all() else t_s
            return without_repeated_hours(t_s - t_s[0])[0].round(6), times.moment(0)
        if size_s := dates.unix_size_s(t_s[0]):
            return (t_s - t_s[0]) * size_s, dates.from_unix(t_s[0] * size_s, utc=True)
        if (day := dates.from_spreadsheet(t_s[0])) and t_s[-1] - t_s[0] < 0.01 * len(t_s):
            return ((t_s - t_s[0]) * dates.DAY_S).round(3), day
        if times.kind[0] != stamps.NUMBER:  # a clock with no date starts again at midnight
            t_s = t_s + dates.DAY_S * np.cumsum(np.diff(t_s, prepend=0) < -dates.DAY_S / 2)
            t_s = without_repeated_hours(t_s)[0]
        start = stated_start(table.above, table.options.date_order, None)
        if start and t_s[0] >= 3600 and abs(t_s[0] - dates.wall_s(start) % dates.DAY_S) < 3600:
            start = start.replace(hour=0, minute=0, second=0, microsecond=0)  # times of day
        return t_s, start

    def _times(self) -> Times:
        times = read_times(self.table.rows, ("t_s",), stamp_parser(self.table, ("t_s",)))
        t_s = times.seconds
        if times.kind[0] == stamps.NUMBER and t_s[-1] < 2 and np.ptp(t_s) < 0.01 * (len(t_s) - 1):
            kind = np.full_like(times.kind, stamps.H_M_S)  # shown by a spreadsheet as part of a day
            return times._replace(kind=kind, seconds=t_s * dates.DAY_S)
        return times

    def _oxygen(self, weight_kg: float | None) -> np.ndarray:
        table = self.table
        if table.columns["vo2_mlmin"].units is not _PER_KG:
            return self._flow("vo2_mlmin")
        if weight_kg is None:
            raise table.source.error(
                "it has VO2 per kg only, and the weight is not known. Export VO2 in ml/min too."
            )
        return self._values("vo2_mlmin") * weight_kg

    def _flow(self, name: str) -> np.ndarray:
        """In ml/min. The size of the values checks the unit, or stands in for it."""
        column, values = self.table.columns[name], self._values(name)
        readings = np.sort(values[values > 0])
        if not len(readings):
            return values
        high = readings[len(readings) * 9 // 10]
        if not column.unit and high <= _MAX_L_MIN:
            return values * 1000
        if not _MIN_ML_MIN <= high <= _MAX_ML_MIN:
            raise self.table.source.error(
                f"{shown(self.table.header[column.index])} comes to {high / column.size:g}, which "
                f"cannot be {column.unit or 'ml/min or l/min'}. Name its unit in the header."
            )
        return values


def find_breaths(source: Source, lines: list[str], options: ReadOptions) -> Breaths | None:
    refuse_wide(source, lines)
    for at, line in enumerate(islice(lines, 10 * limits.TITLE_ROWS)):
        if not re.search("o2|o₂|oxygen", line, re.IGNORECASE):
            continue
        for delimiter in ("\t",) if source.is_sheet else DELIMITERS:
            header = split_line(line, delimiter)[: limits.COLUMNS]
            if not _oxygen_column(header, []) or find_time(header, [])[0] is None:
                continue
            if at > limits.TITLE_ROWS:
                raise source.too_many_titles()
            rows = _whole_rows(source, lines, delimiter)
            if table := _table(source, rows, at, options):
                table.delimiter = delimiter
                return Breaths(table, rows, at)
    return None


def _whole_rows(source: Source, lines: list[str], delimiter: str) -> list[list[str]]:
    rows = [split_line(line, delimiter) for line in lines]
    is_short = len(lines) > 2 and lines[-1].count(delimiter) < lines[-2].count(delimiter)
    if is_short and _is_time(cell_at(rows[-1], 0)):
        source.warn("its last row is cut short, and is left out.")
        rows.pop()
    return rows


def _table(source: Source, rows: list[list[str]], at: int, options: ReadOptions) -> Table | None:
    header = rows[at]
    unit_cells = _unit_cells(rows[at + 1 :])
    time, unit = find_time(header, unit_cells)
    oxygen = _oxygen_column(header, unit_cells)
    if time is None or oxygen is None:
        return None
    if oxygen.fault:
        raise source.error(oxygen.fault, at + 1)
    others = find_columns(header, ("vco2_mlmin", "hr_bpm", "date"), unit_cells)
    columns = {name: column for name, column in others.items() if not column.fault}
    unit = options.time_unit or unit or ""
    columns |= {"t_s": Column(time, units.TIME, unit), "vo2_mlmin": oxygen}
    table = Table(source, header, columns, options)
    if sum(map(bool, rows[at + 1 :])) > limits.TABLE_ROWS:
        raise too_many_rows(source)
    table.above = rows[:at]
    table.rows = _measurements(table, rows, at + 1)
    return table if any(map(numbers.is_number, table.texts("vo2_mlmin"))) else None


def _unit_cells(below: list[list[str]]) -> list[str]:
    known = units.FLOW.keys() | _PER_KG.keys()
    rows = islice(filter(None, below), _HEADING_ROWS)
    return next((cells for cells in rows if known & set(map(units.unit_key, cells))), [])


def _oxygen_column(header: list[str], unit_cells: list[str]) -> Column | None:
    whole = find_columns(header, ("vo2_mlmin",), unit_cells).get("vo2_mlmin")
    if whole and whole.unit not in _PER_KG:
        return whole
    for index, name in enumerate(header):
        heading = units.heading(name[:200], _PER_KG)
        if heading.stem == "vo2kg" or (heading.stem == "vo2" and heading.unit in _PER_KG):
            return Column(index, _PER_KG)
    return whole and Column(whole.index, _PER_KG)


def _measurements(table: Table, rows: list[list[str]], first: int) -> list[Row]:
    """The rows with a time. Summaries and events follow a row of words, and have no VO2."""
    found: list[Row] = []
    words: Row | None = None
    for line, cells in enumerate(rows[first:], first + 1):
        row = Row(table, line, cells)
        text = row.text("t_s")
        if not _is_time(text):
            words = words or (row if found and text and cells != table.header else None)
        elif words is None or numbers.is_number(row.text("vo2_mlmin")):
            if words:
                table.source.warn(f"line {words.line} has no time, and is left out.")
            found.append(row)
            words = None
    return found


def _is_time(text: str) -> bool:
    if numbers.is_number(text) or dates.duration_s(text) is not None:
        return True
    return bool(dates.TIME_OF_DAY.search(text[:80])) and (
        dates.has_date(text) or (text[:1].isdigit() and "-" not in text)
    )


def start_before(moment: datetime | None, t_s: float) -> datetime | None:
    return moment - timedelta(seconds=t_s) if moment and abs(t_s) < limits.SPAN_S else None
