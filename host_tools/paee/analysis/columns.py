"""The columns of the minute and day tables, and how rows are written as Arrow or CSV."""

import csv
import io
import math
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import IO, TYPE_CHECKING, Any, NamedTuple

from paee.core.text import as_text

if TYPE_CHECKING:
    import pyarrow

Row = dict[str, Any]


class Column(NamedTuple):
    name: str
    unit: str
    meaning: str
    kind: type = float  # or int, bool, str; `date` also stands for the timestamp named start


_DAY = (
    Column("day", "date", "The local date on which the day begins; empty if unknown", date),
    Column("day_number", "", "The day's place in the recording, from 1", int),
)
_MEASURED = (
    Column("duration_s", "s", "Time with samples"),
    Column("worn_s", "s", "Time with samples during which the sensor was worn"),
    Column("paee_kcal", "kcal", "Physical activity energy expenditure (PAEE): energy above rest"),
    Column("paee_kj_per_kg", "kJ/kg", "PAEE for each kg of body weight"),
    Column("white_kj_per_kg", "kJ/kg", "PAEE in worn time by White et al. 2016; wrist only"),
    Column("steps", "steps", "Steps while walking, running or on stairs", int),
    Column("ac_gs", "g*s", "Time integral of acceleration without gravity, summed over the axes"),
    Column("inactive_s", "s", "Worn time below 1.5 MET, sleep included"),
    Column("light_s", "s", "Worn time from 1.5 to below 3 MET"),
    Column("moderate_s", "s", "Worn time from 3 to below 6 MET"),
    Column("vigorous_s", "s", "Worn time from 6 MET"),
    Column("no_energy_s", "s", "Worn time in an activity that the parameter set has no energy for"),
    Column("mvpa_bout_s", "s", "Moderate or vigorous time (MVPA) within bouts"),
    Column("clipped_s", "s", "Time at the end of the sensor's range"),
)
IMPUTED_SUMS = (
    *("paee_kcal", "paee_kj_per_kg", "white_kj_per_kg", "steps"),
    *("inactive_s", "light_s", "moderate_s", "vigorous_s"),
)
_ENMO = "Mean ENMO (magnitude less 1 g, not below zero)"
MINUTES = (
    Column("start", "time", "The start of the minute, with its zone if that is known", date),
    Column("utc_offset_min", "min", "How far the wearer's clock was ahead of UTC", int),
    Column("elapsed_min", "min", "Minutes since the first row", int),
    *_DAY,
    Column("activity", "", "The activity that took most of the minute", str),
    Column("enmo_mg", "mg", f"{_ENMO} of all samples, worn or not"),
    *_MEASURED,
)
_DAYS = (
    *_DAY,
    Column("weekday", "", "1 for Monday to 7 for Sunday", int),
    Column("weekend", "", "Whether it is a Saturday or a Sunday", bool),
    Column("length_s", "s", "Length of the day: 23 or 25 hours when the clocks change"),
    Column("whole", "", "Whether the day lies between the first and the last sample", bool),
    Column("valid", "", "Whether the day is whole and was worn for long enough", bool),
    *_MEASURED,
    Column("mvpa_s", "s", "Moderate or vigorous time (MVPA), in bouts or not"),
    Column("enmo_mg", "mg", f"{_ENMO} in worn time"),
    Column("imputed_s", "s", "Unworn or unrecorded time that was filled in from other days"),
)


def days(activities: Iterable[str]) -> list[Column]:
    """Return the columns of the table of days."""
    imputed = [
        Column(f"{name}_imputed", unit, f"{name} with imputed_s filled in")
        for name, unit, _, _ in _DAYS
        if name in (*IMPUTED_SUMS, "mvpa_s", "enmo_mg")
    ]
    by_activity = [
        Column(f"{activity}.{name}", unit, f"{what} in the activity {activity}")
        for activity in activities
        for name, unit, what in (("duration_s", "s", "Time"), ("paee_kcal", "kcal", "PAEE"))
    ]
    return [*_DAYS, *imputed, *by_activity]


def row(columns: Sequence[Column], values: Mapping[str, Any]) -> Row:
    """Return plain values that JSON can hold. What is missing or NaN becomes None."""

    def plain(value: Any, kind: type) -> Any:
        if value is None or kind in (str, date):
            return value
        return None if math.isnan(value) else kind(round(float(value), 4))

    return {name: plain(values.get(name), kind) for name, _, _, kind in columns}


def arrow_table(
    columns: Sequence[Column], values: Mapping[str, Any], length: int, zone: str | None = None
) -> "pyarrow.Table":
    """Make a table from a sequence for each column, or None for an empty column."""
    import pyarrow as pa

    types = {float: pa.float64(), int: pa.int64(), bool: pa.bool_(), str: pa.string()}
    arrays = {}
    for name, _, _, kind in columns:
        wanted = pa.timestamp("ms", zone) if name == "start" else types.get(kind, pa.date32())
        found = (
            pa.nulls(length) if values[name] is None else pa.array(values[name], from_pandas=True)
        )
        arrays[name] = found.cast(wanted)
    return pa.table(arrays)


def rows_table(columns: Sequence[Column], rows: Sequence[Row]) -> "pyarrow.Table":
    values = {each.name: [one.get(each.name) for one in rows] for each in columns}
    return arrow_table(columns, values, len(rows))


def as_parquet(table: "pyarrow.Table") -> bytes:
    from pyarrow import parquet

    parquet.write_table(table, buffer := io.BytesIO())
    return buffer.getvalue()


def write_csv(file: IO[str], names: Sequence[str], rows: Iterable[Row]) -> None:
    """Write what is unknown as an empty cell, and text so that no spreadsheet runs it."""

    def cell(value: object) -> object:
        if isinstance(value, bool):
            return "true" if value else "false"
        if isinstance(value, float):
            return f"{value:.4f}".rstrip("0").rstrip(".")
        if isinstance(value, date):
            return value.isoformat()
        return as_text(value) if isinstance(value, str) else value

    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(map(cell, names))
    writer.writerows([cell(one.get(name)) for name in names] for one in rows)
