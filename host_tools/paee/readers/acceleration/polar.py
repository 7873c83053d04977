"""Polar Sensor Logger: the phone's time, the sensor's own in ns, then x, y and z in mg.

The phone's times are those at which packets came in, so they only give the start.
"""

from contextlib import suppress
from dataclasses import replace

from paee.readers import dates
from paee.readers.acceleration import plain
from paee.readers.acceleration.layout import Head, Layout
from paee.readers.options import ReadOptions


def find_layout(head: Head, options: ReadOptions) -> Layout | None:
    if head.names[:2] != ["phone timestamp", "sensor timestamp [ns]"] or not head.grid:
        return None
    layout = replace(plain.named_layout(head, options), format="Polar Sensor Logger")
    if "e" in head.grid.cells[1].lower():  # a spreadsheet has rounded it
        return replace(layout, time=0, time_unit=None)
    start = None
    with suppress(ValueError):  # the recording is then undated
        start = dates.moment(head.grid.cells[0], options.date_order)
    return replace(layout, time=1, time_unit="ns", start=start, starts_at_first_row=True)
