"""MbientLab's MetaWear CSV: Unix time in ms, local time, elapsed seconds, then x, y and z."""

from dataclasses import replace
from datetime import timedelta

from paee.readers import dates, numbers
from paee.readers.acceleration import plain
from paee.readers.acceleration.layout import Head, Layout
from paee.readers.options import ReadOptions


def find_layout(head: Head, options: ReadOptions) -> Layout | None:
    names = head.names
    if len(names) < 6 or names[0] not in ("epoch (ms)", "epoc (ms)") or "elapsed" not in names[2]:
        return None
    assert head.grid
    layout = plain.named_layout(head, options)
    layout = replace(layout, format="MetaWear", time=0, time_unit="ms", time_zone=None)
    epoch, local = head.grid.cells[:2]
    try:
        wall = dates.moment(local, "ymd").replace(tzinfo=None)
        ahead_s = dates.wall_s(wall) - numbers.number(epoch) / 1000
    except ValueError:
        return layout
    if "e" in epoch.lower():  # a spreadsheet has rounded it
        return replace(layout, time=2, time_unit="s", start=wall, starts_at_first_row=True)
    # The heading names an offset too, but some of the apps write a fixed one there.
    offset = timedelta(minutes=15 * round(ahead_s / 900)) if abs(ahead_s) < 15 * 3600 else None
    return replace(layout, utc_offset=offset)
