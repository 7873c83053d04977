"""Reads the columns of times in a table."""

from collections.abc import Sequence

import numpy as np

from paee.readers import dates, numbers, stamps, units, zones
from paee.readers.preamble import stated_start
from paee.readers.recording import Recording
from paee.readers.stamps import StampParser, Times
from paee.readers.table import Row, Table
from paee.readers.timeline import Timeline

_LONGEST_SPAN_S = 18 * 3600  # of a row whose end is on the day after its date


def stamp_parser(table: Table, names: Sequence[str], order: str | None = None) -> StampParser:
    texts = (text for name in (*names, "date") for text in table.texts(name))
    texts = (text for text in texts if text and not numbers.is_number(text))
    order = table.options.date_order or order or dates.settle_order(texts)
    return StampParser(order, zones.in_heading(table.title(names[0])))


def read_times(rows: Sequence[Row], names: Sequence[str], parser: StampParser) -> Times:
    """Return the times of these columns, row after row."""
    cells = [(row, name) for row in rows for name in names]
    texts = [
        "" if numbers.is_number(row.text(name)) else _with_date(row, name) for row, name in cells
    ]
    try:
        times = parser.parse(stamps.as_stamps(texts))
    except numbers.AmbiguousError as error:
        row, name = next(
            cell for cell, t in zip(cells, texts, strict=True) if dates.is_ambiguous(t)
        )
        raise row.bad_cell(name, error) from None
    for index in np.flatnonzero(times.kind == stamps.INVALID):
        row, name = cells[index]
        if ":" in row.text(name):
            raise row.bad_cell(name, ValueError("is not a time or a date"))
        times.kind[index], times.seconds[index] = stamps.NUMBER, row.number(name)
    if rows and rows[0].table.columns[names[0]].counts_hours:
        is_short = times.kind == stamps.M_S
        times.seconds[is_short] *= 60
        times.kind[is_short] = stamps.H_M_S
    return times


def _with_date(row: Row, name: str) -> str:
    text, date = row.text(name), row.text("date")
    if date and date != text and dates.TIME_OF_DAY.match(text) and dates.has_date(date):
        return f"{date.removesuffix(' 00:00:00')} {text}"
    return text


def unit_of(table: Table, name: str) -> str:
    """Return the unit that a heading names, or `elapsed` if it says that."""
    is_elapsed = "elapsed" in units.folded(table.title(name))
    return "elapsed" if is_elapsed else table.columns[name].unit


def read_spans(table: Table, rows: Sequence[Row], recording: Recording | None) -> np.ndarray:
    """Return float[row, 2] of start and end as t_s. The table may have a duration for the end."""
    names = ("start_s", "end_s") if "end_s" in table else ("start_s", "start_s")
    times = read_times(rows, names, stamp_parser(table, names))
    starts_s, ends_s = times.seconds[::2], times.seconds[1::2]
    has_one_date = [_with_date(row, names[1]) != row.text(names[1]) for row in rows]
    ends_s[np.array(has_one_date, bool) & (ends_s - starts_s < _LONGEST_SPAN_S - dates.DAY_S)] += (
        dates.DAY_S
    )
    timeline = Timeline(recording, table.source, are_spans=True)
    start = stated_start(
        table.above, table.options.date_order, recording.start if recording else None
    )
    spans_s = timeline.place(times, start, unit_of(table, "start_s")).reshape(-1, 2)
    if "end_s" not in table:
        spans_s[:, 1] += [row.number("duration_s") for row in rows]
    return spans_s
