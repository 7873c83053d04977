"""Any table with three axes, and a time or a rate."""

import re
from dataclasses import replace

from paee.core.errors import InputError
from paee.readers import dates, limits, numbers, units
from paee.readers.acceleration import headings
from paee.readers.acceleration.layout import Grid, Head, Layout
from paee.readers.cells import DELIMITERS, shown, split_line
from paee.readers.columns import find_time
from paee.readers.options import ReadOptions
from paee.readers.recording import no_samples
from paee.readers.source import NotThisKindError, Source

_STATED_RATE = re.compile(r"(?:rate|frequency|fs)\W{1,4}(\d+(?:\.\d+)?) ?hz", re.IGNORECASE)
_ADVICE = "Name the columns t_s,x_g,y_g,z_g, or pick them with `columns=TIME,X,Y,Z`."


def find_layout(head: Head, options: ReadOptions) -> Layout:
    layout = named_layout(head, options)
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
        keeps_axis=time is not None and units.words_of(names[time]) == ("t", "s"),
        has_gravity=False if axes.lacks_gravity else None,
    )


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
    missing = sorted({"x", "y", "z"} - headings.axes_named(list(layout.names)))
    what = ", ".join(f"{axis}_g" for axis in missing) or "x_g, y_g, z_g"
    return NotThisKindError.of(head.source, f"no column for {what}{_has(layout)}. {_ADVICE}")


def _has(layout: Layout) -> str:
    return f" (it has {shown(', '.join(layout.names))})" if layout.names else ""


def _no_grid(head: Head) -> InputError:
    for line in head.lines[: limits.TITLE_ROWS]:
        for delimiter in DELIMITERS[:-1]:
            names = split_line(line, delimiter)[: limits.COLUMNS]
            if headings.find_axes(names, []):
                return no_samples(head.source)
            if line.isprintable() and len(names) > 1 and find_time(names, [])[0] == 0:
                return _missing_axes(head, Layout("CSV", 0, delimiter, (), names=tuple(names)))
    return unknown_format(head.source)


def unknown_format(source: Source) -> InputError:
    return NotThisKindError.of(
        source,
        "it is not in a known acceleration format. "
        "Export it as CSV with the columns t_s,x_g,y_g,z_g.",
    )
