"""Writes the days as `paee export --by day` does."""

from paee.portable.sums import DAY_COLUMNS, day_columns

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_DURATION = ".duration_s"


def days_csv(rows: "list[dict[str, Any]]") -> str:
    """Each row has the columns of its own day's activities, and gets those of the others here."""
    keys = {key for row in rows for key in row if key not in DAY_COLUMNS}
    columns = day_columns(sorted(key[: -len(_DURATION)] for key in keys if key.endswith(_DURATION)))
    lines = [",".join(_text(column) for column in columns)]
    for row in rows:
        lines.append(",".join(_cell(row, column) for column in columns))
    return "\n".join(lines) + "\n"


def _cell(row: "dict[str, Any]", column: str) -> str:
    is_known = column.endswith(_DURATION) or row["paee_kcal"] is not None
    value = row.get(column, 0 if is_known else None)
    if value is None:
        return ""
    if isinstance(value, str):
        return _text(value)
    # JavaScript has one type of number, and MicroPython's shortest form of a float can be long.
    text = f"{value:.3f}".rstrip("0")
    return text[:-1] if column in ("steps", "hr_bpm") else text + "0" * text.endswith(".")


def _text(text: str) -> str:
    """Return a cell that no spreadsheet runs as a formula, even if it splits at semicolons."""
    parts = "".join(letter if letter >= " " else " " for letter in text).split(";")
    text = ";".join("'" + part if _may_be_formula(part) else part for part in parts)
    return '"' + text.replace('"', '""') + '"' if "," in text or '"' in text else text


def _may_be_formula(text: str) -> bool:
    first = text.lstrip(' "\u00a0\u3000')[:1]
    return bool(first) and first in "=+-@\uff1d\uff0b\uff0d\uff20"
