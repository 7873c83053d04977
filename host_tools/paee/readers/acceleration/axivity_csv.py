"""Axivity's CSV from OmGui: no header; a time, x, y and z in g, and perhaps more."""

from paee.readers import dates, numbers
from paee.readers.acceleration.layout import Head, Layout
from paee.readers.cells import split_line
from paee.readers.options import ReadOptions

_COUNTS_PER_G = 1 << 14  # every scale of the AX3 and AX6 divides it
_MAX_G = 3.0  # of the median


def find_layout(head: Head, options: ReadOptions) -> Layout | None:
    grid = head.grid
    if not grid or len(head.names) > 2 or len(grid.cells) < 4 or not dates.is_dated(grid.cells[0]):
        return None
    lines = head.lines[grid.first_line : grid.first_line + 100]
    rows = [
        split_line(line.replace(",", ".") if grid.delimiter != "," else line, grid.delimiter)
        for line in lines
    ]
    values = [numbers.number(cell) for row in rows for cell in row[1:4] if numbers.is_number(cell)]
    if not values or sorted(map(abs, values))[len(values) * 5 // 6] > _MAX_G:
        return None
    if sum(map(_is_whole_count, values)) < 0.9 * len(values):
        return None
    return Layout(
        "Axivity CSV",
        grid.first_line,
        grid.delimiter,
        axes=(1, 2, 3),
        time=0,
        units="g",
        has_gravity=True,
        unix_is_utc=False,
    )


def _is_whole_count(value_g: float) -> bool:
    counts = value_g * _COUNTS_PER_G
    return abs(value_g) < 100 and abs(counts - round(counts)) < 0.01
