"""Lines of text into arrays: a block at once where all is well, and else a line at a time."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from paee.readers import limits, numbers
from paee.readers.acceleration.layout import Layout
from paee.readers.cells import COMMENT_MARKS, cell_at, split_line
from paee.readers.source import Source
from paee.readers.text import decode, line_blocks

_MIN_ARROW_BYTES = 1 << 14  # below this, Python is quicker than a call of Arrow
_STAMP_BYTES = 64
_TAIL_BYTES = 2000


class Rows(NamedTuple):
    lines: np.ndarray  # int[n], from 1
    times: np.ndarray  # float64[n], or bytes[n] for clock times; a count where there are none
    values: np.ndarray  # float[3, n]; NaN for a cell that is no number


class RowParser:
    def __init__(self, source: Source, layout: Layout, mark: str, clock_times: bool) -> None:
        self.broken_lines = 0
        self.first_broken_line = 0
        self._source = source
        self._layout = layout
        self._mark = mark
        self._clock_times = clock_times
        self._columns = [*layout.axes, *(c for c in (layout.time, layout.date) if c is not None)]
        self._broken_in_a_row = 0
        self._lines = 0  # so far
        self._places = 0  # rows so far, valid or not

    def read(self, chunk_bytes: int) -> Iterator[Rows]:
        tail = b""
        for block in line_blocks(self._source, chunk_bytes):
            skip = self._layout.first_line - self._lines
            if skip > 0:
                *skipped, block = block.split(b"\n", skip)
                self._lines += len(skipped)
                if len(skipped) < skip:
                    continue
            if block.endswith(b"\n"):
                tail = block[-_TAIL_BYTES:]
                yield from self._parse(block)
            elif block:
                yield self._last_line(block, tail.split(b"\n")[1:-1])

    def _parse(self, block: bytes) -> Iterator[Rows]:
        second_line = block.find(b"\n") + 1
        if len(block) <= _MIN_ARROW_BYTES or second_line == len(block):
            yield self._parse_lines(block)
        elif rows := self._parse_block(block):
            yield rows
        else:  # split it in two, so that one bad line does not slow a million
            middle = block.rfind(b"\n", 0, len(block) // 2) + 1 or second_line
            yield from self._parse(block[:middle])
            yield from self._parse(block[middle:])

    def _parse_block(self, block: bytes) -> Rows | None:
        layout = self._layout
        if self._is_too_wide(split_line(decode(block[: block.find(b"\n")]), layout.delimiter)):
            return None
        columns = self._arrow_columns(block)
        if columns is None:
            return None
        counted = np.arange(len(columns[0]))
        times: np.ndarray
        if layout.time is None:
            times = float(self._places) + counted
        elif layout.date is None:
            times = columns[3]
        else:
            times = np.strings.add(np.strings.add(columns[4], b" "), columns[3])
        rows = Rows(self._lines + 1 + counted, times, np.stack(columns[:3]))
        self._places += len(counted)
        self._lines += len(counted)
        self._broken_in_a_row = 0
        return rows

    def _arrow_columns(self, block: bytes) -> list[np.ndarray] | None:
        import pyarrow as pa
        from pyarrow import csv

        names = [f"f{column}" for column in self._columns]
        stamps = names[3:] if self._clock_times else []
        types = {name: pa.binary() if name in stamps else pa.float64() for name in names}
        try:
            table = csv.read_csv(
                pa.BufferReader(block),
                csv.ReadOptions(
                    use_threads=False, block_size=len(block) + 1, autogenerate_column_names=True
                ),
                csv.ParseOptions(delimiter=self._layout.delimiter, ignore_empty_lines=False),
                csv.ConvertOptions(
                    column_types=types,
                    include_columns=list(types),
                    null_values=[],
                    decimal_point=self._mark,
                ),
            )
        except pa.ArrowException:
            return None
        return [(_texts if name in stamps else _floats)(table[name].chunk(0)) for name in names]

    def _parse_lines(self, block: bytes) -> Rows:
        layout = self._layout
        lines, times, values = [], [], []
        for text in decode(block).removesuffix("\n").split("\n"):
            self._lines += 1
            cells = split_line(text, layout.delimiter)
            is_words = bool(cells) and (
                cells[0].startswith(COMMENT_MARKS) or tuple(cells) == layout.names
            )
            if is_words or (not cells and "\0" not in text):
                self._skip_line()
            elif self._is_broken(text, cells):
                self._note_broken()
            else:
                self._broken_in_a_row = 0
                lines.append(self._lines)
                times.append(self._time(cells))
                values.append([self._number(cell_at(cells, column)) for column in layout.axes])
                self._places += 1
        return Rows(
            np.array(lines, int),
            np.array(times, "S" if self._clock_times else float),
            np.array(values, float).reshape(-1, 3).T,
        )

    def _last_line(self, text: bytes, before: list[bytes]) -> Rows:
        """Parse a last line with no line end, which may have been cut anywhere."""
        rows = self._parse_lines(text)
        shapes = set(map(self._shape, before))
        is_short = len(before) > 4 and len(shapes) == 1 and self._shape(text) < min(shapes)
        if len(rows.lines) and (
            is_short or self._source.is_cut_short or np.isnan(rows.values).any()
        ):
            self._note_broken()
            return self._parse_lines(b"")
        return rows

    def _shape(self, line: bytes) -> tuple[int, int]:
        """How many cells it has, and how many decimals the last."""
        cells = line.split(self._layout.delimiter.encode())
        return len(cells), len(cells[-1].partition(self._mark.encode())[2].replace(b"-", b""))

    def _is_broken(self, text: str, cells: list[str]) -> bool:
        layout = self._layout
        if text.count(layout.delimiter) < max(self._columns) or self._is_too_wide(cells):
            return True
        used = [cell_at(cells, column) for column in self._columns]
        return not all(map(str.isprintable, used)) or not any(map(numbers.is_number, used))

    def _is_too_wide(self, cells: list[str]) -> bool:
        names = self._layout.names
        return bool(names) and len(cells) > max(len(names), *self._columns) + 1

    def _note_broken(self) -> None:
        self.broken_lines += 1
        self._places += 1
        self.first_broken_line = self.first_broken_line or self._lines
        self._skip_line()

    def _skip_line(self) -> None:
        self._broken_in_a_row += 1
        if self._broken_in_a_row > limits.BAD_LINES_IN_A_ROW:
            raise self._source.error(
                f"more than the limit of {limits.BAD_LINES_IN_A_ROW:,} lines in a row hold no "
                "sample. Cut them out, or export it again."
            )

    def _time(self, cells: list[str]) -> bytes | float:
        text = cell_at(cells, self._layout.time)
        if self._clock_times:
            return f"{cell_at(cells, self._layout.date)} {text}".strip().encode()[:_STAMP_BYTES]
        return self._places if self._layout.time is None else self._number(text)

    def _number(self, cell: str) -> float:
        if self._mark == "." and "_" not in cell:
            try:
                return float(cell)
            except ValueError:
                pass
        try:
            return numbers.number(cell, self._mark)
        except ValueError:
            return math.nan


# These read Arrow's buffers directly, since its own conversions import pandas if installed.
def _floats(column: Any) -> np.ndarray:
    return np.frombuffer(column.buffers()[1], np.float64, len(column))


def _texts(column: Any) -> np.ndarray:
    ends = np.frombuffer(column.buffers()[1], np.int32, len(column) + 1)
    data = np.frombuffer(column.buffers()[2] or b"", np.uint8, ends[-1])
    sizes = np.diff(ends)
    width = max(1, min(int(sizes.max()), _STAMP_BYTES))
    if (sizes == width).all():
        return data.view(f"S{width}")
    padded = np.concatenate((data, np.zeros(width, np.uint8)))
    matrix = np.lib.stride_tricks.sliding_window_view(padded, width)[ends[:-1]]
    matrix[np.arange(width) >= sizes[:, None]] = 0
    return matrix.view(f"S{width}").ravel()
