"""Finds our columns among a table's headings."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from paee.readers import units
from paee.readers.cells import cell_at, shown
from paee.readers.units import Units
from paee.readers.vocabulary import column_stem

_ALL_UNITS = {name for known in (*units.BY_SUFFIX.values(), units.ACCELERATION) for name in known}
_TIME_UNITS = {name: size for name, size in units.TIME.items() if name not in ("d", "day")}
_TIME = re.compile(r"time|epoch|unix|^utc$|^millis$|^ms$|^micros$|^secs?$")


@dataclass(frozen=True)
class Column:
    index: int
    units: Units = field(default_factory=dict)
    unit: str = ""  # the one that the heading names
    counts_hours: bool = False  # whether 1:30 is an hour and a half
    fault: str = ""  # why it cannot be used

    @property
    def size(self) -> float:
        return self.units.get(self.unit, 1.0)


def find_columns(
    header: list[str], names: Sequence[str], unit_cells: Sequence[str] = ()
) -> dict[str, Column]:
    found = {name: _find(header, name, list(unit_cells)) for name in names}
    return {name: column for name, column in found.items() if column}


def find_time(names: list[str], unit_cells: list[str]) -> tuple[int | None, str | None]:
    """The column of times, and the unit that it names."""
    ranked = []
    for index, name in enumerate(names):
        heading = units.heading(name[:200], _TIME_UNITS)
        unit = heading.unit or units.unit_key(cell_at(unit_cells, index))
        known = column_stem(heading.stem) == "t"
        if known or _TIME.search(heading.stem) or heading.stem == "date":
            rank = (heading.stem == "date", not known, index)
            ranked.append((rank, index, unit if unit in units.TIME else None))
    return min(ranked)[1:] if ranked else (None, None)


def is_units_row(cells: list[str]) -> bool:
    """Whether this row, under the names, gives their units."""
    named = sum(units.unit_key(cell) in _ALL_UNITS for cell in cells)
    return named > 0 and not any(
        cell.lstrip("+-.")[:1].isdigit() and "/" not in cell for cell in cells
    )


def _find(header: list[str], name: str, unit_cells: list[str]) -> Column | None:
    stem, _, suffix = name.rpartition("_")
    known = units.BY_SUFFIX.get(suffix, {}) if stem else {}
    if not known:
        stem, known = name, units.YEARS if name == "age" else {}
    stem = "".join(units.words_of(stem))

    ranked = []
    for index, text in enumerate(header):
        heading = units.heading(text[:200], known)
        if stem not in (heading.stem, column_stem(heading.stem)):
            continue
        below = cell_at(unit_cells, index)
        unit = heading.unit or units.unit_key(below)
        usable = not known or not unit or unit in known
        hours = "h:mm" in (text + below).lower() and ":ss" not in (text + below).lower()
        fault = "" if usable else _unknown_unit(text, unit, known)
        rank = (not usable, heading.stem != stem, known.get(unit) != 1)
        ranked.append((rank, Column(index, known, unit, hours or known.get(unit) == 3600, fault)))
    if not ranked and name == "t_s":
        time, time_unit = find_time(header, unit_cells)
        return None if time is None else Column(time, known, time_unit or "")
    if not ranked:
        return None
    ranked.sort(key=lambda item: item[0])
    best = ranked[0][1]
    if len(ranked) > 1 and ranked[1][0] == ranked[0][0] and not best.fault:
        both = " and ".join(shown(header[column.index]) for _, column in ranked[:2])
        return Column(best.index, fault=f"{both} could both be {name}. Rename or delete one.")
    return best


def _unknown_unit(text: str, unit: str, known: Units) -> str:
    usual = {size: name for name, size in reversed(known.items())}
    return (
        f"the column {shown(text)} is in {shown(unit)}, which is not a unit for it. "
        f"Use one of {', '.join(reversed(usual.values()))}."
    )
