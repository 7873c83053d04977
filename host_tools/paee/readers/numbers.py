"""Numbers with a decimal point or comma, grouped thousands, or a unit typed after them."""

import re
from collections.abc import Iterable

from paee.readers.units import LENGTH, MASS, Units, folded, unit_key

MISSING = {"", "-", "--", "\u2013", "\u2014", "na", "n/a", "#n/a", "nan", "null", "none", "?"}

_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.ASCII)
_SIMPLE = re.compile(r"-?\d{1,20}(\.\d{1,20})?", re.ASCII)  # as most are, so it is tried first
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)  # 1,234: a fraction or thousands
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '\u2019])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d*)?")
_WITH_UNIT = re.compile(r"([+-]?[\d.,][\d., ]*)([^\d\s.,].*)")
_FEET = re.compile(r"(\d) ?(?:ft\.?|feet|foot|['\u2019\u2032]) ?([\d.,]+) ?([^\d]*)")
_STONE = re.compile(r"(\d\d?) ?(?:st|stone) ?([\d.,]+) ?(?:lbs?)?")
_INCH_MARKS = {"", "in", "inch", "inches", '"', "''", "\u201d", "\u2032\u2032"}
_MAX_VALUE = 1e20  # above any Unix time in nanoseconds, and safe to multiply
_MAX_LENGTH = 64  # characters


class AmbiguousError(ValueError):
    """Text that can be read in two ways. The message names them, and the argument that decides."""


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that these cells show to be their decimal one, if they show just one."""
    marks: set[str] = set()
    for cell in set(cells):
        text = cell.strip().lower()
        if text.isdigit() or len(text) > _MAX_LENGTH or _AMBIGUOUS.fullmatch(text):
            continue
        if _PLAIN.fullmatch(text):
            marks.update(mark for mark in ".," if mark in text)
        elif grouped := _GROUPED.fullmatch(text):
            marks.update(grouped[2] or {".": ",", ",": "."}.get(grouped[1], ""))
    return marks.pop() if len(marks) == 1 else None


def number(cell: str, mark: str | None = ".") -> float:
    """A finite number, or ValueError. `mark` matters only to numbers such as 1,234."""
    if _SIMPLE.fullmatch(cell) and (mark == "." or "." not in cell):
        return float(cell)
    text = folded(cell).removeprefix("'")  # the quote with which a spreadsheet keeps text as text
    if len(text) > _MAX_LENGTH:
        raise ValueError("is not a number")
    if _AMBIGUOUS.fullmatch(text):
        if mark is None:
            raise AmbiguousError(
                "may have a decimal mark or a thousands mark. "
                "Add `decimal='point'` or `decimal='comma'`"
            )
        text = text if mark in text else re.sub("[.,]", "", text)
    elif not _PLAIN.fullmatch(text):
        grouped = _GROUPED.fullmatch(text)
        if not grouped:
            raise ValueError("is not a number")
        text = text.replace(grouped[1], "")
    value = float(text.replace(",", "."))
    if abs(value) > _MAX_VALUE:
        raise ValueError("is too large")
    return value


def is_number(cell: str) -> bool:
    try:
        number(cell)
    except ValueError:
        return False
    return True


def quantity(cell: str, units: Units, size: float = 1.0, mark: str | None = ".") -> float:
    """A value in the first of `units`. One that names no unit is taken to be in that of `size`."""
    if _SIMPLE.fullmatch(cell):
        return number(cell, mark) * size
    text = folded(cell)[: _MAX_LENGTH + 1]
    if units is LENGTH and (feet := _FEET.fullmatch(text)) and feet[3] in _INCH_MARKS:
        return _compound(feet, units["ft"], units["in"])
    if units is MASS and (stone := _STONE.fullmatch(text)):
        return _compound(stone, units["st"], units["lb"])
    typed = _WITH_UNIT.fullmatch(text)
    if typed and unit_key(typed[2]) in units:
        return number(typed[1], mark) * units[unit_key(typed[2])]
    return number(text, mark) * size


def unit_after(cell: str, units: Units) -> str | None:
    """Return the unit in a cell such as `0.98 g`, if it is one of `units`."""
    typed = _WITH_UNIT.fullmatch(folded(cell)[:_MAX_LENGTH])
    return typed[2] if typed and unit_key(typed[2]) in units else None


def _compound(parts: re.Match[str], large: float, small: float) -> float:
    rest = number(parts[2]) * small
    if rest >= large:
        raise ValueError("has too large a second part")
    return int(parts[1]) * large + rest
