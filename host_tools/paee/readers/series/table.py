"""A table of times and one quantity, read a block at a time, since it may have a million rows.

Arrow reads each block that is regular. Any other block goes through the reader of all tables,
which accepts more and names the line of a bad cell.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

import numpy as np

from paee.readers import arrow, dates, limits, numbers, stamps
from paee.readers.cells import cell_at, split_line
from paee.readers.header import find_header, refuse_unreadable
from paee.readers.options import ReadOptions
from paee.readers.series.readings import HEART_RATE, Quantity, Readings, from_intervals
from paee.readers.source import HEAD_BYTES, NotThisKindError, Source
from paee.readers.stamps import Times
from paee.readers.table import Table, table_at, too_many_rows
from paee.readers.table_times import read_times, stamp_parser, unit_of
from paee.readers.text import decode, decode_table, line_blocks, refuse_damage
from paee.readers.tracks.track import Track

_FIRST_LINES = 2000
_INTERVALS = "rr_s"  # between beats
_POSITION = ("latitude", "longitude")


def read(source: Source, quantity: Quantity, options: ReadOptions) -> Readings:
    refuse_unreadable(source)
    blocks = _blocks(source)
    lines = decode_table(source, next(blocks, b""), options.encoding).split("\n")
    name, (header_at, delimiter) = _find(source, lines, quantity)
    names = ("t_s", name, "date", *(() if quantity is HEART_RATE else _POSITION))
    first = table_at(source, lines, header_at, delimiter, names, options)
    has_positions = quantity is not HEART_RATE and all(_is_numeric(first, n) for n in _POSITION)
    wanted = (name, *_POSITION) if has_positions else (name,)
    reader = _BlockReader(first, wanted, quantity, lines[header_at], names)
    parts = list(chain([reader.of_table(first)], reader.read(blocks, len(lines) - 1)))
    refuse_damage(source)
    times, values = Times.joined(part[0] for part in parts), np.hstack([part[1] for part in parts])
    if reader.codes:
        source.warn(f"values such as 255 or -1 are taken as no reading: {reader.codes:,}.")
    readings = values[0]
    if name == _INTERVALS:
        is_ms = not first.columns[name].unit and (readings > 10).any()
        readings = from_intervals(readings / 1000 if is_ms else readings)
    elif len(wanted) > 1 and len(readings):
        t_s = times.unix_s() * (dates.unix_size_s(times.seconds[0]) or 1.0)
        track = Track.of_columns(source, "table", None, t_s, *values[1:], readings, readings)
        readings = track.speeds_mps()
    readings = quantity.believed(readings)
    return Readings(source, times, readings, unit_of(first, "t_s"), tuple(first.above))


def _blocks(source: Source) -> Iterator[bytes]:
    """Keep the first block short, since it is read row by row."""
    blocks = line_blocks(source, HEAD_BYTES)
    first = next(blocks, b"")
    rest = first.split(b"\n", _FIRST_LINES)[-1] if first.count(b"\n") > 2 * _FIRST_LINES else b""
    return filter(None, chain([first[: len(first) - len(rest)], rest], blocks))


def _date_order(first: Table) -> str | None:
    """Where the first dates can be read in two ways, a later one may show which is meant."""
    name = "date" if "date" in first else "t_s"
    texts = first.texts(name)
    if first.options.date_order or not texts or not dates.is_ambiguous(texts[0]):
        return None
    lines = (
        line
        for block in line_blocks(first.source, HEAD_BYTES)
        for line in block.split(b"\n")[-2::-50]
    )
    later = (
        cell_at(split_line(decode(line), first.delimiter), first.columns[name].index)
        for line in lines
    )
    return dates.settle_order(chain(texts, later))


def _is_numeric(table: Table, name: str) -> bool:
    texts = [text for text in table.texts(name) if text.lower() not in numbers.MISSING]
    return bool(texts) and all(map(numbers.is_number, texts))


def _find(source: Source, lines: list[str], quantity: Quantity) -> tuple[str, tuple[int, str]]:
    try:
        return quantity.column, find_header(source, lines, ("t_s", quantity.column))
    except NotThisKindError as error:
        if quantity is not HEART_RATE:
            raise
        try:
            return _INTERVALS, find_header(source, lines, ("t_s", _INTERVALS))
        except NotThisKindError:
            raise error from None


class _BlockReader:
    def __init__(
        self,
        first: Table,
        wanted: tuple[str, ...],
        quantity: Quantity,
        header: str,
        names: tuple[str, ...],
    ) -> None:
        self.codes = 0
        self._first = first
        self._wanted = wanted
        self._quantity = quantity
        self._header = header
        self._names = names
        self._parser = stamp_parser(first, ("t_s",), _date_order(first))
        self._rows = 0
        self._has_numbers = False

    def read(self, blocks: Iterator[bytes], done: int) -> Iterator[tuple[Times, np.ndarray]]:
        """`done` is the number of lines before the first block."""
        for block in blocks:
            yield self._by_arrow(block) or self.of_table(self._as_table(block, done))
            done += block.count(b"\n")

    def of_table(self, table: Table) -> tuple[Times, np.ndarray]:
        times = read_times(table.rows, ("t_s",), self._parser)
        self._has_numbers = bool((times.kind == stamps.NUMBER).any())
        cells = [[row.optional_number(name) for row in table.rows] for name in self._wanted]
        values = self._counted(np.array(cells, float))
        if len(wrong := self._out_of_range(values[0])):
            name, highest = self._wanted[0], round(self._quantity.highest)
            raise table.rows[wrong[0]].error(
                f"{name} is {values[0, wrong[0]]:g}, outside 0 to {highest}. "
                "Correct that cell, or name the unit in the header."
            )
        return times, values

    def _as_table(self, block: bytes, done: int) -> Table:
        first = self._first
        lines = [
            self._header,
            *decode_table(first.source, block, first.options.encoding).split("\n"),
        ]
        mark = {".": "point", ",": "comma"}.get(first.mark(self._wanted[0]) or "")
        options = replace(first.options, decimal=mark)
        table = table_at(first.source, lines, 0, first.delimiter, self._names, options, done - 1)
        table.columns = first.columns
        return table

    def _by_arrow(self, block: bytes) -> tuple[Times, np.ndarray] | None:
        first = self._first
        columns = [first.columns[name] for name in self._wanted]
        time, date = first.columns["t_s"], first.columns.get("date", first.columns["t_s"])
        numeric = [column.index for column in columns] + [time.index] * self._has_numbers
        texts = [] if self._has_numbers else [*dict.fromkeys((date.index, time.index))]
        mark = first.mark(self._wanted[0]) or "."
        missing = [form for word in numbers.MISSING for form in (word, word.upper())]
        found = arrow.read_columns(block, first.delimiter, mark, numeric, texts, missing)
        if found is None or time.counts_hours or not block.endswith(b"\n"):
            return None
        times = self._times(found[len(columns) :], time.size)
        values = np.array([cells * c.size for cells, c in zip(found, columns, strict=False)])
        if times is None or len(self._out_of_range(self._without_codes(values[0]))):
            return None
        return times, self._counted(values)

    def _times(self, cells: list[np.ndarray], size_s: float) -> Times | None:
        try:
            if self._has_numbers:
                times = Times.after(None, cells[0] * size_s)
            else:
                times = self._parser.parse(arrow.joined_texts(cells))
        except numbers.AmbiguousError:
            return None
        return times if (np.abs(times.seconds) < 1e20).all() else None

    def _without_codes(self, values: np.ndarray) -> np.ndarray:
        if self._wanted[0] == _INTERVALS:
            return values
        is_code = self._quantity.is_code(values / self._first.columns[self._wanted[0]].size)
        return np.where(is_code, np.nan, values)

    def _out_of_range(self, values: np.ndarray) -> np.ndarray:
        if self._wanted[0] == _INTERVALS:
            return np.empty(0)
        return np.flatnonzero((values < 0) | (values > round(self._quantity.highest)))

    def _counted(self, values: np.ndarray) -> np.ndarray:
        self._rows += values.shape[1]
        if self._rows > limits.TABLE_ROWS:
            raise too_many_rows(self._first.source)
        kept = self._without_codes(values[0])
        self.codes += int(np.isnan(kept).sum() - np.isnan(values[0]).sum())
        values[0] = kept
        return values
