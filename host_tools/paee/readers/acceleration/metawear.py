"""MbientLab's MetaWear CSV: Unix time in ms, local time, elapsed seconds, then x, y and z."""

from dataclasses import replace
from datetime import timedelta

from paee.readers import dates, numbers, units
from paee.readers.acceleration import plain
from paee.readers.acceleration.layout import Head, Layout
from paee.readers.cells import cell_at
from paee.readers.options import ReadOptions

_EPOCH_NAMES = ("epoch (ms)", "epoc (ms)")


def find_layout(head: Head, options: ReadOptions) -> Layout | None:
    stems = [units.heading(name, {}).stem for name in head.names]
    unix = next((n for n, name in enumerate(head.names) if name in _EPOCH_NAMES), None)
    local = next((n for n, stem in enumerate(stems) if stem in ("time", "timestamp")), None)
    if unix is None or local is None or "elapsed" not in stems or not head.grid:
        return None
    layout = plain.named_layout(head, options)
    layout = replace(layout, format="MetaWear", time=unix, time_unit="ms", time_zone=None)
    epoch = cell_at(head.grid.cells, unix)
    try:
        wall = dates.moment(cell_at(head.grid.cells, local), "ymd").replace(tzinfo=None)
        ahead_s = dates.wall_s(wall) - numbers.number(epoch) / 1000
    except ValueError:
        return layout
    if "e" in epoch.lower():  # a spreadsheet has rounded it
        elapsed = stems.index("elapsed")
        return replace(layout, time=elapsed, time_unit="s", start=wall, starts_at_first_row=True)
    # The heading names an offset too, but some of the apps write a fixed one there.
    offset = timedelta(minutes=15 * round(ahead_s / 900)) if abs(ahead_s) < 15 * 3600 else None
    return replace(layout, utc_offset=offset)
