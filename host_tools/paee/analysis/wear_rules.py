"""Which days and people count, and how time without wear is filled in.

The cohort's tables and `paee study` both use these rules. The defaults for a day are GGIR's.
"""

import math
from dataclasses import dataclass
from datetime import time, timedelta
from numbers import Real

import numpy as np

from paee.core.errors import InputError
from paee.readers.dates import time_of_day_s

DAY_MIN = 1440
MIN_WEAR_HOURS = 16.0
MIN_VALID_DAYS = 3
BOUT_MINUTES = 10

_WHOLE_DAY_SLACK_MIN = 15  # a logger set to start at midnight may be a little late
_BOUT_SHARE = 0.8

DayStart = str | time | timedelta


@dataclass(frozen=True)
class WearRules:
    day_start_min: int = 0
    min_wear_hours: float = MIN_WEAR_HOURS
    min_valid_days: int = MIN_VALID_DAYS
    bout_minutes: int = BOUT_MINUTES

    def __post_init__(self) -> None:
        limits = {"min_wear_hours": (0, 24), "min_valid_days": (1, 400), "bout_minutes": (1, 120)}
        for name, (low, high) in limits.items():
            value, kind = getattr(self, name), float if name == "min_wear_hours" else int
            number = float(value) if isinstance(value, Real) else math.nan
            if not low <= number <= high or kind(number) != number:
                what = "a whole number" if kind is int else "a number"
                raise InputError(f"`{name}` is {value!r}. Give {what} from {low} to {high}.")
            object.__setattr__(self, name, kind(number))

    def is_valid_day(
        self, worn_s: np.ndarray, length_s: np.ndarray, whole: np.ndarray
    ) -> np.ndarray:
        """A day of 23 hours that was worn throughout is valid under any limit."""
        return whole & (worn_s > 0) & (worn_s >= np.minimum(3600 * self.min_wear_hours, length_s))


def day_start_min(day_start: DayStart) -> int:
    """Convert a time of day, such as "06:00", to minutes after midnight."""
    try:
        seconds = time_of_day_s(str(day_start).strip())
    except ValueError:
        seconds = None
    if seconds is None or not 0 <= seconds < 60 * DAY_MIN:
        raise InputError(
            f"`day_start` {str(day_start)!r} is not a time of day. Write it like 06:00."
        )
    return int(seconds // 60)


def is_whole_day(day: np.ndarray, is_recorded: np.ndarray) -> np.ndarray:
    """Given the day of each minute, say which days lie between the first and the last sample."""
    first, last = np.flatnonzero(is_recorded)[[0, -1]]
    outside = np.concatenate((day[:first], day[last + 1 :]))
    return np.bincount(outside, minlength=day[-1] + 1) <= _WHOLE_DAY_SLACK_MIN


def impute(
    amounts: np.ndarray, worn_s: np.ndarray, clock_minute: np.ndarray, length_s: np.ndarray | float
) -> np.ndarray:
    """Return what to add to each minute for its time without wear.

    That time gets the mean rate of the same clock minute on the days when it was worn. Nothing is
    added to a clock minute that was never worn.
    """
    worn_total_s = np.bincount(clock_minute, worn_s, DAY_MIN)
    rate = np.bincount(clock_minute, amounts, DAY_MIN) / np.maximum(worn_total_s, 1e-9)
    return (rate * (worn_total_s > 0))[clock_minute] * (length_s - worn_s).clip(0)


def in_bouts(is_active: np.ndarray, bout_minutes: int) -> np.ndarray:
    """Mark the minutes within bouts. A bout starts and ends active, and is 80% active."""
    if len(is_active) < bout_minutes:
        return np.zeros(len(is_active), bool)
    window = np.ones(bout_minutes)
    active = np.convolve(is_active, window, "valid")
    starts = (active >= _BOUT_SHARE * bout_minutes) & is_active[: len(active)]
    return np.convolve(starts & is_active[bout_minutes - 1 :], window) > 0
