"""Empatica E4's ACC.csv: a row of the start, a row of the rate, then counts of 1/64 g."""

from datetime import UTC, datetime

from paee.readers import dates, numbers, units
from paee.readers.acceleration.layout import Head, Layout, first_number
from paee.readers.cells import split_line
from paee.readers.options import ReadOptions


def find_layout(head: Head, options: ReadOptions) -> Layout | None:
    if head.grid is None:
        return None
    delimiter = head.grid.delimiter
    lines = enumerate(head.lines[: head.grid.first_line + 10])
    rows = [(n, cells) for n, line in lines if len(cells := split_line(line, delimiter)) == 3]
    if len(rows) < 2 or any(len(set(cells)) != 1 for _, cells in rows[:2]):
        return None
    start, rate_hz = start_of(rows[0][1][0]), first_number(rows[1][1][0])
    if not start or not rate_hz:
        return None
    return Layout(
        "Empatica E4",
        rows[1][0] + 1,
        delimiter,
        axes=(0, 1, 2),
        units=units.counts(64),
        has_gravity=True,
        rate_hz=rate_hz,
        range_g=2.0,
        start=start,
    )


def start_of(text: str) -> datetime | None:
    """Parse the first cell of any of the E4's files."""
    try:
        if not numbers.is_number(text):  # as some data sets publish it
            return dates.moment(text, None).replace(tzinfo=UTC)
        seconds = numbers.number(text)
    except ValueError:
        return None
    return dates.from_unix(seconds, utc=True) if dates.unix_size_s(seconds) == 1 else None
