"""ActiGraph's raw CSV, as ActiLife and gt3x2csv write it."""

import re
from dataclasses import replace
from datetime import datetime

from paee.readers import dates
from paee.readers.acceleration import plain
from paee.readers.acceleration.layout import Head, Layout, first_number
from paee.readers.options import ReadOptions

_RATE = re.compile(r"\bat (\d{1,9}) hz")
_DATE_FORMAT = re.compile(r"date format ([dmy])")
_ORDERS = {"d": "dmy", "m": "mdy", "y": "ymd"}


def find_layout(head: Head, options: ReadOptions) -> Layout | None:
    title = next((line.lower() for line in head.lines[:20] if "by actigraph" in line.lower()), None)
    if title is None:
        return None
    if re.search("[1-9]", head.value_after("Epoch Period") or ""):
        raise head.source.error(
            "it holds activity counts for each epoch, not acceleration. "
            "Export the raw data, or use the .gt3x file."
        )
    if {"axis1", "axis2", "axis3"} <= set(head.names):  # older versions put the vertical first
        options = replace(options, columns=("axis2", "axis1", "axis3"))
    layout = plain.named_layout(head, options)
    rate, date_format = _RATE.search(title), _DATE_FORMAT.search(title)
    order = options.date_order or (_ORDERS[date_format[1]] if date_format else None)
    return replace(
        layout,
        format="ActiLife CSV",
        units="g",
        has_gravity=True,
        rate_hz=float(rate[1]) if rate else first_number(head.value_after("Sample Rate")),
        start=options.start or _start(head, order),
        date_order=order,
    )


def _start(head: Head, order: str | None) -> datetime | None:
    text = f"{head.value_after('Start Date')} {head.value_after('Start Time')}"
    try:
        return dates.moment(text, order)
    except ValueError:
        head.source.warn("its start date cannot be read. If that matters, add `start`.")
        return None
