"""Polar Sensor Logger: the phone's time, the sensor's own in ns, then x, y and z in mg.

The phone's times are those at which packets came in, so they only give the start.
"""

from contextlib import suppress
from dataclasses import replace

from paee.readers import dates
from paee.readers.acceleration import plain
from paee.readers.acceleration.layout import Head, Layout
from paee.readers.cells import cell_at
from paee.readers.options import ReadOptions

_TIMES = ("phone timestamp", "sensor timestamp [ns]")


def find_layout(head: Head, options: ReadOptions) -> Layout | None:
    if not set(_TIMES) <= set(head.names) or not head.grid:
        return None
    phone, sensor = map(head.names.index, _TIMES)
    layout = replace(plain.named_layout(head, options), format="Polar Sensor Logger")
    if "e" in cell_at(head.grid.cells, sensor).lower():  # a spreadsheet has rounded it
        return replace(layout, time=phone, time_unit=None)
    start = None
    with suppress(ValueError):  # the recording is then undated
        start = dates.moment(cell_at(head.grid.cells, phone), options.date_order)
    return replace(layout, time=sensor, time_unit="ns", start=start, starts_at_first_row=True)
