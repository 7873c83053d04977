"""A recording from rows of text, for every format that keeps its samples so."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta

import numpy as np

from paee.readers import dates, limits, units
from paee.readers.acceleration import counts, diagnosis, scale, sensors, time_column, timing
from paee.readers.acceleration.layout import Head, Layout
from paee.readers.acceleration.rows import Rows
from paee.readers.acceleration.steps import ClockSteps
from paee.readers.acceleration.valid_rows import SKIP_ADVICE, ValidRows
from paee.readers.cells import cell_at, shown
from paee.readers.options import ReadOptions
from paee.readers.recording import LabelColumn, Recording, checked_rate, too_long
from paee.readers.resample import HOLE_S, Chunk
from paee.readers.source import HEAD_BYTES
from paee.readers.text import decode

_OPENING_ROWS = 20_000  # used to find the rate and the unit
_MIN_CLOCK_STEP_S = 0.1  # in a plain table; a maker's format may jitter by more


def open_delimited(head: Head, layout: Layout, options: ReadOptions) -> Recording:
    if options.rate_hz:
        _check_given_rate(head, layout, options.rate_hz)
        layout = replace(layout, time=None, date=None, rate_hz=options.rate_hz)
    if layout.time is None and not layout.rate_hz:
        has = f" (it has {shown(', '.join(layout.names))})" if layout.names else ""
        raise head.source.error(f"no column of times{has}. Name it t_s, or add `rate_hz=HZ`.")
    return _Reader(head, layout, options).recording


def _check_given_rate(head: Head, layout: Layout, rate_hz: float) -> None:
    """Warn if the file's dates say that its rows are much further apart."""
    texts = [cell_at(row, layout.time) for row in head.rows(layout)]
    if len(texts) < 3 or len(set(texts)) < len(texts):
        return
    try:
        first, last = (dates.unix_s(dates.moment(text, "dmy")) for text in (texts[0], texts[-1]))
    except ValueError:
        return
    if (step_s := (last - first) / (len(texts) - 1)) * rate_hz > 1.5:
        head.source.warn(
            f"by its times its rows are {step_s:.3g} s apart, not {1 / rate_hz:.3g} s as `rate_hz` "
            "says. If the times are right, the result is wrong."
        )


