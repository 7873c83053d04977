"""phyphox's exports: seconds of the experiment, then x, y and z in m/s^2.

Those seconds stand still during a pause. The list of events beside them has the true times.
"""

import logging
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from itertools import pairwise

from paee.core.errors import InputError
from paee.readers import dates, numbers, units
from paee.readers.acceleration import plain
from paee.readers.acceleration.layout import Head, Layout
from paee.readers.cells import DELIMITERS, cell_at, split_line
from paee.readers.containers import parts, sibling
from paee.readers.options import ReadOptions
from paee.readers.source import Source
from paee.readers.text import head_lines

log = logging.getLogger(__name__)


def find_layout(head: Head, options: ReadOptions) -> Layout | None:
    names = head.names
    if len(names) < 4 or not names[0].endswith(" (s)"):
        return None
    if any(units.heading(name, {}).unit != "m/s2" for name in names[1:]):
        return None
    layout = replace(plain.named_layout(head, options), format="phyphox", time=0, time_unit="s")
    starts = _starts(head.source)
    pauses = tuple(
        (at_s, dates.unix_s(later) - dates.unix_s(earlier) - (at_s - from_s))
        for (from_s, earlier), (at_s, later) in pairwise(starts)
    )
    if pauses := tuple(pause for pause in pauses if pause[1] > 0):
        head.source.warn(
            f"the session was paused for {sum(pause[1] for pause in pauses):.0f} s in all. That "
            "time is a hole, and seconds in other files must count it too."
        )
    return replace(layout, start=starts[0][1] if starts else layout.start, pauses=pauses)


def _starts(source: Source) -> list[tuple[float, datetime]]:
    """Return the time of the experiment and the clock time at each START."""
    try:
        lists = (
            parts(Source(source.path)) if source.is_sheet else [sibling(source, "meta/time.csv")]
        )
        lines = [line for each in filter(None, lists) for line in head_lines(each)[:1000]]
    except InputError as error:
        log.debug("the events of a phyphox session cannot be read: %s", error)
        return []
    starts = (_start(line) for line in lines if line.lstrip('"').startswith("START"))
    return sorted(filter(None, starts), key=lambda start: start[0])


def _start(line: str) -> tuple[float, datetime] | None:
    cells = split_line(line, next(filter(line.__contains__, DELIMITERS), ","))
    written = [cell.replace(",", ".") for cell in cells[1:3]]
    at_s = numbers.number(written[0]) if written and numbers.is_number(written[0]) else 0.0
    with suppress(ValueError):
        return at_s, dates.moment(cells[-1], "ymd")
    if numbers.is_number(unix := cell_at(written, 1)) and dates.is_dated(unix):
        return at_s, dates.from_unix(numbers.number(unix), utc=True)
    return None
