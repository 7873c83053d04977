"""Any table with three axes, and a time or a rate."""

import re
from contextlib import suppress
from dataclasses import replace
from datetime import datetime

from paee.core.errors import InputError
from paee.readers import dates, limits, numbers, units, zones
from paee.readers.acceleration import diagnosis, headings
from paee.readers.acceleration.layout import Grid, Head, Layout
from paee.readers.cells import DELIMITERS, cell_at, shown, split_line
from paee.readers.columns import find_columns, find_time
from paee.readers.options import ReadOptions
from paee.readers.preamble import stated_start, stated_zone
from paee.readers.source import NotThisKindError, Source

_STATED_RATE = re.compile(r"(?:rate|frequency|fs)\W{1,4}(\d+(?:\.\d+)?) ?hz", re.IGNORECASE)
_ADVICE = "Name the columns t_s,x_g,y_g,z_g, or pick them with `columns=TIME,X,Y,Z`."


def find_layout(head: Head, options: ReadOptions) -> Layout:
    layout = _with_clock(head, named_layout(head, options), options)
    stated = _STATED_RATE.search(" ".join(head.lines[: layout.first_line]))
    rate_hz = float(stated[1]) if stated and layout.time is None else None
    return replace(layout, rate_hz=rate_hz, from_device=False)


def named_layout(head: Head, options: ReadOptions) -> Layout:
    """Find the columns by their headings, or as `columns` names them."""
    grid = head.grid
    if grid is None:
        raise _no_grid(head)
    names, unit_cells = head.header
    layout = Layout("CSV", grid.first_line, grid.delimiter, (), names=tuple(names))
    label = find_columns(names, ("activity",)).get("activity")
    layout = replace(layout, label=label.index if label else None)
    if options.columns:
        return _chosen(head, layout, options.columns)
    found = headings.find_axes(names, unit_cells)
    if not found:
        return _unnamed(head, grid, layout)
    if len(found) > 1:
        both = " and ".join(shown(names[axes.columns[0]]) for axes in found[:2])
        raise head.source.error(f"{both} could both be x. Pick with `columns=TIME,X,Y,Z`.")
    axes = found[0]
    if axes.unit and axes.unit not in units.ACCELERATION and not options.units:
        raise NotThisKindError.of(
            head.source,
            f"{shown(names[axes.columns[0]])} is in {shown(axes.unit)}, which is not a known "
            "unit of acceleration. Check that it is the right file, or add `units`.",
        )
    time, time_unit = find_time(names, unit_cells)
    if time is None and 0 not in axes.columns and dates.TIME_OF_DAY.search(grid.cells[0]):
        time = 0
    date = headings.find_date(names)
    return replace(
        layout,
        axes=axes.columns,
        time=time,
        date=date if date != time else None,
        units=axes.unit or None,
        time_unit=time_unit,
        time_zone=None if time is None else zones.in_heading(names[time]),
        keeps_axis=time is not None and units.words_of(names[time]) == ("t", "s"),
        has_gravity=False if axes.lacks_gravity else None,
    )


def _with_clock(head: Head, layout: Layout, options: ReadOptions) -> Layout:
    """Take the start and the zone from another column, or from the rows above the header."""
    assert head.grid
    above, rows = head.grid.above[::-1], head.rows(layout)
    first = rows[0] if rows else []
    zone = stated_zone(above) or stated_zone([list(layout.names), first])
    with suppress(ValueError):  # a zone that is not known is no zone
        layout = replace(layout, timezone=zones.named(zone) if zone else None)
    own = cell_at(first, layout.time)
    is_elapsed = numbers.is_number(own) and abs(numbers.number(own)) < limits.SPAN_S
    if is_elapsed and not options.columns and not dates.from_spreadsheet(numbers.number(own)):
        for index in range(len(layout.names)):
            cells = [cell_at(row, index) for row in rows[:20]]
            if index not in layout.axes and (start := _moment(cells[0], options)):
                # Elapsed time stops in a pause, so a clock that is fine enough is the better.
                if len(set(cells)) == len(cells) > 1 and numbers.number(own) == 0:
                    return replace(layout, time=index, time_unit=None, keeps_axis=False)
                return replace(layout, start=start, starts_at_first_row=True)
    return replace(layout, start=stated_start(above, options.date_order, None))


def _moment(text: str, options: ReadOptions) -> datetime | None:
    try:
        return dates.moment(text, options.date_order) if ":" in text else None
    except ValueError:
        return None


def _chosen(head: Head, layout: Layout, wanted: tuple[str, ...]) -> Layout:
    names = [units.folded(name) for name in layout.names]
    assert head.grid
    columns = []
    for name in wanted:
        if units.folded(name) in names:
            columns.append(names.index(units.folded(name)))
        elif name.isdecimal() and 1 <= int(name[:9]) <= len(head.grid.cells):
            columns.append(int(name) - 1)
        else:
            raise head.source.error(
                f"no column is named or numbered {shown(name)}{_has(layout)}. Correct `columns`."
            )
    time = columns[0] if len(columns) == 4 else find_time(list(layout.names), [])[0]
    return replace(
        layout,
        axes=tuple(columns[-3:]),
        time=time,
        units=headings.unit_of(layout.name(columns[-1]), units.ACCELERATION),
        time_unit=None if time is None else headings.unit_of(layout.name(time), units.TIME),
    )


def _unnamed(head: Head, grid: Grid, layout: Layout) -> Layout:
    """With no header, three columns are the axes, or the three after a time."""
    if len(layout.names) >= 3 and not any(map(numbers.is_number, layout.names)):
        raise _missing_axes(head, layout)
    if len(grid.cells) > 4 and not dates.is_dated(grid.cells[0]):
        raise NotThisKindError.of(
            head.source, f"its {len(grid.cells)} columns have no names. {_ADVICE}"
        )
    layout = replace(layout, names=())
    if len(grid.cells) == 3:
        return replace(layout, axes=(0, 1, 2))
    return replace(layout, time=0, axes=(1, 2, 3))


def _missing_axes(head: Head, layout: Layout) -> InputError:
    if cause := diagnosis.of_names(head.source, layout.names, head.rows(layout)):
        return cause
    missing = sorted({"x", "y", "z"} - headings.axes_named(list(layout.names)))
    what = ", ".join(f"{axis}_g" for axis in missing) or "x_g, y_g, z_g"
    return NotThisKindError.of(head.source, f"no column for {what}{_has(layout)}. {_ADVICE}")


def _has(layout: Layout) -> str:
    return f" (it has {shown(', '.join(layout.names))})" if layout.names else ""


def _no_grid(head: Head) -> InputError:
    for number, line in enumerate(head.lines[: limits.TITLE_ROWS], 1):
        for delimiter in filter(line.__contains__, DELIMITERS[:-1]):
            names = split_line(line[:4000], delimiter)
            layout = Layout("CSV", number, delimiter, (), names=tuple(names))
            if found := headings.find_axes(names, []):
                layout = replace(layout, axes=found[0].columns)
                return diagnosis.no_rows(head.source, layout, head.rows(layout))
            if line.isprintable() and len(names) > 1 and find_time(names, [])[0] == 0:
                return _missing_axes(head, layout)
    return unknown_format(head.source, len(head.lines) > limits.TITLE_ROWS)


def unknown_format(source: Source, is_long: bool = False) -> InputError:
    limit = f", within the limit of {limits.TITLE_ROWS} rows above the header" if is_long else ""
    return NotThisKindError.of(
        source,
        f"it is not in a known acceleration format{limit}. "
        "Export it as CSV with the columns t_s,x_g,y_g,z_g.",
    )
