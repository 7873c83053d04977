"""phyphox's exports: elapsed seconds, then x, y and z in m/s^2."""

from dataclasses import replace
from datetime import datetime

from paee.core.errors import InputError
from paee.readers import dates, units
from paee.readers.acceleration import plain
from paee.readers.acceleration.layout import Head, Layout
from paee.readers.containers import sibling
from paee.readers.options import ReadOptions
from paee.readers.text import head_lines


def find_layout(head: Head, options: ReadOptions) -> Layout | None:
    names = head.names
    if len(names) < 4 or not names[0].endswith(" (s)"):
        return None
    if any(units.heading(name, {}).unit != "m/s2" for name in names[1:]):
        return None
    layout = plain.named_layout(head, options)
    return replace(layout, format="phyphox", time=0, time_unit="s", start=_start(head))


def _start(head: Head) -> datetime | None:
    """The first START of meta/time.csv, which lies beside the samples in an exported archive."""
    meta = sibling(head.source, "meta/time.csv")
    try:
        starts = [line for line in head_lines(meta) if "START" in line] if meta else []
        return dates.moment(starts[0].rstrip('"').rpartition('"')[2], None)
    except (ValueError, IndexError, InputError):
        return None
