"""The history as rows, and the rows as CSV, JSON or an Arrow table."""

from __future__ import annotations

import csv
import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import lru_cache
from itertools import islice
from typing import TYPE_CHECKING, Any, TextIO

from paee.core.text import as_text
from paee.estimation.results import SOURCE_NAMES, flag_names
from paee.history.entries import Entry, KeptDay
from paee.history.sums import Minute, by_day, by_minute
from paee.portable.sums import day_columns, day_row

if TYPE_CHECKING:
    import pyarrow as pa

Row = dict[str, Any]

_as_text = lru_cache(maxsize=64)(as_text)  # a few names fill most cells

_TIMES = ("start", "end")
_MEASURES = ("ac_gs", "paee_kcal", "steps", "hr_bpm")
_SEGMENT = (
    *("unit", "log", "seq", "day", "start", "end", "duration_s", "activity", "source"),
    *(*_MEASURES, "hr_percent", "flags", "placement", "params_id", "speed_mps", "corrected_s"),
)
_MINUTE = ("unit", "day", "start", "duration_s", "activity", *_MEASURES, "flags", "corrected_s")


@dataclass
class Table:
    by: str
    columns: Sequence[str]
    rows: Iterable[Row]


def table(by: str, entries: Iterable[Entry], kept_days: Sequence[KeptDay] = ()) -> Table:
    if by == "segment":
        return Table(by, _SEGMENT, map(_segment_row, entries))
    if by == "minute":
        return Table(by, _MINUTE, map(_minute_row, by_minute(entries)))
    days = by_day(entries, kept_days)
    names = sorted({name for total in days.values() for name in total.activities})
    rows = (day_row(unit, _iso(day), total, names) for (unit, day), total in days.items())
    return Table(by, day_columns(names), rows)


def to_arrow(table: Table) -> pa.Table:
    """Convert the rows. Arrow allows one zone for a column, so times are in UTC."""
    import pyarrow as pa

    time = pa.timestamp("ms", "UTC")
    parsed = {"day": pa.date32(), "start": time, "end": time}
    texts = ("unit", "activity", "source", "placement", "params_id", *parsed)
    types = {"flags": pa.list_(pa.string())} | dict.fromkeys(texts, pa.string())
    types |= dict.fromkeys(("log", "seq", "steps", "hr_bpm", "hr_percent"), pa.int64())
    schema = pa.schema([(name, types.get(name, pa.float64())) for name in table.columns])
    rows, batches = iter(table.rows), []
    while batch := list(islice(rows, 10_000)):
        batches.append(pa.RecordBatch.from_pylist(batch, schema))
    final = pa.schema([(each.name, parsed.get(each.name, each.type)) for each in schema])
    return pa.Table.from_batches(batches, schema).cast(final)


def write_csv(table: Table, file: TextIO) -> None:
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(map(_cell, table.columns))
    for row in table.rows:
        writer.writerow(
            [row[name] if name in _TIMES else _cell(row[name]) for name in table.columns]
        )


def write_json(table: Table, file: TextIO) -> None:
    """Write one JSON object, with one line for each row."""
    file.write(f'{{"by": "{table.by}", "rows": [')
    for number, row in enumerate(table.rows):
        ordered = {name: row[name] for name in table.columns}
        file.write(f"{',' * bool(number)}\n{json.dumps(ordered)}")
    file.write("\n]}\n")


def _cell(value: object) -> object:
    if isinstance(value, list):
        value = " ".join(value)
    return _as_text(value) if isinstance(value, str) else value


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
        "source": "corrected" if entry.is_relabelled else SOURCE_NAMES.get(segment.source, "none"),
        "ac_gs": segment.ac_mgs / 1000,
        "paee_kcal": segment.paee_cal / 1000 if entry.has_energy else None,
        "steps": segment.steps,
        "hr_bpm": segment.hr_bpm or None,
        "hr_percent": segment.hr_percent,
        "flags": flag_names(segment.flags) + _corrections(entry.is_relabelled, entry.moved_s),
        "placement": entry.placement,
        # Bare hex such as 12e45678 would be read as a number.
        "params_id": f"0x{segment.params_id:08x}" if segment.params_id else None,
        "speed_mps": segment.speed_cm_s / 100 if segment.speed_percent else None,
        "corrected_s": segment.duration_ms / 1000 if entry.is_corrected else 0.0,
    }


def _minute_row(minute: Minute) -> Row:
    total, activities = minute.sum, minute.sum.activities
    return {
        "unit": minute.unit,
        "day": _iso(minute.date),
        "start": minute.start and minute.start.isoformat(),
        "activity": max(activities, key=lambda name: activities[name].duration_ms),
        "flags": flag_names(total.flags) + _corrections(total.relabelled_ms, total.moved_ms),
        **total.measures(),
    }


def _corrections(is_relabelled: object, is_moved: object) -> list[str]:
    return ["relabelled"] * bool(is_relabelled) + ["moved"] * bool(is_moved)
