"""Takes the steps of a clock out of a recording's times, so that no sample is lost to one.

A step is a jump with evenly running times on both sides. A row that is merely out of place is left
for the reader to refuse or drop, and an ordinary gap stays a hole.
"""

from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from itertools import chain

import numpy as np

from paee.readers import dates, limits
from paee.readers.acceleration.rows import Rows
from paee.readers.recording import Recording
from paee.readers.resample import HOLE_S, Chunk

_CONTEXT_ROWS = 64  # on each side of a jump
_MIN_ROWS_AFTER = 5
_LOOKAHEAD_ROWS = 1024
_STRIDE = 256  # one row in so many is remembered, to recognise rows that are there twice
_MIN_FORWARD_S = 1790.0  # the smallest change to summer time is half an hour
_QUARTER_HOUR_S = 900
_SUMMER_TIME_MONTHS = (3, 4, 9, 10)
_MAX_NOTES = 5


def is_unset(moment: datetime | None) -> bool:
    """Return whether this is a date from which clocks count until someone sets them."""
    return bool(moment and (moment.year <= 2001 or (moment.month, moment.day) == (1, 1)))


def without_steps(chunks: Iterable[Chunk], steps: "ClockSteps") -> Iterator[Chunk]:
    """For a binary format. Where times still fall, they stand still until they have caught up."""
    stream = (Rows.of_chunk(chunk) for chunk in chunks if len(chunk.t_s))
    latest_s = -np.inf
    for rows in steps.remove(stream):
        t_s = rows.times
        if t_s[0] < latest_s or (steps.saw_fall and (t_s[1:] < t_s[:-1]).any()):
            t_s = np.maximum.accumulate(np.maximum(t_s, latest_s))
            if (t_s - rows.times).max() > HOLE_S:
                steps.recording.source.warn("samples that are there twice are used once.")
        latest_s = t_s[-1]
        yield Chunk(t_s, rows.values.T)


