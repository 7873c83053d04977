"""Reads every kind of table: labels, studies, subjects, speeds, heart rates.

A column is asked for by our own name, whose suffix is its unit: `weight_kg` also finds
`Body mass (lb)`, and its numbers come back in kg.
"""

import csv
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from paee.core.errors import InputError
from paee.readers import dates, limits, numbers, units, vocabulary
from paee.readers.cells import COMMENT_MARKS, cell_at, shown, split_line, split_rows
from paee.readers.columns import Column, find_columns, is_units_row
from paee.readers.containers import first_part, parts
from paee.readers.header import find_header, refuse_unreadable
from paee.readers.options import DEFAULTS, ReadOptions
from paee.readers.source import Source
from paee.readers.text import long_line, read_whole, refuse_damage

T = TypeVar("T")


class Table:
    def __init__(
        self, source: Source, header: list[str], columns: dict[str, Column], options: ReadOptions
    ) -> None:
        self.source = source
        self.header = header
        self.options = options
        self.rows: list[Row] = []
        self.delimiter = ","
        self.above: list[list[str]] = []  # the rows above the header
        taken = {column.index for column in columns.values()}
        others = {
            "_".join(units.words_of(text)): Column(index)
            for index, text in enumerate(header)
            if index not in taken and units.words_of(text)
        }
        self.others = [name for name in others if name not in columns]
        self.columns = others | columns
        self._marks: dict[str, str | None] = {}

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def texts(self, name: str) -> list[str]:
        return [row.text(name) for row in self.rows]

    def title(self, name: str) -> str:
        """Return the column's heading as the file has it."""
        column = self.columns.get(name)
        return cell_at(self.header, column.index if column else None)[:60] or name

    def mark(self, name: str) -> str | None:
        """The decimal mark: as given, or as the column shows, or the table, or by custom."""
        if name not in self._marks:
            self._marks[name] = (
                {"point": ".", "comma": ","}.get(self.options.decimal or "")
                or ("." if self.source.is_sheet else None)
                or numbers.decimal_mark(set(self.texts(name)))
                or self._common_mark
                or self._customary_mark(name)
            )
        return self._marks[name]

    @cached_property
    def _common_mark(self) -> str | None:
        return numbers.decimal_mark({cell for row in self.rows for cell in row.cells})

    def _customary_mark(self, name: str) -> str | None:
        mark = "," if self.delimiter == ";" else "."
        other = "." if mark == "," else ","
        return None if any(other in text for text in self.texts(name)) else mark


@dataclass(slots=True)
class Row:
    table: Table
    line: int
    cells: list[str]

    def error(self, message: str) -> InputError:
        return self.table.source.error(message, self.line)

    def text(self, name: str) -> str:
        column = self.table.columns.get(name)
        return cell_at(self.cells, column.index) if column else ""

    def number(self, name: str) -> float:
        value = self.optional_number(name)
        if value is None:
            raise self.error(
                f"{self.table.title(name)} is {self.text(name) or 'empty'}. Fill in a number."
            )
        return value

    def optional_number(self, name: str) -> float | None:
        text = self.text(name)
        if text.lower() in numbers.MISSING:
            return None
        column = self.table.columns[name]
        if column.units is units.TIME and (seconds := dates.duration_s(text)) is not None:
            return seconds * (60 if column.counts_hours and text.count(":") == 1 else 1)
        mark = self.table.mark(name)
        return self.parsed(name, lambda: numbers.quantity(text, column.units, column.size, mark))

    def parsed(self, name: str, parse: Callable[[], T]) -> T:
        try:
            return parse()
        except ValueError as error:
            raise self.bad_cell(name, error) from None

    def bad_cell(self, name: str, error: ValueError) -> InputError:
        advice = "" if isinstance(error, numbers.AmbiguousError) else ". Correct that cell"
        return self.error(f"{self.table.title(name)} {shown(self.text(name))} {error}{advice}.")

    def activity(self, name: str = "activity") -> str:
        if not self.text(name):
            raise self.error(f"{name} is empty. Name the activity, or delete the row.")
        return vocabulary.activity_name(self.text(name))

    def sex(self, name: str = "sex") -> str:
        sex = vocabulary.sex_name(self.text(name))
        if sex is None:
            raise self.error(f"{name} is {shown(self.text(name))}. Write female or male.")
        return sex


def read_table(
    path: str | os.PathLike[str] | Source,
    required: Sequence[str],
    optional: Sequence[str] = (),
    options: ReadOptions = DEFAULTS,
) -> Table:
    """The first table in the file that has the `required` columns."""
    source = path if isinstance(path, Source) else Source(path)

    def read(part: Source) -> Table:
        refuse_unreadable(part)
        lines = read_lines(part, options.encoding)
        refuse_damage(part)
        header_at, delimiter = find_header(part, lines, required)
        return table_at(part, lines, header_at, delimiter, (*required, *optional), options)

    return first_part(parts(source), read)


def read_lines(source: Source, encoding: str | None = None) -> list[str]:
    text = read_whole(source, encoding)
    if text.count("\n") > limits.TABLE_ROWS + limits.TITLE_ROWS + 2:
        raise too_many_rows(source)
    lines = text.split("\n")
    if max(map(len, lines)) > limits.LINE_BYTES:
        raise long_line(source)
    return lines


def too_many_rows(source: Source) -> InputError:
    return source.error(f"it has more than the limit of {limits.TABLE_ROWS:,} rows. Split it.")


def table_at(
    source: Source,
    lines: list[str],
    header_at: int,
    delimiter: str,
    names: Sequence[str],
    options: ReadOptions,
    skipped: int = 0,
) -> Table:
    """Return the table under `lines[header_at]`. In the file, `skipped` more lines come before."""
    if len(lines) - header_at - 1 - (lines[-1] == "") > limits.TABLE_ROWS:
        raise too_many_rows(source)
    header = split_line(lines[header_at], delimiter)
    try:
        numbered = enumerate(split_rows(lines[header_at + 1 :], delimiter), header_at + 2)
        body = [(line, cells) for line, cells in numbered if _is_data(cells, header)]
    except csv.Error as error:
        raise source.error(f"a quote is not closed ({error}). Close or remove it.") from error
    unit_cells = body.pop(0)[1] if body and is_units_row(body[0][1]) else []
    columns = find_columns(header, names, unit_cells)
    for column in columns.values():
        if column.fault:
            raise source.error(column.fault, header_at + 1)
    table = Table(source, header, columns, options)
    table.delimiter = delimiter
    table.above = [split_line(line, delimiter) for line in lines[:header_at]]
    table.rows = [Row(table, skipped + line, cells) for line, cells in body]
    for row in table.rows:
        _check_shape(row, lines, skipped)
    return table


def _is_data(cells: list[str], header: list[str]) -> bool:
    is_comment = len(cells) == 1 and cells[0].startswith(COMMENT_MARKS)
    return any(cell.strip("-=") for cell in cells) and cells != header and not is_comment


def _check_shape(row: Row, lines: list[str], skipped: int) -> None:
    table = row.table
    if len(row.cells) > len(table.header) and not table.source.is_sheet:
        raise row.error(
            f"the row has {len(row.cells)} cells and the header {len(table.header)}. "
            f"Put quotes around any cell with {table.delimiter!r} in it, or name the last column."
        )
    if "\n" in row.cells[-1] and "".join(lines[row.line - skipped - 1 :]).count('"') % 2:
        raise row.error("a quote is not closed. Close or remove it.")
