"""Lines of text into arrays: a block at once where all is well, and else a line at a time."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from paee.readers import arrow, limits, numbers
from paee.readers.acceleration.layout import Layout
from paee.readers.cells import COMMENT_MARKS, cell_at, split_line
from paee.readers.resample import Chunk
from paee.readers.source import Source
from paee.readers.stamps import MAX_BYTES, as_stamps
from paee.readers.text import decode, line_blocks

_MIN_ARROW_BYTES = 1 << 14  # below this, Python is quicker than a call of Arrow
_TAIL_BYTES = 2000


class Rows(NamedTuple):
    lines: np.ndarray  # int[n], from 1
    times: np.ndarray  # float64[n], or bytes[n] for clock times; a count where there are none
    values: np.ndarray  # float[3, n]; NaN for a cell that is no number
    texts: np.ndarray  # bytes[k, n] of further columns, such as the sensor's name

    @classmethod
    def of_chunk(cls, chunk: Chunk) -> "Rows":
        count = len(chunk.t_s)
        return cls(np.broadcast_to(0, count), chunk.t_s, chunk.xyz_g.T, np.empty((0, count), "S1"))

    @classmethod
    def joined(cls, parts: Iterable["Rows"]) -> "Rows":
        return cls(*(np.concatenate(arrays, axis=-1) for arrays in zip(*parts, strict=True)))

    def at(self, which: np.ndarray | slice) -> "Rows":
        return Rows(*(array[..., which] for array in self))


class RowParser:
    def __init__(
        self,
        source: Source,
        layout: Layout,
        mark: str,
        clock_times: bool,
        texts: tuple[int, ...] = (),
    ) -> None:
        self.broken_lines = 0
        self.first_broken_line = 0
        self._source = source
        self._layout = layout
        self._mark = mark
        self._texts = texts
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
        times = [column for column in (layout.date, layout.time) if column is not None]
        stamps, numeric = (times, []) if self._clock_times else ([], times)
        columns = arrow.read_columns(
            block, layout.delimiter, self._mark, [*layout.axes, *numeric], [*stamps, *self._texts]
        )
        if columns is None:
            return None
        counted, texts = np.arange(len(columns[0])), columns[3 + len(times) :]
        rows = Rows(
            self._lines + 1 + counted,
            arrow.joined_texts(columns[3 : 3 + len(times)])
            if times
            else counted + float(self._places),
            np.stack(columns[:3]),
            np.stack(texts) if texts else np.empty((0, len(counted)), "S1"),
        )
        self._places += len(counted)
        self._lines += len(counted)
        self._broken_in_a_row = 0
        return rows

    def _parse_lines(self, block: bytes) -> Rows:
        layout = self._layout
        lines, times, values, texts = [], [], [], []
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
                texts += [cell_at(cells, column) for column in self._texts]
                self._places += 1
        return Rows(
            np.array(lines, int),
            np.array(times, "S" if self._clock_times else float),
            np.array(values, float).reshape(-1, 3).T,
            as_stamps(texts).reshape(len(lines), len(self._texts)).T,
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
            return f"{cell_at(cells, self._layout.date)} {text}".strip().encode()[:MAX_BYTES]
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