class _Reader:
    def __init__(self, head: Head, layout: Layout, options: ReadOptions) -> None:
        self._source = source = head.source
        self._options = options
        self._rows = ValidRows(head, layout, options)
        self._layout = layout = self._rows.layout
        opening, values = self._opening()
        self._first = float(opening.times[0])
        self._size_s, self._rate_hz = self._time_unit_and_rate(opening, values)
        self._tick_s = self._coarse_tick_s(opening._replace(times=opening.times * self._size_s))
        coding = counts.find_coding(source, layout, options, values, self._rate_hz)
        unit, has_gravity = scale.settle(
            source, layout, coding.unit or options.units, coding.signed(values), self._rate_hz
        )
        self._rows.set_unit(coding, units.size_g(unit))
        self.recording = recording = Recording(
            source,
            layout.format,
            self._chunks,
            clock_in_seconds=layout.time is None,
            rate_hz=layout.rate_hz,
            range_g=layout.range_g,
            units=unit,
            has_gravity=has_gravity,
            utc_offset=layout.utc_offset,
            timezone=layout.timezone,
            takes_units=True,
        )
        self._set_start()
        if layout.label is not None:
            recording.offer_labels(LabelColumn(layout.name(layout.label), self._label_changes))
        if np.ptp(opening.times) * self._size_s > limits.SPAN_S:
            recording.apply(options).scan()  # a clock that is set later on decides the start

    def _opening(self) -> tuple[Rows, np.ndarray]:
        """Return the first rows, and the first values that are not padding."""
        rows: list[Rows] = []
        values = np.empty((3, 0))
        for part in self._rows.read(HEAD_BYTES):
            if sum(len(held.lines) for held in rows) < _OPENING_ROWS:
                rows.append(part)
            values = np.hstack((values, part.values[:, part.values.any(axis=0)]))
            if values.shape[1] >= _OPENING_ROWS:
                break
        if not rows:
            raise diagnosis.no_rows(self._source, self._layout, self._rows.first_cells)
        return Rows.joined(rows), values

    def _time_unit_and_rate(self, opening: Rows, values: np.ndarray) -> tuple[float, float]:
        source, layout, options = self._source, self._layout, self._options
        if layout.time is None:
            rate_hz = checked_rate(source, layout.rate_hz or 0.0, "Check `rate_hz`.")
            return 1 / rate_hz, rate_hz
        step = timing.usual_step(opening.times)
        if not step:
            raise source.error(
                "its times never change, so they give no rate. Correct them, or add `rate_hz=HZ`."
                if len(opening.lines) > 1
                else "it holds one sample only. Export or copy it again."
            )
        if len(opening.lines) > 10 and (np.diff(opening.times) < 0).mean() > 0.3:
            raise source.error("time runs backwards in many of its rows. Sort them by time.")
        sensors.refuse_unnamed(source, opening)
        size_s = 1.0
        if not self._rows.clock_times:
            is_counts = diagnosis.looks_like_counts(values)
            size_s = time_column.size_s(source, layout, options, self._first, step, is_counts)
        if step * size_s > 1 / limits.MIN_RATE_HZ + 1e-6:
            is_dated = self._rows.clock_times or dates.unix_size_s(self._first)
            raise diagnosis.too_slow(source, step * size_s, values, step == 1 and not is_dated)
        rate_hz = max(limits.MIN_RATE_HZ, 1 / (step * size_s))
        return size_s, checked_rate(source, rate_hz, "If it is not, add `time_unit` or `rate_hz`.")

    def _coarse_tick_s(self, opening: Rows) -> float | None:
        """A spreadsheet saves clock times to the minute, which says little about each sample."""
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

    def _set_start(self) -> None:
        recording, layout, clock = self.recording, self._layout, self._rows.clock_times
        if clock is None:
            start = time_column.start_of_numbers(self._source, layout, self._first, self._size_s)
            recording.start, recording.first_s = start
        elif clock.start:
            recording.start = clock.start + timedelta(seconds=self._first)
            recording.shifts_s = clock.shifts_s
            recording.timezone = clock.named_zone or layout.timezone
        else:
            recording.start, recording.start_of_day_s = layout.start, clock.start_of_day_s
        # A start from the header says nothing about how the column of times behaves.
        self._start = recording.start if layout.start is None or (clock and clock.start) else None

    def _timed_rows(self, with_labels: bool = False) -> Iterator[Rows]:
        """Yield the rows with their t_s, which never falls."""
        layout, options, recording = self._layout, self._options, self.recording
        stream: Iterator[Rows] = map(
            self._in_seconds, self._rows.read(options.chunk_bytes, with_labels)
        )
        if layout.time is not None:
            min_step_s = HOLE_S if layout.from_device else _MIN_CLOCK_STEP_S
            steps = ClockSteps(recording, self._start, min_step_s, options.skip_bad_rows)
            stream = timing.in_order(steps.remove(stream), self._out_of_order)
        if self._tick_s:
            stream = timing.spread(stream, self._tick_s, 1 / self._rate_hz)
        for rows in stream:
            if rows.times[-1] - recording.first_s > limits.SPAN_S:
                late = rows.times.searchsorted(recording.first_s + limits.SPAN_S, "right")
                raise too_long(self._source, int(rows.lines[late]))
            yield rows
        self._rows.warn_of_rows_left_out()

    def _in_seconds(self, rows: Rows) -> Rows:
        first_s = self.recording.first_s
        t_s = rows.times
        if self._size_s != 1 or self._first != first_s:
            t_s = (t_s - self._first) * self._size_s + first_s
        if self._layout.pauses:
            resumed_s, paused_s = np.array(self._layout.pauses).T
            t_s = t_s + np.append(0, paused_s.cumsum())[resumed_s.searchsorted(t_s)]
        return rows._replace(times=t_s)

    def _chunks(self) -> Iterator[Chunk]:
        return (Chunk(rows.times, rows.values.T) for rows in self._timed_rows())

    def _label_changes(self) -> Iterator[tuple[float, str]]:
        """Yield each t_s at which the label changes. It is empty in a hole and at the end."""
        last_s, last, step_s = -np.inf, b"", 1 / self._rate_hz
        for rows in self._timed_rows(with_labels=True):
            before_s, labels = np.append(last_s, rows.times[:-1]), rows.texts[-1]
            after_hole = rows.times - before_s > HOLE_S
            for at in np.flatnonzero(after_hole | (labels != np.append(last, labels[:-1]))):
                if after_hole[at] and np.isfinite(before_s[at]):
                    yield float(before_s[at]) + step_s, ""
                yield float(rows.times[at]), decode(labels[at]).strip()
            last_s, last = rows.times[-1], labels[-1]
        yield float(last_s) + step_s, ""

    def _out_of_order(self, lines: np.ndarray, back_s: np.ndarray) -> None:
        allowed_s = np.inf if self._options.skip_bad_rows else -1.0
        allowed_s = max(allowed_s, HOLE_S) if self._layout.from_device else allowed_s
        if (refused := np.flatnonzero(back_s > allowed_s)).size:
            line, by_s = int(lines[refused[0]]), back_s[refused[0]]
            where = f"by {by_s:.6g} s" if by_s else "after this row"
            raise self._source.error(f"time runs backwards {where}. {SKIP_ADVICE}", line)
        self._rows.leave_out("are out of order in time", lines)
