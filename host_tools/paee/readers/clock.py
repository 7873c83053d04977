"""The model of time: how a recording's `t_s` relates to UTC, to local time and to days.

`t_s` always counts true elapsed seconds. A logger's clock is taken to be local time at its start,
and not to follow a change of the clocks unless its own times show that it did.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from typing import NamedTuple

import numpy as np

from paee.readers import dates, limits
from paee.readers.dates import DAY_S

_SLACK_S = 60.0  # rows may be out of order by this much without a change of the clocks


class Day(NamedTuple):
    date: date
    start_s: float
    end_s: float


@dataclass(frozen=True)
class Clock:
    start: datetime | None = None  # of the first sample; it has a zone if the file states one
    first_s: float = 0.0  # the first sample's t_s
    utc_offset: timedelta | None = None  # of the logger's clock, at the start
    timezone: tzinfo | None = None  # the wearer's, if it is named
    # By t_s, how far the file's own clock is ahead of where it began. It fills as the file is read.
    shifts_s: Mapping[float, float] = field(default_factory=dict)
    start_of_day_s: float | None = None  # where the file has times of day and no dates

    @property
    def is_dated(self) -> bool:
        return self.start is not None

    @property
    def is_absolute(self) -> bool:
        """Whether the instant of each sample is known, in UTC."""
        return bool(self.start and (self.start.tzinfo or self.zone))

    @property
    def zone(self) -> tzinfo | None:
        """The wearer's zone, or its offset at the start. Times in UTC say nothing about it."""
        if self.named_zone:
            return self.named_zone
        if self.utc_offset is not None:
            return timezone(self.utc_offset)
        own = self.start.tzinfo if self.start else None
        return own if own is not UTC or self.shifts_s else None

    @property
    def named_zone(self) -> tzinfo | None:
        own = self.start and self.start.tzinfo
        return self.timezone or (own if own and not isinstance(own, timezone) else None)

    @property
    def warning(self) -> str | None:
        """What to tell a user who is shown days or hours, if the wearer's zone is not known."""
        if self.zone or not self.is_absolute:
            return None
        return (
            "its times are in UTC and the wearer's zone is not known, so days and hours are "
            "those of UTC. Add `timezone` with a name such as Europe/Berlin."
        )

    @property
    def origin_s(self) -> float:
        """Add this to a t_s for Unix time or, if that is not known, for the clock's own seconds."""
        start = self.start
        if start is None:
            return (self.start_of_day_s or 0.0) - self.first_s
        if start.tzinfo is None and self.utc_offset is not None:
            start = start.replace(tzinfo=timezone(self.utc_offset))
        elif start.tzinfo is None:
            start = start.replace(tzinfo=self.timezone)
        return dates.unix_s(start) - self.first_s

    def offset_s(self, t_s: float) -> int | None:
        """Return the wearer's offset from UTC at this time, if it is known."""
        return self.ahead_s(t_s) if self.start and self.zone else None

    def ahead_s(self, t_s: float) -> int:
        """Return how far local time is ahead of `origin_s + t_s`, be the zone known or not."""
        if self.start and (zone := self.named_zone):
            moment = dates.from_unix(self.origin_s + t_s, utc=True).astimezone(zone)
            return dates.offset_s(moment)
        if self.start and self.utc_offset is not None:
            first_s = round(self.utc_offset.total_seconds())
            if self.start.tzinfo:
                return first_s
        else:
            first_s = dates.offset_s(self.start) if self.start else 0
        latest_s = max((at_s for at_s in self.shifts_s if at_s <= t_s), default=None)
        return first_s + (0 if latest_s is None else round(self.shifts_s[latest_s]))

    def local(self, t_s: float) -> datetime | None:
        """Return the wearer's time. It has an offset only if the wearer's zone is known."""
        if self.start is None:
            return None
        ahead_s = self.ahead_s(t_s)
        wall = dates.from_unix(self.origin_s + t_s + ahead_s, utc=False)
        return wall.replace(tzinfo=timezone(timedelta(seconds=ahead_s))) if self.zone else wall

    def seconds(self, moment: datetime) -> float:
        """Return the t_s of a moment. One with no zone is local time."""
        if moment.tzinfo and self.is_absolute:
            return dates.unix_s(moment) - self.origin_s
        return float(self.from_local(np.array([dates.wall_s(moment)]))[0])

    def from_local(self, wall_s: np.ndarray) -> np.ndarray:
        """Return the t_s of local times, given as seconds since 1970 and in the order of a file.

        In the hour that comes twice, the times after a step back are in its second pass.
        """
        t_s = wall_s - self.origin_s
        if not len(t_s):
            return t_s
        from_s = float(np.nanmin(t_s)) - DAY_S
        before_s = self.ahead_s(self._bounded(from_s))
        ahead_s = np.full(len(t_s), float(before_s))
        for at_s, after_s in self.offset_changes(from_s, float(np.nanmax(t_s)) + DAY_S):
            ahead_s[t_s >= at_s + max(before_s, after_s)] = after_s
            twice = np.flatnonzero((t_s >= at_s + after_s) & (t_s < at_s + before_s))
            is_second = np.diff(t_s[twice], prepend=-math.inf) < -_SLACK_S
            if not is_second.any():  # then only the start of the recording can tell
                is_second = t_s[twice] - before_s < self.first_s - _SLACK_S
            ahead_s[twice[np.logical_or.accumulate(is_second)]] = after_s
            before_s = after_s
        return t_s - ahead_s

    def offset_changes(self, from_s: float, to_s: float) -> list[tuple[float, int]]:
        """Return each t_s after `from_s` and up to `to_s` at which `ahead_s` gets a new value."""
        if not (self.start and self.named_zone):
            times_s = sorted(at_s for at_s in self.shifts_s if from_s < at_s <= to_s)
            changes = [(at_s, self.ahead_s(at_s)) for at_s in times_s]
            return [change for change in changes if change[1] != self.ahead_s(change[0] - 1e-3)]
        changes = []
        low_s, to_s = self._bounded(from_s), self._bounded(to_s)
        while low_s < to_s:
            high_s = min(low_s + DAY_S, to_s)
            if self.ahead_s(low_s) != self.ahead_s(high_s):
                changes.append((self._change_between(low_s, high_s), self.ahead_s(high_s)))
            low_s = high_s
        return changes

    def days(self, from_s: float, to_s: float, day_start_min: int = 0) -> list[Day]:
        """Return the whole local days that this span touches. They may have 23 or 25 hours."""
        if self.start is None:
            return []
        day_start_s = 60 * day_start_min
        first, last = (
            (self.origin_s + t_s + self.ahead_s(t_s) - day_start_s) // DAY_S
            for t_s in (from_s, to_s)
        )
        numbers = np.arange(first - 1, max(first, last) + 3)
        edges_s = self.from_local(numbers * DAY_S + day_start_s).tolist()
        days = (
            Day(dates.from_unix(number * DAY_S, utc=False).date(), start_s, end_s)
            for number, start_s, end_s in zip(numbers, edges_s, edges_s[1:], strict=False)
        )
        to_s = max(to_s, from_s + 1e-3)
        return [day for day in days if max(day.start_s, from_s) < min(day.end_s, to_s)]

    def _bounded(self, t_s: float) -> float:
        return min(max(t_s, self.first_s - limits.SPAN_S), self.first_s + 2 * limits.SPAN_S)

    def _change_between(self, low_s: float, high_s: float) -> float:
        """Find it by bisection. A zone changes on a whole second of UTC."""
        before_s = self.ahead_s(low_s)
        while high_s - low_s > 0.25:
            middle_s = (low_s + high_s) / 2
            is_before = self.ahead_s(middle_s) == before_s
            low_s, high_s = (middle_s, high_s) if is_before else (low_s, middle_s)
        return round(self.origin_s + high_s) - self.origin_s
