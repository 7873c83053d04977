"""The rows of a text recording that hold a sample: parsed, of one sensor, and all numbers."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from paee.readers import dates, limits, numbers
from paee.readers.acceleration import diagnosis, sensors, timing
from paee.readers.acceleration.counts import Coding
from paee.readers.acceleration.layout import Head, Layout
from paee.readers.acceleration.rows import RowParser, Rows
from paee.readers.acceleration.time_column import ClockTimes
from paee.readers.cells import cell_at, shown
from paee.readers.options import ReadOptions
from paee.readers.recording import no_samples
from paee.readers.text import decode

SKIP_ADVICE = "Correct it, or add `skip_bad_rows=True` to leave such rows out."


class ValidRows:
    def __init__(self, head: Head, layout: Layout, options: ReadOptions) -> None:
        self.layout = layout
        self.first_cells = head.rows(layout)
        if not self.first_cells:
            raise no_samples(head.source)
        self._source = head.source
        self._options = options
        self._coding = Coding()
        self._size_g: float | None = None
        self._left_out: dict[str, tuple[int, int]] = {}  # by reason: the first line, and how many
        if cause := diagnosis.of_many_cells(head.source, layout, self.first_cells):
            raise diagnosis.of_cells(head.source, layout, self.first_cells) or cause
        self._sensor = self._sensor_column()
        self._mark = self._decimal_mark()
        self.clock_times = self._clock_times()

    def set_unit(self, coding: Coding, size_g: float) -> None:
        """From here on, values are given in g."""
        self._coding, self._size_g = coding, size_g

    def read(self, chunk_bytes: int, with_labels: bool = False) -> Iterator[Rows]:
        """Yield the rows, with times in their own unit. Labels are the last row of `texts`."""
        stream = self._numeric(chunk_bytes, with_labels)
        if self.clock_times and self.clock_times.period_s:
            stream = timing.unwrapped(stream, self.clock_times.period_s)
        if self._sensor is not None and self._options.sensor is None:
            stream = sensors.refuse_overlap(stream, self._source, self.layout.name(self._sensor))
        return stream

    def leave_out(self, reason: str, lines: np.ndarray) -> None:
        first, count = self._left_out.get(reason, (int(lines[0]), 0))
        self._left_out[reason] = first, count + len(lines)

    def warn_of_rows_left_out(self) -> None:
        for reason, (first, count) in self._left_out.items():
            self._source.warn(f"rows that {reason} are left out: {count:,}, from line {first}.")

    def _sensor_column(self) -> int | None:
        column, is_mixed = sensors.find_column(self.layout, self.first_cells)
        if column is None and self._options.sensor is not None:
            raise self._source.error("no column names a sensor. Leave out `sensor`.")
        if column is not None and is_mixed and self._options.sensor is None:
            names = (cell_at(row, column) for row in self.first_cells)
            raise sensors.several(self._source, self.layout.name(column), names)
        return column

    def _decimal_mark(self) -> str:
        if self._options.decimal:
            return "," if self._options.decimal == "comma" else "."
        rows, axes = self.first_cells, self.layout.axes
        cells = [cell_at(row, column) for row in rows for column in (*axes, self.layout.time)]
        # No acceleration is written in groups of thousands, so any comma in it is a decimal one.
        commas = any("," in cell_at(row, axis) for row in rows for axis in axes)
        return numbers.decimal_mark(cells) or ("," if commas else ".")

    def _clock_times(self) -> ClockTimes | None:
        layout, rows = self.layout, self.first_cells
        self.layout = replace(layout, date=None)
        numeric = sum(numbers.is_number(cell_at(row, layout.time)) for row in rows)
        if layout.time is None or 2 * numeric >= len(rows):
            return None
        cells = next((row for row in rows if ":" in cell_at(row, layout.time)), rows[0])
        text = cell_at(cells, layout.time)
        if layout.date is not None and not dates.has_date(text):
            text, self.layout = f"{cell_at(cells, layout.date)} {text}", layout
        order = self._options.date_order or layout.date_order or dates.settle_order([text])
        try:
            return ClockTimes(text, order or self._later_order(text), layout)
        except numbers.AmbiguousError as error:
            message = f"the time {shown(text)} {error}."
        except ValueError as error:
            if cause := diagnosis.of_cells(self._source, layout, rows):
                raise cause from None
            message = f"the time {shown(text)} {error}. Correct it, or add `rate_hz`."
        raise self._source.error(message, layout.first_line + 1)

    def _later_order(self, first: str) -> str | None:
        """Where the first date can be read in two ways, the next day's tells which is meant."""
        if not dates.is_ambiguous(first):
            return None
        parser = RowParser(self._source, self.layout, self._mark, clock_times=True)
        stream = parser.read(self._options.chunk_bytes)
        lasts = (decode(rows.times[-1]) for rows in stream if len(rows.times))
        return next(filter(None, map(partial(dates.order_of_next_day, first), lasts)), None)

    def _numeric(self, chunk_bytes: int, with_labels: bool) -> Iterator[Rows]:
        self._left_out = {}
        wanted = (self._sensor, self.layout.label if with_labels else None)
        texts = tuple(column for column in wanted if column is not None)
        parser = RowParser(self._source, self.layout, self._mark, bool(self.clock_times), texts)
        if self.clock_times:
            self.clock_times.restart()
        for rows in self._of_one_sensor(parser.read(chunk_bytes)):
            if len(rows.lines) and len((rows := self._finite(self._converted(rows))).lines):
                yield rows
        if parser.broken_lines:
            broken = parser.first_broken_line, parser.broken_lines
            self._left_out["are damaged or cut short"] = broken

    def _of_one_sensor(self, stream: Iterator[Rows]) -> Iterator[Rows]:
        if self._sensor is None or self._options.sensor is None:
            yield from stream
            return
        heading, done = self.layout.name(self._sensor), 0
        for rows in sensors.only(stream, self._source, heading, self._options.sensor):
            counted = done + np.arange(len(rows.lines), dtype=float)
            done += len(counted)
            yield rows._replace(times=counted) if self.layout.time is None else rows

    def _converted(self, rows: Rows) -> Rows:
        values = self._coding.signed(rows.values)
        values = values if self._size_g in (None, 1) else values * self._size_g
        try:
            times = self.clock_times.seconds(rows.times) if self.clock_times else rows.times
        except numbers.AmbiguousError as error:
            raise self._source.error(f"a date {error}.") from None
        return rows._replace(times=times, values=values)

    def _finite(self, rows: Rows) -> Rows:
        largest = limits.ACCELERATION_G if self._size_g else 1e12
        extremes = (rows.values.min(), rows.values.max(), rows.times.min(), rows.times.max())
        if (np.abs(extremes) <= (largest, largest, 1e20, 1e20)).all():
            return rows
        valid = np.vstack((np.abs(rows.values) <= largest, np.abs(rows.times) <= 1e20))
        bad = np.flatnonzero(~valid.all(axis=0))
        if not (self.layout.from_device or self._options.skip_bad_rows):
            if cause := diagnosis.of_cells(self._source, self.layout, self.first_cells):
                raise cause
            cell = int(valid[:, bad[0]].argmin())
            value = np.append(rows.values[:, bad[0]], np.nan)[cell]
            name = self.layout.name((*self.layout.axes, self.layout.time or 0)[cell])
            fault = "NaN, empty or not a number" if np.isnan(value) else f"too large ({value:g})"
            raise self._source.error(f"{name} is {fault}. {SKIP_ADVICE}", int(rows.lines[bad[0]]))
        self.leave_out("hold something other than a number", rows.lines[bad])
        return rows.at(np.flatnonzero(valid.all(axis=0)))
