"""Makes a column of times into ones that rise, a step for each sample."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain, pairwise

import numpy as np

from paee.readers.acceleration.rows import Rows
from paee.readers.resample import HOLE_S

# Is told the lines of rows that are out of order, and how far back each goes.
RowsOutOfOrder = Callable[[np.ndarray, np.ndarray], None]


def usual_step(times: np.ndarray) -> float:
    """The mean step between samples, holes apart. Zero if time stands still."""
    steps = np.diff(times)
    ticks = np.sort(np.abs(steps[steps != 0]))
    if not len(ticks):
        return 0.0
    moved = np.flatnonzero(steps)
    if len(moved) > 1:  # rows that share the first or the last time are part of a tick only
        steps = steps[moved[0] : moved[-1]]
    within = steps[(steps >= 0) & (steps <= 20 * ticks[len(ticks) * 9 // 10])]
    return float(within.mean()) if within.any() else float(ticks[0])


def coarse_tick_s(rows: Rows) -> float | None:
    """The clock's tick, if that is so long that different samples share a time."""
    steps_s = np.diff(rows.times)
    shared = (steps_s == 0) & np.diff(rows.values).any(axis=0)
    if not (steps_s > 0).any() or shared.mean() < 0.1:
        return None
    ticks_s = np.sort(steps_s[steps_s > 0])
    return float(ticks_s[len(ticks_s) // 2])


def unwrapped(stream: Iterable[Rows], period_s: float) -> Iterator[Rows]:
    """For a clock that starts again, as one with no date does at midnight."""
    last_s, turns = 0.0, 0
    for rows in stream:
        all_turns = turns + np.cumsum(np.diff(rows.times, prepend=last_s) < -period_s / 2)
        last_s, turns = rows.times[-1], all_turns[-1]
        yield rows._replace(times=rows.times + all_turns * period_s)


def in_order(stream: Iterable[Rows], report: RowsOutOfOrder) -> Iterator[Rows]:
    """Drop the rows that go back in time, and single rows that jump ahead."""
    latest_s = -np.inf
    for rows, following in pairwise(chain(stream, [None])):
        assert rows
        t_s, next_s = rows.times, following.times[0] if following else np.inf
        if t_s[0] < latest_s or t_s[-1] > next_s or (t_s[1:] < t_s[:-1]).any():
            before_s, after_s = np.append(latest_s, t_s[:-1]), np.append(t_s[1:], next_s)
            alone = (t_s > after_s + HOLE_S) & (after_s >= before_s)
            reached_s = np.maximum.accumulate(np.append(latest_s, np.where(alone, -np.inf, t_s)))
            back_s = np.where(alone, 0.0, reached_s[:-1] - t_s)
            wrong = alone | (back_s > 0)
            if wrong.any():
                report(rows.lines[wrong], back_s[wrong])
            rows = rows.at(~wrong)
        if len(rows.lines):
            latest_s = rows.times[-1]
            yield rows


def spread(stream: Iterable[Rows], tick_s: float, step_s: float) -> Iterator[Rows]:
    """Rows that share a time are set evenly over the tick that it begins."""
    held: Rows | None = None
    is_first = True
    for rows in stream:
        rows = Rows.joined((held, rows)) if held else rows
        t_s = rows.times
        starts = np.concatenate(([0], np.flatnonzero(np.diff(t_s)) + 1))
        held = rows.at(slice(starts[-1], None))
        if len(starts) > 1:
            counts, spans_s = np.diff(starts), np.diff(t_s[starts])
            spans_s = np.where(spans_s > 2 * tick_s, np.minimum(spans_s, counts * step_s), spans_s)
            if is_first:  # the recording began within this tick
                spans_s[0], is_first = min(spans_s[0], counts[0] * step_s), False
            places = np.arange(starts[-1]) - np.repeat(starts[:-1], counts)
            times = t_s[: starts[-1]] + places * np.repeat(spans_s / counts, counts)
            yield rows.at(slice(starts[-1]))._replace(times=times)
        if len(held.lines) * step_s > 10 * max(tick_s, HOLE_S):  # the clock has stopped
            held = held.at(slice(1))
    if held:
        yield held._replace(times=held.times + np.arange(len(held.lines)) * step_s)
