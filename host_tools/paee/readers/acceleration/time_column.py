"""What a recording's column of times means: its unit, its start and its zone."""

import math
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np

from paee.readers import dates, limits, stamps, units
from paee.readers.acceleration.layout import Layout
from paee.readers.options import ReadOptions
from paee.readers.source import Source

_GUESSED_HZ = (limits.MIN_RATE_HZ, 520.0)  # a step of 1 is more often a count than 1 ms
_EPOCHS_S = (15, 30, 60, 300, 600)  # usual lengths, which no sample rate gives in ms


class ClockTimes:
    """Turns dates or times with colons into seconds from the first one."""

    def __init__(self, first: str, order: str | None, layout: Layout) -> None:
        self._order, self._zone = order, layout.time_zone
        self._first = self.restart().parse(stamps.as_stamps([first]))
        kind = self._first.kind[0]
        if kind == stamps.INVALID:
            dates.moment(first, order)  # raises the reason
            raise ValueError("is not a time")
        self.start = self._first.moment(0) if kind == stamps.DATED else None
        zone = (dates.moment(first, order).tzinfo or self._zone) if self.start else None
        self.named_zone = zone if isinstance(zone, ZoneInfo) else None
        self.start_of_day_s = None
        if kind == stamps.TIME_OF_DAY or (kind == stamps.H_M_S and self._first.seconds[0] >= 1):
            self.start_of_day_s = float(self._first.seconds[0])
        self.period_s = 0 if self.start else 3600 if kind == stamps.M_S else dates.DAY_S
        self.shifts_s: dict[float, float] = {}  # of the offset from UTC, by the seconds given

    def restart(self) -> stamps.StampParser:
        """Begin another pass over the column."""
        self._parser = stamps.StampParser(self._order, self._zone)
        self._shift_s = 0.0
        return self._parser

    def seconds(self, column: np.ndarray) -> np.ndarray:
        """Return NaN for a time that cannot be read, or is of another kind than the first."""
        times, first = self._parser.parse(column), self._first
        is_alike = (times.kind == stamps.DATED) == (self.start is not None)
        is_alike &= np.isnan(times.offset_s) == np.isnan(first.offset_s[0])
        seconds = np.where(is_alike, times.unix_s() - first.unix_s()[0], math.nan).round(6)
        if self.start and self.start.tzinfo and is_alike.any():
            self._note_offsets(seconds[is_alike], (times.offset_s - first.offset_s[0])[is_alike])
        return seconds

    def _note_offsets(self, seconds: np.ndarray, shifts_s: np.ndarray) -> None:
        for at in np.flatnonzero(np.diff(shifts_s, prepend=self._shift_s)):
            if len(self.shifts_s) < limits.CLOCK_STEPS:
                self.shifts_s[float(seconds[at])] = float(shifts_s[at])
        self._shift_s = float(shifts_s[-1])


def size_s(
    source: Source, layout: Layout, options: ReadOptions, first: float, step: float, is_counts: bool
) -> float:
    """Return the unit of a column of numbers, from its first value and its usual step."""
    if unit := options.time_unit or layout.time_unit:
        return units.TIME[unit]
    if dates.from_spreadsheet(first) and step < 0.01:
        return dates.DAY_S
    if step in _EPOCHS_S and dates.unix_size_s(first) == 1:
        return 1.0
    if is_counts and step >= 1:
        return dates.unix_size_s(first) or 1.0
    for unit in ("s", "ms", "us", "ns"):
        size = units.TIME[unit]
        if 1 / _GUESSED_HZ[1] <= step * size <= 1 / _GUESSED_HZ[0]:
            if unit != "s" and dates.unix_size_s(first) != size:
                source.warn(
                    f"its times name no unit and are taken as {unit}, which gives "
                    f"{1 / (step * size):.4g} Hz. If that is wrong, add `time_unit`."
                )
            return size
    return dates.unix_size_s(first) or 1.0


def start_of_numbers(
    source: Source, layout: Layout, first: float, size: float
) -> tuple[datetime | None, float]:
    """Return the clock time of the first sample, and its t_s."""
    first_s = first * size
    if layout.starts_at_first_row:
        return layout.start, first_s if abs(first_s) < limits.SPAN_S else 0.0
    if size == dates.DAY_S and (day := dates.from_spreadsheet(first)):
        return day.replace(tzinfo=layout.time_zone), 0.0
    if dates.unix_size_s(first_s) == 1:
        start = dates.from_unix(first_s, utc=layout.unix_is_utc)
        return start, first_s if layout.keeps_axis else 0.0
    if abs(first_s) > dates.UNIX_RANGE_S[1]:
        raise source.error(f"its first time, {first:g}, is too large. Add `time_unit`.")
    return layout.start and layout.start + timedelta(seconds=first_s), first_s
