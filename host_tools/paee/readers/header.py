"""Finds a table's header row among titles and notes."""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice

from paee.readers import limits, numbers
from paee.readers.cells import DELIMITERS, shown, split_line
from paee.readers.columns import find_columns
from paee.readers.containers import parts
from paee.readers.source import NotThisKindError, Source
from paee.readers.text import head_lines, refuse_wide

_MAX_CELLS = 30_000  # that are tried as headings, so that a wrong file is refused quickly
_WORD = re.compile(r"[^\W\d_]{2}")


def refuse_unreadable(source: Source) -> None:
    """Refuse a binary file, or one that is too large, before any slow work is done."""
    if not source.is_text:
        raise NotThisKindError.of(
            source, "it is a binary file in a format that is not known. Save it as CSV or .xlsx."
        )
    if not source.is_sheet:
        source.refuse_larger(limits.TABLE_BYTES)


def has_header(source: Source, required: Sequence[str]) -> bool:
    """Return whether the first lines of any part of the file have these columns."""
    for part in parts(source):
        with suppress(NotThisKindError):
            if part.is_text:
                find_header(part, head_lines(part), required)
                return True
    return False


def find_header(source: Source, lines: list[str], required: Sequence[str]) -> tuple[int, str]:
    """Return the index of the line that has the `required` columns, and its delimiter."""
    refuse_wide(source, lines)
    lacking = list(required)
    seen: list[str] = []
    cells_left = _MAX_CELLS
    for number, line in enumerate(islice(lines, 10 * limits.TITLE_ROWS)):
        if not _WORD.search(line) or (number > limits.TITLE_ROWS and len(line) > 500):
            continue
        if cells_left < 0 or (number > limits.TITLE_ROWS and len(lacking) < len(required)):
            break
        for delimiter in DELIMITERS:
            header = split_line(line, delimiter)[: limits.COLUMNS]
            cells_left -= len(header)
            found = find_columns(header, required) if len(header) >= len(required) - 1 else {}
            missing = [name for name in required if name not in found]
            if not missing and (delimiter != " " or _is_spaced(header, lines[number + 1 :])):
                if number > limits.TITLE_ROWS:
                    raise source.too_many_titles()
                return number, delimiter
            if missing and (len(missing) < len(lacking) or not seen):
                lacking, seen = missing, header if len(header) > 1 else seen
    has = f" (it has {shown(', '.join(seen))})" if seen else ""
    is_long = len(lines) > limits.TITLE_ROWS and len(lacking) == len(required)
    within = f", within the limit of {limits.TITLE_ROWS} rows above it" if is_long else ""
    raise NotThisKindError.of(
        source,
        f"no column named {', '.join(lacking)}{has}. "
        f"The table needs a header row with {','.join(required)}{within}.",
    )


def _is_spaced(header: list[str], below: list[str]) -> bool:
    """Whether words with spaces between them head a table, and are not a title."""
    cells = split_line(next(filter(str.strip, below), ""), " ")
    return len(cells) == len(header) and any(map(numbers.is_number, cells))
