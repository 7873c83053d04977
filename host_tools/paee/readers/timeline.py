"""Puts the times of another file on a recording's axis, however they are written.

Labels, pulses, tracks, totals and calorimetry all come through here.
"""

import math
from datetime import datetime

import numpy as np

from paee.readers import dates, limits, stamps
from paee.readers.clock import Clock
from paee.readers.dates import DAY_S
from paee.readers.recording import Recording
from paee.readers.source import Source
from paee.readers.stamps import Times

_NEAR_S = 31 * DAY_S
_HOUR_S = 3600
_TOGETHER_S = 600  # two files that start this close were started together
_LONGEST_SPAN_S = 18 * _HOUR_S  # of a label that runs over midnight


class Timeline:
    """Seconds stay as they are. Dates, times of day and Unix times go by the recording's clock.

    Times are those of a series in its order or, with `are_spans`, starts and ends in turn.
    """

    def __init__(
        self, recording: Recording | None, origin: Source, are_spans: bool = False
    ) -> None:
        self._recording = recording
        self._origin = origin
        self._are_spans = are_spans
        self._clock = recording.clock if recording else Clock()
        self.has_clock = self._clock.is_dated or self._clock.start_of_day_s is not None

    def place(self, times: Times, start: datetime | None = None, unit: str = "") -> np.ndarray:
        """Return the t_s. `start` is stated above the table, and `unit` in its heading."""
        t_s = times.seconds.copy()
        if (is_dated := times.kind == stamps.DATED).any():
            t_s[is_dated] = self._dated(times if is_dated.all() else times.at(is_dated))
        if (is_number := times.kind == stamps.NUMBER).any():
            t_s[is_number] = self._numbers(t_s[is_number], start, unit)
        if (has_colons := times.kind >= stamps.TIME_OF_DAY).any():
            of_day = self.times_of_day(times.at(has_colons), unit)
            t_s[has_colons] = self._elapsed(t_s[has_colons], start) if of_day is None else of_day
        return t_s

    def place_start(self, start: datetime | None) -> float:
        """Return the t_s at which the other file begins."""
        if start is None:
            self._warn("has no date, so it is taken to begin with the recording.")
            return self._clock.first_s
        return float(self._dated(Times.after(start, np.zeros(1)))[0])

    def _warn(self, text: str) -> None:
        if self._recording:
            self._recording.source.warn(f"{self._origin.name} {text}")

    def _elapsed(self, seconds: np.ndarray, start: datetime | None) -> np.ndarray:
        if start and self.has_clock:
            return self.place_start(start) + seconds
        is_unix_axis = dates.unix_size_s(self._clock.first_s)
        return seconds + self._clock.first_s * bool(is_unix_axis and seconds[0] < limits.SPAN_S)

    def _numbers(self, values: np.ndarray, start: datetime | None, unit: str) -> np.ndarray:
        clock, first = self._clock, float(values[0])
        size_s = dates.unix_size_s(first)
        if size_s and dates.unix_size_s(clock.first_s):
            return values * size_s  # the recording's own axis is Unix time
        if size_s and self.has_clock:
            return self._dated(Times.after(dates.from_unix(0, utc=True), values * size_s))
        day = None if unit else dates.from_spreadsheet(first)
        if day and clock.start and abs(dates.wall_s(day) - dates.wall_s(clock.start)) < _NEAR_S:
            return self._dated(Times.after(day, ((values - first) * DAY_S).round(3)))
        return values if size_s else self._elapsed(values, start)

    def _dated(self, times: Times) -> np.ndarray:
        clock, has_zone = self._clock, ~np.isnan(times.offset_s)
        if not self.has_clock:
            return self._begin_together(self._without_repeats(times.unix_s()))
        if clock.is_absolute and has_zone.all():
            return times.unix_s() - clock.origin_s
        is_utc = has_zone & (times.offset_s == 0)
        if clock.zone is None and (is_utc.any() or clock.is_absolute) and not self._shifts():
            self._warn(
                "and the recording cannot be lined up for sure: one is in UTC and the other names "
                "no zone, so both are taken as UTC. If they are not, add `timezone` or "
                "`utc_offset`."
            )
        wall_s = times.seconds
        if has_zone.all() and not self._shifts():  # the logger kept the offset of its start
            nearest = np.abs(wall_s - clock.origin_s - clock.first_s).argmin()
            wall_s = times.unix_s() + float(times.offset_s[nearest])
        t_s = self._local(wall_s) if clock.is_dated else self._on_best_day(wall_s)
        return np.where(has_zone & clock.is_absolute, times.unix_s() - clock.origin_s, t_s)

    def _shifts(self) -> bool:
        """Return whether the recording's own clock follows a change, which takes a scan to know."""
        if self._recording and not self._clock.named_zone:
            self._recording.scan()
        return bool(self._clock.shifts_s)

    def _local(self, wall_s: np.ndarray) -> np.ndarray:
        self._shifts()
        return self._without_repeats(self._clock.from_local(wall_s))

    def _without_repeats(self, t_s: np.ndarray) -> np.ndarray:
        if self._are_spans:
            return t_s
        t_s, count = without_repeated_hours(t_s)
        if count:
            self._warn("goes back by an hour, as at a clock change. All its rows are kept.")
        return t_s

    def _begin_together(self, seconds: np.ndarray) -> np.ndarray:
        self._warn(
            "has clock times and the recording has none, so both are taken to begin together. "
            "If they do not, add `start`."
        )
        return seconds - seconds.min() + self._clock.first_s

    def times_of_day(self, times: Times, unit: str = "") -> np.ndarray | None:
        """Return the t_s of times such as 9:30:00 if they are of the day, and None if elapsed."""
        is_short = times.kind == stamps.M_S
        of_day_s = np.where(is_short, 60 * times.seconds, times.seconds)
        is_sure = bool((times.kind == stamps.TIME_OF_DAY).any())
        first_s, elapsed_s = float(of_day_s[0]), times.seconds
        if not is_sure and (of_day_s.max() > DAY_S or unit == "elapsed" or (unit and is_short[0])):
            return None
        of_day_s = self._over_midnight(of_day_s)
        is_sure = is_sure or (bool(of_day_s.max() > DAY_S) and not is_short.all())
        if not self.has_clock:
            late = elapsed_s[0] >= _HOUR_S and self._recording and not self._fits(elapsed_s)
            return self._begin_together(of_day_s) if is_sure or late else None
        start_s = self._start_wall_s() % DAY_S
        if not is_sure and first_s <= 60 and _HOUR_S < start_s < DAY_S - _HOUR_S:
            return None  # a stopwatch, which needs no scan to see
        t_s = self._on_best_day(of_day_s)
        return t_s if is_sure or self._is_of_day(t_s, elapsed_s, bool(is_short[0])) else None

    def _is_of_day(self, t_s: np.ndarray, elapsed_s: np.ndarray, is_short: bool) -> bool:
        """Choose the reading that fits the recording. If both do, say which was taken."""
        first_s = self._clock.first_s
        elapsed_s = self._elapsed(elapsed_s, None)
        after_s, elapsed_after_s = abs(t_s[0] - first_s), abs(elapsed_s[0] - first_s)
        fits = self._fits(t_s), self._fits(elapsed_s)
        if fits[0] != fits[1]:
            return fits[0]
        if not fits[0] or min(after_s, elapsed_after_s) < _TOGETHER_S / 10:
            return after_s < elapsed_after_s or (not fits[0] and elapsed_after_s >= _HOUR_S)
        is_of_day = after_s < 30 * elapsed_after_s if is_short else elapsed_after_s >= _HOUR_S
        if (after_s if is_of_day else elapsed_after_s) > _TOGETHER_S:
            taken, fix = ("times of day", "seconds") if is_of_day else ("elapsed time", "dates")
            self._warn(
                f"has times that could be elapsed time or times of day, and they are taken as "
                f"{taken}. If that is wrong, write them as {fix}."
            )
        return is_of_day

    def _span_s(self) -> tuple[float, float]:
        return self._clock.first_s, self._recording.scan() if self._recording else math.inf

    def _fits(self, t_s: np.ndarray) -> bool:
        first_s, last_s = self._span_s()
        return bool(t_s.max() > first_s and t_s.min() < last_s)

    def _start_wall_s(self) -> float:
        clock = self._clock
        return clock.origin_s + clock.first_s + clock.ahead_s(clock.first_s)

    def _over_midnight(self, of_day_s: np.ndarray) -> np.ndarray:
        """Count on past 24 h. An end before its start is on the next day."""
        steps_s = np.diff(of_day_s, prepend=of_day_s[0])
        days = (steps_s < -DAY_S / 2).astype(int)
        if self._are_spans:
            days[1::2] = steps_s[1::2] < _LONGEST_SPAN_S - DAY_S
        return of_day_s + DAY_S * days.cumsum()

    def _on_best_day(self, wall_s: np.ndarray) -> np.ndarray:
        """Move times whose day is not known to the earliest day on which they fit the recording."""
        first_s, last_s = self._span_s()
        after_s = wall_s - self._start_wall_s()
        after_s -= DAY_S * (after_s[0] // DAY_S)
        if self._are_spans and last_s - first_s < _LONGEST_SPAN_S and len(after_s) % 2 == 0:
            middles_s = after_s.reshape(-1, 2).mean(axis=1) - (last_s - first_s) / 2
            after_s -= DAY_S * np.rint(middles_s / DAY_S).repeat(2)
        else:  # they may begin a little before the recording, which is most of a day after it
            today_s, before_s = (
                min(after_s.max() - back_s, last_s - first_s) - max(after_s.min() - back_s, 0)
                for back_s in (0, DAY_S)
            )
            after_s -= DAY_S * (before_s > min(today_s, today_s / 2))
        return self._local(after_s + self._start_wall_s())


def without_repeated_hours(seconds: np.ndarray) -> tuple[np.ndarray, int]:
    """Keep a series going where it steps back by an hour. Also return how often it does."""
    steps_s = np.diff(seconds, prepend=seconds[0])
    is_back = (steps_s > -_HOUR_S - 1) & (steps_s < 120 - _HOUR_S)
    count = int(is_back.sum())
    if not count or (steps_s < -120).sum() > count or count > 2 or len(seconds) < 10:
        return seconds, 0  # its rows are just not sorted
    return seconds + _HOUR_S * is_back.cumsum(), count
