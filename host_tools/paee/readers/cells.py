"""Lines of delimited text as rows of cells."""

import csv
import re
from collections.abc import Iterable, Iterator

DELIMITERS = ("\t", ";", ",", "|", " ")
COMMENT_MARKS = ("#", "```")

_BINARY = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ufffd]")
_BYTES = re.compile(r" ?\(?\bb(['\"])[^ ]*\\x.*?\1\)?")  # as a library quotes them
_PADDING = " \t\0\xa0\ufeff\u200b\u202f\u3000\n"


def split_line(line: str, delimiter: str) -> list[str]:
    """Split a single line, so that a stray quote cannot swallow those after it."""
    if '"' not in line:
        cells = line.split(None if delimiter == " " else delimiter)
    else:
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
        except csv.Error:
            cells = [line]
    return _trimmed(cells)


def split_rows(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    """A row for each line. A quoted cell may run over lines, and empty rows then keep the count."""
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    done = 0
    for cells in reader:
        yield _trimmed(cells)
        yield from ([] for _ in range(reader.line_num - done - 1))
        done = reader.line_num


def cell_at(cells: list[str], index: int | None) -> str:
    return cells[index] if index is not None and index < len(cells) else ""


def shown(text: str) -> str:
    """Quote a cell for a message, shortened if it is long."""
    if _BINARY.search(text[:61]):
        return "(unreadable text)"
    text = "".join(char if char.isprintable() else " " for char in text[:61])
    return repr(text if len(text) <= 60 else text[:57] + "...")


def readable(message: str) -> str:
    """Take out of a message any binary bytes that came from a file."""
    return _BINARY.sub("?", _BYTES.sub("", message))


def _trimmed(cells: list[str]) -> list[str]:
    cells = [cell.strip(_PADDING) for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells
