"""Tables that hold the rows of several sensors, which must not be mixed."""

from collections.abc import Iterable, Iterator

import numpy as np

from paee.core.errors import InputError
from paee.readers import numbers, units
from paee.readers.acceleration.layout import Layout
from paee.readers.acceleration.rows import Rows
from paee.readers.cells import cell_at, shown
from paee.readers.source import Source
from paee.readers.text import decode

# Words in the heading of a column that tells sensors apart, the likeliest first.
_NAMES = (
    *("sensor", "device", "imu", "node", "serial", "mac", "address", "id", "subject"),
    *("participant", "user", "person", "placement", "location", "position", "site", "source"),
)
_MAX_SENSORS = 16


def find_column(layout: Layout, rows: list[list[str]]) -> tuple[int | None, bool]:
    """Return the column that may name the sensor, and whether the first rows mix several."""
    used = (*layout.axes, layout.time, layout.date)
    others = [index for index in range(min(len(rows[0]), 100)) if index not in used]
    ranks = {index: _rank(layout.name(index)) for index in others}
    named = []
    for index in sorted(others, key=ranks.__getitem__):
        names = np.array([cell_at(row, index) for row in rows])
        count = len(set(names))
        if count > min(_MAX_SENSORS, max(1, len(rows) // 4)):
            continue
        is_named = ranks[index] < len(_NAMES)
        takes_turns = count > 1 and (names[1:] != names[:-1]).sum() > 3 * count
        if takes_turns and ((is_named and count <= 4) or _is_smoother(layout, rows, names)):
            return index, True
        named += [index] * is_named
    return next(iter(named), None), False


def _rank(heading: str) -> int:
    stem = "".join(units.words_of(heading))
    stem = stem if stem == "id" else stem.removesuffix("id").removesuffix("name")
    stem = stem.removesuffix("number").removesuffix("type").removesuffix("no")
    return _NAMES.index(stem) if stem in _NAMES else len(_NAMES)


def _is_smoother(layout: Layout, rows: list[list[str]], names: np.ndarray) -> bool:
    """Return whether the values run much more smoothly once the rows are sorted by `names`."""
    cells = [[cell_at(row, axis).replace(",", ".") for axis in layout.axes] for row in rows]
    if not all(numbers.is_number(cell) for row in cells for cell in row):
        return False
    xyz = np.array([[numbers.number(cell) for cell in row] for row in cells])
    return _roughness(xyz[np.argsort(names, kind="stable")]) < 0.5 * _roughness(xyz)


def _roughness(xyz: np.ndarray, lag: int = 1) -> float:
    return float(np.median(np.abs(xyz[lag:] - xyz[:-lag]).sum(axis=1)))


def several(source: Source, heading: str, names: Iterable[str], line: int = 0) -> InputError:
    names = list(dict.fromkeys(names))
    return source.error(
        f"it holds more than one sensor: the column {shown(heading)} has "
        f"{', '.join(map(shown, names[:6]))}. Pick one with `sensor={shown(names[0])}`.",
        line,
    )


def only(stream: Iterable[Rows], source: Source, heading: str, wanted: str) -> Iterator[Rows]:
    """Keep the rows of one sensor, whose name is in the first row of `texts`."""
    seen: set[str] = set()
    found = False
    for rows in stream:
        names, which = np.unique(rows.texts[0], return_inverse=True)
        texts = [decode(name).strip() for name in names]
        seen.update(texts[: max(0, _MAX_SENSORS - len(seen))])
        keep = np.array([units.folded(text) == units.folded(wanted) for text in texts], bool)[which]
        found |= bool(keep.any())
        yield rows.at(keep)
    if not found:
        raise source.error(
            f"no row has {shown(wanted)} in the column {shown(heading)}, which has "
            f"{', '.join(map(shown, sorted(seen)[:6]))}. Correct `sensor`."
        )


def refuse_overlap(stream: Iterable[Rows], source: Source, heading: str) -> Iterator[Rows]:
    """Refuse another name that goes over the same time again. One that only follows is fine."""
    last: Rows | None = None
    for rows in stream:
        both = Rows.joined((last, rows)) if last else rows
        names, t_s = both.texts[0], both.times
        clashes = np.flatnonzero((names[1:] != names[:-1]) & (t_s[1:] < t_s[:-1]))
        shared = np.flatnonzero((names[1:] != names[:-1]) & (t_s[1:] == t_s[:-1]))
        clashes = shared if len(shared) > _MAX_SENSORS else clashes
        if len(clashes):
            pair = (decode(name).strip() for name in names[clashes[0] : clashes[0] + 2])
            raise several(source, heading, pair, int(both.lines[clashes[0] + 1]))
        last = rows.at(slice(-1, None))
        yield rows


def refuse_unnamed(source: Source, opening: Rows) -> None:
    """Refuse rows that share their times in groups and alternate between different signals."""
    xyz, shared = opening.values.T, np.diff(opening.times) == 0
    if len(xyz) < 50 or not 0.45 < shared.mean() < 0.8:
        return
    count = round(1 / (1 - shared.mean()))
    if _roughness(xyz, count) < 0.5 * _roughness(xyz):
        raise source.error(
            f"each time has {count} rows that differ like {count} sensors, and no column tells "
            "them apart. Save each sensor in a file of its own, or add a column named sensor."
        )
