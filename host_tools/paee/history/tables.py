"""The history as rows, and the rows as CSV or JSON."""

import csv
import json
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, TextIO

from paee.core.text import plain
from paee.estimation.results import SOURCE_NAMES, flag_names
from paee.history.entries import Entry, KeptDay
from paee.history.sums import Amount, Minute, Sum, by_day, by_minute
from paee_device.records.segment import FLAG_NO_ENERGY

Row = dict[str, Any]

_MEASURES = ("ac_gs", "paee_kcal", "steps", "hr_bpm")
_SEGMENT = (
    *("unit", "log", "seq", "day", "start", "end", "duration_s", "activity", "source"),
    *(*_MEASURES, "hr_percent", "flags", "placement", "params_id"),
)
_MINUTE = ("unit", "day", "start", "duration_s", "activity", *_MEASURES, "flags")
_DAY = (
    *("unit", "day", "duration_s", "worn_s", *_MEASURES),
    *("moderate_s", "vigorous_s", "unpriced_s", "totals_only_s"),
)


@dataclass
class Table:
    by: str
    columns: Sequence[str]
    rows: Iterable[Row]


def table(by: str, entries: Sequence[Entry], kept_days: Sequence[KeptDay] = ()) -> Table:
    if by == "segment":
        return Table(by, _SEGMENT, map(_segment_row, entries))
    if by == "minute":
        return Table(by, _MINUTE, map(_minute_row, by_minute(entries)))
    days = by_day(entries, kept_days)
    names = sorted({name for total in days.values() for name in total.activities})
    columns = [f"{name}.{key}" for name in names for key in ("duration_s", "paee_kcal")]
    return Table(by, (*_DAY, *columns), (_day_row(*key, days[key], names) for key in days))


def write_csv(table: Table, file: TextIO) -> None:
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(map(_cell, table.columns))
    writer.writerows([_cell(row[name]) for name in table.columns] for row in table.rows)


def write_json(table: Table, file: TextIO) -> None:
    """Write one JSON object, with one line for each row."""
    file.write(f'{{"by": "{table.by}", "rows": [')
    for number, row in enumerate(table.rows):
        ordered = {name: row[name] for name in table.columns}
        file.write(f"{',' * bool(number)}\n{json.dumps(ordered)}")
    file.write("\n]}\n")


def as_text(text: str) -> str:
    """Return a cell that no spreadsheet runs as a formula, even if it splits at semicolons."""

    def guarded(part: str) -> str:
        start = unicodedata.normalize("NFKC", part).lstrip(' "')
        return f"'{part}" if start.startswith(("=", "+", "-", "@")) else part

    return ";".join(map(guarded, plain(text).replace("\n", "\\n").split(";")))


def _cell(value: object) -> object:
    if isinstance(value, list):
        value = " ".join(value)
    return as_text(value) if isinstance(value, str) else value


def _iso(when: date | None) -> str | None:
    if isinstance(when, datetime):
        return when.isoformat(timespec="milliseconds")
    return when.isoformat() if when else None


def _segment_row(entry: Entry) -> Row:
    segment = entry.segment
    start, end = (
        _iso(entry.local_time(entry.start_ms + after_ms)) if entry.is_dated else None
        for after_ms in (0, segment.duration_ms)
    )
    return {
        "unit": entry.unit,
        "log": entry.log_id,
        "seq": segment.seq,
        "day": _iso(entry.date),
        "start": start,
        "end": end,
        "duration_s": segment.duration_ms / 1000,
        "activity": entry.activity,
        "source": SOURCE_NAMES.get(segment.source, "none"),
        "ac_gs": segment.ac_mgs / 1000,
        "paee_kcal": None if segment.flags & FLAG_NO_ENERGY else segment.paee_cal / 1000,
        "steps": segment.steps,
        "hr_bpm": segment.hr_bpm or None,
        "hr_percent": segment.hr_percent,
        "flags": flag_names(segment.flags),
        "placement": entry.placement,
        # Bare hex such as 12e45678 would be read as a number.
        "params_id": f"0x{segment.params_id:08x}" if segment.params_id else None,
    }


def _measures(total: Sum) -> Row:
    return {
        "duration_s": total.duration_ms / 1000,
        "ac_gs": total.ac_mgs / 1000,
        "paee_kcal": None if total.no_energy_ms == total.duration_ms else total.paee_cal / 1000,
        "steps": total.steps,
        "hr_bpm": total.hr_bpm,
    }


def _minute_row(minute: Minute) -> Row:
    activities = minute.sum.activities
    return {
        "unit": minute.unit,
        "day": _iso(minute.date),
        "start": minute.start and minute.start.isoformat(),
        "activity": max(activities, key=lambda name: activities[name].duration_ms),
        "flags": flag_names(minute.sum.flags),
        **_measures(minute.sum),
    }


def _day_row(unit: str, day: date | None, total: Sum, names: Sequence[str]) -> Row:
    row = {
        "unit": unit,
        "day": _iso(day),
        "worn_s": total.worn_ms / 1000,
        "moderate_s": total.moderate_ms / 1000,
        "vigorous_s": total.vigorous_ms / 1000,
        "unpriced_s": total.no_energy_ms / 1000,
        "totals_only_s": total.totals_only_ms / 1000,
        **_measures(total),
    }
    for name in names:
        amount = total.activities.get(name, Amount())
        row[f"{name}.duration_s"] = amount.duration_ms / 1000
        row[f"{name}.paee_kcal"] = None if row["paee_kcal"] is None else amount.paee_cal / 1000
    return row