class ClockSteps:
    """One pass over a recording. `start` is the file's own time of the first sample."""

    def __init__(
        self,
        recording: Recording,
        start: datetime | None,
        min_step_s: float = HOLE_S,
        joins_any: bool = False,  # even an elapsed time that goes back for no known reason
    ) -> None:
        self.recording = recording
        self.saw_fall = False
        self._start = start
        self._min_step_s = min_step_s
        self._is_clock = start is not None or recording.start_of_day_s is not None
        self._is_local = self._is_clock and not (start and start.tzinfo)
        self._joins_any = joins_any or self._is_clock
        self._added_s = 0.0
        self._shift_s = 0.0  # the part of the steps that is a change of zone or of summer time
        self._reset_s = 0.0  # how far the clock fell when it was reset
        self._count = 0
        self._before = np.empty(0)  # the last times given, as the file has them
        self._seen: list[np.ndarray] = []

    def remove(self, stream: Iterable[Rows]) -> Iterator[Rows]:
        held: Rows | None = None
        for more in chain(stream, [None]):
            rows = Rows.joined((held, more)) if held and more else held or more
            if rows is None:
                return
            jumps = self._jumps(rows.times)
            waiting = [at for at in jumps if more and at > len(rows.times) - _LOOKAHEAD_ROWS]
            end = waiting[0] if waiting else len(rows.times)
            held = rows.at(slice(end, None)) if waiting else None
            if end:
                yield self._corrected(rows, end, jumps[: len(jumps) - len(waiting)])

    def _jumps(self, t_s: np.ndarray) -> list[int]:
        """Return the rows that follow a jump. Most chunks have none, which is quick to see."""
        sparse_s = np.concatenate((self._before[-1:], t_s[:1], t_s[::_STRIDE], t_s[-1:]))
        steps_s = np.diff(sparse_s)
        falls = bool(steps_s.min() < 0 or (t_s[1:] < t_s[:-1]).any())
        self.saw_fall |= falls
        if not falls and steps_s.max() < _MIN_FORWARD_S:
            return []
        steps_s = np.diff(t_s, prepend=sparse_s[0])
        return np.flatnonzero((steps_s < -self._min_step_s) | (steps_s > _MIN_FORWARD_S)).tolist()

    def _corrected(self, rows: Rows, end: int, jumps: list[int]) -> Rows:
        t_s = rows.times[:end] + self._added_s if self._added_s or jumps else rows.times[:end]
        for at in jumps:
            before_s = np.concatenate((self._before, rows.times[max(0, at - _CONTEXT_ROWS) : at]))
            added_s = self._correction_s(before_s[-_CONTEXT_ROWS:], rows, at)
            if added_s:
                t_s[at:] += added_s
                self._added_s += added_s
        last_s = rows.times[max(0, end - _CONTEXT_ROWS) : end]
        self._before = np.concatenate((self._before, last_s))[-_CONTEXT_ROWS:]
        self._seen.append(_fingerprints(rows.at(slice(0, end, _STRIDE))))
        return rows.at(slice(end))._replace(times=t_s)

    def _correction_s(self, before_s: np.ndarray, rows: Rows, at: int) -> float:
        """Return what to add to the times from row `at` on, or 0 if this jump is no step."""
        after_s = rows.times[at : at + _CONTEXT_ROWS]
        jump_s = float(after_s[0] - before_s[-1])
        steps_s = np.concatenate((np.diff(before_s), np.diff(after_s)))
        if len(after_s) < _MIN_ROWS_AFTER or np.abs(steps_s).max() >= abs(jump_s) / 2:
            return 0.0
        rising_s = steps_s[steps_s > 0]
        tick_s = float(np.median(rising_s)) if len(rising_s) else HOLE_S
        jump = _Jump(float(before_s[-1]), jump_s, tick_s, self._added_s)
        added_s, note = self._forward(jump, rows, at) if jump_s > 0 else self._back(jump, rows, at)
        if added_s:
            self._note(jump, added_s, note, int(rows.lines[at]))
        return added_s

    def _forward(self, jump: "_Jump", rows: Rows, at: int) -> tuple[float, str]:
        if self._reset_s and jump.size_s > self._reset_s - HOLE_S:
            added_s, self._reset_s = max(-self._reset_s, jump.joining_s), 0.0
            return added_s, "is set again"
        ahead_s = np.diff(rows.times[at : at + _LOOKAHEAD_ROWS])
        if abs(ahead_s.min() + jump.size_s) < 2 * HOLE_S:
            return jump.joining_s, f"jumps ahead by {_length(jump.size_s)} for a moment"
        if jump.size_s > limits.SPAN_S:
            return self._date_from_later(jump)
        if self._is_local and jump.hours_s in (1800, 3600) and self._is_summer_time(jump):
            return self._change_of_clocks(jump, jump.hours_s)
        return 0.0, ""

    def _date_from_later(self, jump: "_Jump") -> tuple[float, str]:
        """The clock was not set at first, so the samples before are dated from those after."""
        recording, later_s = self.recording, jump.last_s + jump.size_s
        if self._start and is_unset(self._start) and jump.size_s < 200 * 366 * dates.DAY_S:
            start = self._start + timedelta(seconds=-jump.joining_s - self._added_s)
        elif not self._start and dates.unix_size_s(later_s) == 1:
            since_s = jump.t_s + jump.tick_s - recording.first_s
            start = dates.from_unix(later_s - since_s, utc=True)
        else:
            return 0.0, ""
        if recording.start == self._start:
            recording.start = start
        return jump.joining_s, f"is set, which dates the first sample {start:%Y-%m-%d %H:%M:%S},"

    def _is_summer_time(self, jump: "_Jump") -> bool:
        clock = self.recording.clock
        if clock.named_zone and clock.is_dated:
            return bool(clock.offset_changes(jump.t_s - 120, jump.t_s + 120))
        wall_s = self._wall_s(jump.last_s + jump.size_s)
        month = dates.from_unix(wall_s, utc=False).month if self._start else 3
        is_on_the_hour = (wall_s - jump.hours_s + HOLE_S) % 3600 <= 2 * HOLE_S + jump.tick_s
        return is_on_the_hour and wall_s % dates.DAY_S < 4.1 * 3600 and month in _SUMMER_TIME_MONTHS

    def _back(self, jump: "_Jump", rows: Rows, at: int) -> tuple[float, str]:
        clock = self.recording.clock
        if self._is_local and jump.hours_s:
            return self._change_of_clocks(jump, jump.hours_s)
        if self._is_local and clock.named_zone and jump.size_s < -60:
            for _, offset_s in clock.offset_changes(jump.t_s, jump.t_s + 3600):
                if (change_s := offset_s - clock.ahead_s(jump.t_s)) < jump.size_s:
                    return self._change_of_clocks(jump, change_s)  # during a pause
        next_s, first_s = jump.last_s + jump.size_s, self.recording.first_s
        if self._is_repeat(rows, at):
            return 0.0, ""
        if self._start and abs(next_s - first_s) <= HOLE_S and not is_unset(self._start):
            return 0.0, ""  # the same time again, as from a second sensor
        if jump.size_s < -limits.SPAN_S:
            self._reset_s += jump.joining_s
            return jump.joining_s, "is reset, so the time that passed meanwhile is not known,"
        if not self._is_clock and next_s <= max(first_s, 0.0) + HOLE_S:
            return jump.joining_s, "starts again, as after a restart or a pause,"
        return jump.joining_s * self._joins_any, f"goes back by {_length(jump.joining_s)}"

    def _change_of_clocks(self, jump: "_Jump", change_s: float) -> tuple[float, str]:
        added_s = -change_s if jump.size_s > change_s else jump.joining_s
        self._shift_s += change_s
        self.recording.shifts_s[jump.t_s + jump.size_s + added_s] = self._shift_s
        way = "forward" if change_s > 0 else "back"
        return added_s, (
            f"goes {way} by {_length(change_s)}, as at a clock change for daylight saving time "
            "or travel,"
        )

    def _is_repeat(self, rows: Rows, at: int) -> bool:
        """Return whether the rows from `at` on came before, as when two exports overlap."""
        later = rows.at(slice(at, at + _LOOKAHEAD_ROWS))
        seen = np.concatenate([*self._seen, _fingerprints(rows.at(slice(at)))])
        return bool(
            np.ptp(later.values, axis=1).any() and np.isin(_fingerprints(later), seen).any()
        )

    def _wall_s(self, t_s: float) -> float:
        first_s = dates.wall_s(self._start) if self._start else self.recording.start_of_day_s
        return (first_s or 0.0) + t_s - self.recording.first_s

    def _note(self, jump: "_Jump", added_s: float, what: str, line: int) -> None:
        recording, t_s = self.recording, jump.t_s + jump.size_s + added_s
        self._count += 1
        if self._count > limits.CLOCK_STEPS:
            raise recording.source.error(
                f"its clock jumps more than the limit of {limits.CLOCK_STEPS:,} times. "
                "If it holds several sensors, save each in a file of its own.",
                line,
            )
        recording.steps_s[t_s] = -added_s
        where = f"at line {line}" if line else f"after {_length(t_s - recording.first_s)}"
        recording.source.warn(
            f"its clock {what} {where}. All samples are kept, in the order of the file."
            if self._count <= _MAX_NOTES
            else f"its clock is set more than {_MAX_NOTES} times."
        )


class _Jump:
    def __init__(self, last_s: float, size_s: float, tick_s: float, added_s: float) -> None:
        self.last_s = last_s  # the time before it, as the file has it
        self.t_s = last_s + added_s
        self.size_s = size_s
        self.tick_s = tick_s
        self.joining_s = tick_s - size_s  # added to later times, this closes it
        # Its size in whole quarters of an hour, if it is that of a change of zone, and else 0.
        hours_s = round(size_s / _QUARTER_HOUR_S) * _QUARTER_HOUR_S
        is_whole = abs(size_s - tick_s - hours_s) <= max(2 * HOLE_S, tick_s)
        self.hours_s = hours_s if is_whole and abs(hours_s) <= dates.DAY_S else 0


def _fingerprints(rows: Rows) -> np.ndarray:
    x, y, z = rows.values.astype(float)
    return rows.times + 1009.7 * x + 2003.3 * y + 4001.9 * z


def _length(seconds: float) -> str:
    for unit, size_s in (("days", dates.DAY_S), ("h", 3600), ("min", 60)):
        if abs(seconds) >= (2 if unit != "h" else 1) * size_s:
            return f"{abs(seconds) / size_s:.3g} {unit}"
    return f"{abs(seconds):.3g} s"
