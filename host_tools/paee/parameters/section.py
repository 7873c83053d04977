"""One table of a TOML file, read key by key, with errors that name the key and the fix."""

import difflib
import math
from collections.abc import Iterable, Mapping
from typing import Any

from paee.core.errors import InputError
from paee.parameters.document import MARKS, Constant, Curve
from paee.parameters.units import Units

_REQUIRED: Any = object()
_KINDS = {
    str: "text in quotes",
    bool: "true or false",
    int: "a whole number",
    dict: "a table",
    list: "a list in square brackets",
}


def _squeezed(text: str) -> str:
    return "".join(text.split()).casefold()


class Section:
    """Keys and named choices match in any letter case."""

    def __init__(self, table: Mapping[str, Any], path: str = "") -> None:
        self.path = path
        self._table: dict[str, Any] = {}
        for key, value in table.items():
            name = key.strip().casefold()
            if name in self._table:
                value = self._joined(name, self._table[name], value)
            self._table[name] = value

    def _joined(self, name: str, first: Any, second: Any) -> dict[str, Any]:
        """[activities.a] and [Activities.b] are parts of one table."""
        if isinstance(first, dict) and isinstance(second, dict) and first.keys().isdisjoint(second):
            return first | second
        raise InputError(f"{self.name(name)} is given twice. Keep one.")

    def __contains__(self, key: str) -> bool:
        return key in self._table

    def names(self) -> list[str]:
        return list(self._table)

    def name(self, key: str) -> str:
        return f"{self.path}.{key}" if self.path else key

    def allow(self, known: Iterable[str]) -> None:
        """Refuse any other key, since a misspelt one would leave its constant at zero."""
        known = list(known)
        for key in self._table:
            if key not in known:
                close = difflib.get_close_matches(key, known, n=1)
                advice = f"Did you mean {close[0]}?" if close else f"Use {', '.join(known)}."
                raise InputError(f"{self.name(key)} is not a known key. {advice}")

    def get(self, key: str, kind: type, default: Any = _REQUIRED) -> Any:
        if key not in self._table:
            if default is _REQUIRED:
                raise InputError(f"{self.name(key)} is missing. Add it, as {_KINDS[kind]}.")
            return default
        value = self._table[key]
        if type(value) is not kind:
            raise InputError(f"{self.name(key)} is {value!r}. Write it as {_KINDS[kind]}.")
        return value

    def section(self, key: str, *, required: bool = True) -> "Section":
        return Section(self.get(key, dict, _REQUIRED if required else {}), self.name(key))

    def choice(self, key: str, choices: Iterable[str], default: Any = _REQUIRED) -> Any:
        if key not in self._table and default is not _REQUIRED:
            return default
        by_spelling = {_squeezed(choice): choice for choice in choices}
        value = self._table.get(key)
        if not isinstance(value, str) or _squeezed(value) not in by_spelling:
            found = "missing" if value is None else repr(value)
            options = " or ".join(f'"{choice}"' for choice in by_spelling.values())
            raise InputError(f"{self.name(key)} is {found}. Write {options}.")
        return by_spelling[_squeezed(value)]

    def number(self, key: str) -> float:
        value = self._table.get(key)
        if type(value) not in (int, float) or not math.isfinite(float(str(value))):
            found = "missing" if value is None else repr(value)
            raise InputError(f"{self.name(key)} is {found}. Write a number, such as 1.5.")
        return float(str(value))

    def constant(self, key: str, units: Units, default: Constant = _REQUIRED) -> Constant:
        if key not in self._table and default is not _REQUIRED:
            return default
        if not isinstance(self._table.get(key), dict):
            if "" in units:
                return Constant(self.number(key))
            raise InputError(
                f"{self.name(key)} {'has no unit' if key in self else 'is missing'}. "
                f'Write {key} = {{ value = NUMBER, unit = "{next(iter(units))}" }}.'
            )
        entry = self.section(key)
        entry.allow(("value", "mark", "source") + (() if "" in units else ("unit",)))
        worth = units["" if "" in units else entry.choice("unit", units)]
        return Constant(
            entry.number("value") * worth,
            entry.choice("mark", MARKS, ""),
            entry.get("source", str, ""),
        )

    def curve(self, key: str, inputs: Units, units: Units) -> Curve:
        entry = self.section(key)
        entry.allow(("points", "by", "unit", "mark", "source"))
        x_worth, y_worth = inputs[entry.choice("by", inputs)], units[entry.choice("unit", units)]
        points = [entry._pair("points", point) for point in entry.get("points", list)]
        return Curve(
            [(x * x_worth, y * y_worth) for x, y in points],
            entry.choice("mark", MARKS, ""),
            entry.get("source", str, ""),
        )

    def range(self, key: str) -> tuple[float, float]:
        low, high = self._pair(key, self.get(key, list))
        if not 0 < low <= high:
            raise InputError(f"{self.name(key)} is [{low:g}, {high:g}]. Write [lowest, highest].")
        return low, high

    def _pair(self, key: str, value: Any) -> tuple[float, float]:
        if type(value) is not list or len(value) != 2:
            raise InputError(f"{self.name(key)} has {value!r}. Write two numbers, as [1.5, 3].")
        first, second = (Section({key: each}, self.path).number(key) for each in value)
        return first, second
