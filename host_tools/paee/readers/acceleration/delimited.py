"""A recording from rows of text, for every format that keeps its samples so."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial

import numpy as np

from paee.readers import dates, limits, numbers, units
from paee.readers.acceleration import scale, timing
from paee.readers.acceleration.layout import Head, Layout
from paee.readers.acceleration.rows import RowParser, Rows
from paee.readers.acceleration.stamps import Stamps
from paee.readers.cells import cell_at, shown, split_line
from paee.readers.options import ReadOptions
from paee.readers.recording import Recording, checked_rate, no_samples
from paee.readers.resample import HOLE_S, Chunk
from paee.readers.source import HEAD_BYTES
from paee.readers.text import decode

_OPENING_ROWS = 20_000  # used to find the rate and the unit
_GUESSED_HZ = (limits.MIN_RATE_HZ, 520.0)  # a step of 1 is more often a count than 1 ms
_SKIP = "Correct it, or add `skip_bad_rows=True` to leave such rows out."


def open_delimited(head: Head, layout: Layout, options: ReadOptions) -> Recording:
    if options.rate_hz:
        layout = replace(layout, time=None, date=None, rate_hz=options.rate_hz)
    if layout.time is None and not layout.rate_hz:
        has = f" (it has {shown(', '.join(layout.names))})" if layout.names else ""
        raise head.source.error(f"no column of times{has}. Name it t_s, or add `rate_hz=HZ`.")
    return _Reader(head, layout, options).recording()


class _Reader:
    def __init__(self, head: Head, layout: Layout, options: ReadOptions) -> None:
        self._source = head.source
        self._layout = layout
        self._options = options
        self._lenient = layout.from_device or options.skip_bad_rows
        first = head.lines[layout.first_line : layout.first_line + 200]
        cells = [row for line in first if (row := split_line(line, layout.delimiter))]
        if not cells:
            raise no_samples(head.source)
        self._mark = self._decimal_mark(cells)
        self._stamps = self._clock(cells)
        self._left_out: dict[str, tuple[int, int]] = {}  # by reason: the first line, and how many

    def recording(self) -> Recording:
        layout = self._layout
        opening, values = self._opening()
        step = timing.usual_step(opening.times)
        first = float(opening.times[0])
        size_s = self._time_size_s(first, step)
        if layout.time is not None and not step:
            raise self._source.error(
                "its times never change, so they give no rate. Correct them, or add `rate_hz=HZ`."
                if len(opening.lines) > 1
                else "it holds one sample only. Export or copy it again."
            )
        rate_hz = 1 / (step * size_s) if layout.time is not None else layout.rate_hz or 0.0
        advice = (
            "Check `rate_hz`."
            if layout.time is None
            else "If it is not, add `time_unit` or `rate_hz`."
        )
        checked_rate(self._source, rate_hz, advice)
        unit, has_gravity = scale.settle(self._source, layout, self._options.units, values, rate_hz)
        start, first_s = self._start(first, size_s)
        tick_s = self._tick_s(opening._replace(times=opening.times * size_s))

        def read() -> Iterator[Chunk]:
            stream = self._valid_rows(self._options.chunk_bytes, units.size_g(unit))
            stream = (rows._replace(times=(rows.times - first) * size_s) for rows in stream)
            stream = timing.in_order(stream, self._out_of_order)
            if tick_s:
                stream = timing.spread(stream, tick_s, 1 / rate_hz)
            for rows in stream:
                yield Chunk(rows.times + first_s, rows.values.T)
            self._warn_of_rows_left_out()

        return Recording(
            self._source,
            layout.format,
            read,
            start=start,
            clock_in_seconds=layout.time is None,
            first_s=first_s,
            rate_hz=layout.rate_hz,
            range_g=layout.range_g,
            units=unit,
            has_gravity=has_gravity,
            utc_offset=layout.utc_offset,
        )

    def _tick_s(self, opening: Rows) -> float | None:
        """A spreadsheet saves clock times to the minute, which leaves little to go by."""
        tick_s = timing.coarse_tick_s(opening)
        if tick_s and tick_s > 2 * HOLE_S:
            coarse = f"its times move in steps of {tick_s:.3g} s"
            if np.count_nonzero(np.diff(opening.times)) < 2:
                raise self._source.error(f"{coarse}, too few to give a rate. Add `rate_hz=HZ`.")
            self._source.warn(
                f"{coarse}, so a sample may be placed that far from its true time. "
                "If the rate is known and there are no holes, add `rate_hz=HZ`."
            )
        return tick_s

    def _decimal_mark(self, rows: list[list[str]]) -> str:
        if self._options.decimal:
            return "," if self._options.decimal == "comma" else "."
        columns = (*self._layout.axes, self._layout.time)
        cells = [cell_at(row, column) for row in rows for column in columns]
        # No acceleration is written in groups of thousands, so any comma in it is a decimal one.
        commas = any("," in cell_at(row, axis) for row in rows for axis in self._layout.axes)
        return numbers.decimal_mark(cells) or ("," if commas else ".")

    def _clock(self, rows: list[list[str]]) -> Stamps | None:
        layout = self._layout
        timed = [row for row in rows if ":" in cell_at(row, layout.time)]
        cells = (timed or rows)[0]
        text = cell_at(cells, layout.time)
        if layout.time is None or 2 * sum(
            numbers.is_number(cell_at(row, layout.time)) for row in rows
        ) >= len(rows):
            self._layout = replace(layout, date=None)
            return None
        if layout.date is not None and not dates.has_date(text):
            text = f"{cell_at(cells, layout.date)} {text}"
        else:
            self._layout = replace(layout, date=None)
        order = self._options.date_order or layout.date_order
        try:
            return Stamps(text, order or dates.settle_order([text]) or self._later_order(text))
        except ValueError as error:
            advice = (
                ""
                if isinstance(error, numbers.AmbiguousError)
                else ". Correct it, or add `rate_hz`"
            )
            raise self._source.error(
                f"the time {shown(text)} {error}{advice}.", layout.first_line + 1
            ) from None

    def _later_order(self, first: str) -> str | None:
        """Where the first date can be read in two ways, the next day's tells which is meant."""
        if not dates.is_ambiguous(first):
            return None
        parser = RowParser(self._source, self._layout, self._mark, clock_times=True)
        stream = parser.read(self._options.chunk_bytes)
        lasts = (decode(rows.times[-1]) for rows in stream if len(rows.times))
        return next(filter(None, map(partial(dates.order_of_next_day, first), lasts)), None)

    def _opening(self) -> tuple[Rows, np.ndarray]:
        """The first rows, and the first values that are not padding."""
        rows: list[Rows] = []
        values = np.empty((3, 0))
        for part in self._valid_rows(HEAD_BYTES, None):
            if sum(len(held.lines) for held in rows) < _OPENING_ROWS:
                rows.append(part)
            values = np.hstack((values, part.values[:, part.values.any(axis=0)]))
            if values.shape[1] >= _OPENING_ROWS:
                break
        if not rows:
            raise no_samples(self._source)
        return timing.joined(rows), values

    def _time_size_s(self, first: float, step: float) -> float:
        if self._layout.time is None:
            return 1 / (self._layout.rate_hz or 1.0)
        if self._stamps:
            return 1.0
        if unit := self._options.time_unit or self._layout.time_unit:
            return units.TIME[unit]
        if dates.from_spreadsheet(first) and step < 1 / limits.MAX_RATE_HZ:
            return dates.DAY_S
        for unit in ("s", "ms", "us", "ns"):
            size_s = units.TIME[unit]
            if 1 / _GUESSED_HZ[1] <= step * size_s <= 1 / _GUESSED_HZ[0]:
                if unit != "s" and dates.unix_size_s(first) != size_s:
                    self._source.warn(
                        f"its times name no unit and are taken as {unit}, which gives "
                        f"{1 / (step * size_s):.4g} Hz. If that is wrong, add `time_unit`."
                    )
                return size_s
        return dates.unix_size_s(first) or 1.0

    def _start(self, first: float, size_s: float) -> tuple[datetime | None, float]:
        """The clock time of the first sample, and its t_s."""
        layout, first_s = self._layout, first * size_s
        if self._stamps and self._stamps.start:
            return self._stamps.start + timedelta(seconds=first_s), 0.0
        if self._stamps:
            return layout.start, 0.0
        if size_s == dates.DAY_S and dates.from_spreadsheet(first):
            return dates.from_spreadsheet(first), 0.0
        if dates.unix_size_s(first_s) == 1:
            start = dates.from_unix(first_s, utc=layout.unix_is_utc)
            return start, first_s if layout.keeps_axis else 0.0
        if abs(first_s) > dates.UNIX_RANGE_S[1]:
            raise self._source.error(f"its first time, {first:g}, is too large. Add `time_unit`.")
        return layout.start and layout.start + timedelta(seconds=first_s), first_s

    def _valid_rows(self, chunk_bytes: int, size_g: float | None) -> Iterator[Rows]:
        """Rows with a number in each cell: in g if `size_g` is known, times in their own unit."""
        stream = self._numeric_rows(chunk_bytes, size_g)
        if self._stamps and self._stamps.period_s:
            return timing.unwrapped(stream, self._stamps.period_s)
        return stream

    def _numeric_rows(self, chunk_bytes: int, size_g: float | None) -> Iterator[Rows]:
        self._left_out = {}
        parser = RowParser(self._source, self._layout, self._mark, self._stamps is not None)
        for rows in parser.read(chunk_bytes):
            if not len(rows.lines):
                continue
            if self._stamps:
                rows = rows._replace(times=self._clock_seconds(self._stamps, rows))
            if size_g not in (None, 1):
                rows = rows._replace(values=rows.values * size_g)
            rows = self._finite(rows, limits.ACCELERATION_G if size_g else 1e12)
            if len(rows.lines):
                yield rows
        if parser.broken_lines:
            self._left_out["are damaged or cut short"] = (
                parser.first_broken_line,
                parser.broken_lines,
            )

    def _clock_seconds(self, stamps: Stamps, rows: Rows) -> np.ndarray:
        try:
            return stamps.seconds(rows.times)
        except numbers.AmbiguousError as error:
            raise self._source.error(f"a date {error}.") from None

    def _finite(self, rows: Rows, largest: float) -> Rows:
        timed = np.abs(rows.times) < 1e20
        if timed.all() and -largest <= rows.values.min() and rows.values.max() <= largest:
            return rows
        valid = np.vstack((np.abs(rows.values) <= largest, timed))
        bad = np.flatnonzero(~valid.all(axis=0))
        if not self._lenient:
            cell = int(valid[:, bad[0]].argmin())
            value = np.append(rows.values[:, bad[0]], np.nan)[cell]
            name = self._layout.name((*self._layout.axes, self._layout.time or 0)[cell])
            fault = "NaN, empty or not a number" if np.isnan(value) else f"too large ({value:g})"
            raise self._source.error(f"{name} is {fault}. {_SKIP}", int(rows.lines[bad[0]]))
        self._leave_out("hold something other than a number", rows.lines[bad])
        return timing.selected(rows, np.flatnonzero(valid.all(axis=0)))

    def _out_of_order(self, lines: np.ndarray, back_s: np.ndarray) -> None:
        allowed_s = np.inf if self._options.skip_bad_rows else HOLE_S if self._lenient else -1.0
        if (refused := np.flatnonzero(back_s > allowed_s)).size:
            line, by_s = int(lines[refused[0]]), back_s[refused[0]]
            where = f"by {by_s:.6g} s" if by_s else "after this row"
            raise self._source.error(f"time runs backwards {where}. {_SKIP}", line)
        self._leave_out("are out of order in time", lines)

    def _leave_out(self, reason: str, lines: np.ndarray) -> None:
        first, count = self._left_out.get(reason, (int(lines[0]), 0))
        self._left_out[reason] = first, count + len(lines)

    def _warn_of_rows_left_out(self) -> None:
        for reason, (first, count) in self._left_out.items():
            self._source.warn(f"rows that {reason} are left out: {count:,}, from line {first}.")
