"""The table of time and VO2 that calorimeters export, wherever it lies on its sheet."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import islice
from typing import ClassVar

import numpy as np

from paee.readers import dates, limits, numbers, units
from paee.readers.cells import DELIMITERS, cell_at, shown, split_line
from paee.readers.columns import Column, find_columns, find_time
from paee.readers.options import ReadOptions
from paee.readers.source import Source
from paee.readers.table import Row, Table

_HEADING_ROWS = 4  # of conditions, units and rules, between the names and the breaths
_MAX_STEP_BACK_S = 2.0  # that a breath's time may fall behind the one before
_MAX_L_MIN = 9.0  # no one has reached 8
_MIN_ML_MIN = 90.0  # no one has reached 100 ml a kg
_MAX_ML_MIN = 1000 * _MAX_L_MIN
_PER_KG = units.Units.fromkeys(
    ("ml/kg/min", "ml/min/kg", "ml/kg/m", "mlkg-1min-1", "/kg", "kg"), 1.0
)


@dataclass(frozen=True)
class Calorimetry:
    """One value of each for a row. NaN is an empty cell; a VO2 of 0 is no reading either."""

    USE: ClassVar = "It is a calorimeter's export, which `paee study` takes."

    source: Source
    format: str
    t_s: np.ndarray
    vo2_ml_min: np.ndarray
    vco2_ml_min: np.ndarray | None = None
    hr_bpm: np.ndarray | None = None
    start: datetime | None = None  # the clock time at which t_s is 0

    @property
    def warnings(self) -> list[str]:
        return self.source.warnings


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
        t_s, start = self._times()
        reached_s = np.maximum.accumulate(t_s)
        if (back := np.flatnonzero(t_s < reached_s - _MAX_STEP_BACK_S)).size:
            raise table.rows[back[0]].error("time runs backwards. Correct or sort the rows.")
        vo2 = self._oxygen(weight_kg)
        vco2 = self._flow("vco2_mlmin") if "vco2_mlmin" in table else None
        hr_bpm = self._values("hr_bpm") if "hr_bpm" in table else np.zeros(0)
        return Calorimetry(
            table.source,
            "table",
            reached_s,
            vo2,
            vco2 if vco2 is not None and (vco2 > 0).any() else None,
            np.where(hr_bpm > 0, hr_bpm, np.nan) if (hr_bpm > 0).any() else None,
            start,
        )

    def _values(self, name: str) -> np.ndarray:
        return np.array([row.optional_number(name) for row in self.table.rows], float)

    def _times(self) -> tuple[np.ndarray, datetime | None]:
        table = self.table
        texts = table.texts("t_s")
        if dates.has_date(texts[0]) and not numbers.is_number(texts[0]):
            order = table.options.date_order or dates.settle_order(texts)
            moments = [_moment(row, order) for row in table.rows]
            start = moments[0]
            naive = [moment.replace(tzinfo=start.tzinfo) for moment in moments]
            return np.array([(moment - start).total_seconds() for moment in naive]), start
        t_s = np.array([_seconds(row) for row in table.rows])
        if size_s := dates.unix_size_s(t_s[0]):
            return (t_s - t_s[0]) * size_s, dates.from_unix(t_s[0] * size_s, utc=True)
        if ":" in texts[0]:  # a clock with no date starts again at midnight
            return t_s + dates.DAY_S * np.cumsum(np.diff(t_s, prepend=0) < -dates.DAY_S / 2), None
        is_days = len(t_s) > 1 and t_s[-1] < 2 and t_s[-1] - t_s[0] < 0.01 * (len(t_s) - 1)
        return t_s * (dates.DAY_S if is_days else 1), None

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
    for at, line in enumerate(islice(lines, limits.TITLE_ROWS)):
        if "o" not in line.lower():
            continue
        for delimiter in ("\t",) if source.is_sheet else DELIMITERS:
            header = split_line(line, delimiter)[: limits.COLUMNS]
            if not _oxygen_column(header, []) or find_time(header, [])[0] is None:
                continue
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
    others = find_columns(header, ("vco2_mlmin", "hr_bpm"), unit_cells)
    columns = {name: column for name, column in others.items() if not column.fault}
    unit = options.time_unit or unit or ""
    columns |= {"t_s": Column(time, units.TIME, unit), "vo2_mlmin": oxygen}
    table = Table(source, header, columns, options)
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


def _seconds(row: Row) -> float:
    text = row.text("t_s")
    if ":" not in text or dates.duration_s(text) is not None:
        return row.number("t_s")

    def of_day_s() -> float:
        if (seconds := dates.time_of_day_s(text)) is None:
            raise ValueError("is not written as the times above it are")
        return seconds

    return row.parsed("t_s", of_day_s)


def _moment(row: Row, order: str | None) -> datetime:
    return row.parsed("t_s", lambda: dates.moment(row.text("t_s"), order))


def start_before(moment: datetime | None, t_s: float) -> datetime | None:
    return moment - timedelta(seconds=t_s) if moment and abs(t_s) < limits.SPAN_S else None
