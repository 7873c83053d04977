"""Sheets of a workbook as tab-separated text, so that every reader of tables takes them too."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from functools import partial
from typing import Any

from paee.core.errors import InputError
from paee.readers import limits
from paee.readers.markup import elements, local_name
from paee.readers.source import Source
from paee.readers.text import head_lines

_OFFICE = "urn:schemas-microsoft-com:office:spreadsheet"
_MAX_ROWS = 1 << 20  # as in Excel
_MAX_SHEETS = 50

Rows = Iterable[Iterable[object]]


class Sheet(Source):
    is_sheet = True

    def __init__(self, book: Source, title: str | None, rows: Callable[[], Rows]) -> None:
        super().__init__(book.path)
        self.name = f"{book.name} (sheet {title})" if title else book.name
        self.warnings = book.warnings
        self._rows = rows

    def _blocks(self, size: int) -> Iterator[bytes]:
        block = bytearray()
        for number, row in enumerate(self._rows()):
            if number > _MAX_ROWS:
                raise self.error("it has more rows than a workbook can hold. Save it again.")
            block += ("\t".join(map(_text, row)).rstrip("\t") + "\n").encode(errors="replace")
            if len(block) >= size:
                yield bytes(block)
                block.clear()
        yield bytes(block)


def _text(value: object) -> str:
    if isinstance(value, timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    text = "" if value is None else " ".join(str(value).split())
    return '"' + text.replace('"', '""') + '"' if '"' in text else text


def xlsx_sheets(source: Source, unpacked_bytes: int) -> list[Source]:
    if unpacked_bytes > limits.WORKBOOK_BYTES:
        raise source.too_large(limits.WORKBOOK_BYTES)
    with _opened(source) as book:
        titles = [sheet.title for sheet in book.worksheets[:_MAX_SHEETS]]
    if not titles:
        raise source.error("the workbook has no sheet. Save it again.")
    return [
        Sheet(source, title if len(titles) > 1 else None, partial(_xlsx_rows, source, title))
        for title in titles
    ]


@contextmanager
def _opened(source: Source) -> Iterator[Any]:
    import openpyxl

    warnings.filterwarnings("ignore", module="openpyxl")  # about styles, which we do not read
    with source.opened() as file:
        try:
            yield openpyxl.load_workbook(file, read_only=True, data_only=True)
        except InputError:
            raise
        except Exception as error:  # openpyxl raises whatever its parsers meet
            raise source.error(
                f"the workbook is damaged ({error}). Open it in a spreadsheet and save it again."
            ) from error


def _xlsx_rows(source: Source, title: str) -> Rows:
    with _opened(source) as book:
        sheet = book[title]
        sheet.reset_dimensions()  # exporters often state them wrongly
        for row in sheet.iter_rows(values_only=True):
            if any(cell is not None for cell in row[limits.COLUMNS :]):
                raise source.too_wide()
            yield row[: limits.COLUMNS]


def is_xml_workbook(source: Source) -> bool:
    return b"<" in source.head[:16] and any(_OFFICE in line for line in _opening(source))


def _opening(source: Source) -> list[str]:
    if _OFFICE.encode() in source.head[:4096]:  # it may be all on one line
        return [_OFFICE]
    return head_lines(source)[:20] if b"\0" in source.head[:16] else []


def xml_sheets(source: Source) -> list[Source]:
    """The XML spreadsheet of Excel 2003."""
    sheets: list[list[list[str]]] = [[]]
    for element in elements(source, ("Row", "Worksheet")):
        if local_name(element) == "Row":
            sheets[-1].append(_xml_cells(element))
        else:
            sheets.append([])
    return [Sheet(source, None, rows.copy) for rows in sheets[:_MAX_SHEETS] if rows] or [source]


def _xml_cells(row: Any) -> list[str]:
    cells: list[str] = []
    for cell in row:
        if len(cells) > limits.COLUMNS:
            break
        cells += [""] * (_count(cell, "Index") - 1 - len(cells))
        data = [part for part in cell if local_name(part) == "Data"]
        text = "".join(data[0].itertext()) if data else ""
        cells.append(text.removeprefix("1899-12-31T"))  # how Excel writes a time with no date
        cells += [""] * _count(cell, "MergeAcross")
    return cells


def _count(cell: Any, attribute: str) -> int:
    text = cell.get(f"{{{_OFFICE}}}{attribute}", "")
    return min(int(text[:9]), limits.COLUMNS) if text.isdecimal() else 0
