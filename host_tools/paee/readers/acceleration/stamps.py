"""Columns of clock times into seconds, fast: each minute's spelling is read only once."""

import math
from datetime import datetime

import numpy as np

from paee.readers import dates
from paee.readers.numbers import AmbiguousError
from paee.readers.text import decode

_FRACTION_DIGITS = 9
_ZERO, _COLON = ord("0"), ord(":")


class Stamps:
    """Seconds from the first stamp. Times with no date go on rising past midnight."""

    def __init__(self, first: str, order: str | None) -> None:
        self.start: datetime | None = None
        self.first_s = 0.0  # on the file's own axis
        self.period_s = 0
        self._order = order
        if dates.duration_s(first) is None and dates.time_of_day_s(first) is None:
            self.start = dates.moment(first, order)
            return
        self.first_s = _undated_s(first)
        self.period_s = dates.DAY_S if first.count(":") > 1 else 3600

    def seconds(self, stamps: np.ndarray) -> np.ndarray:
        """NaN for one that cannot be read."""
        minutes, within_s = _split_off_seconds(stamps)
        changes = np.concatenate(([True], minutes[1:] != minutes[:-1]))
        spellings, which = np.unique(minutes[changes], return_inverse=True)
        minutes_s = np.array([self._one(decode(spelling).strip()) for spelling in spellings])
        return minutes_s[which][np.cumsum(changes) - 1] + within_s

    def _one(self, text: str) -> float:
        try:
            if self.start is None:
                return _undated_s(text) - self.first_s
            moment = dates.moment(text, self._order)
        except AmbiguousError:
            raise
        except ValueError:
            return math.nan
        if (moment.tzinfo is None) != (self.start.tzinfo is None):
            return math.nan
        return (moment - self.start).total_seconds()


def _undated_s(text: str) -> float:
    seconds = dates.duration_s(text)
    seconds = dates.time_of_day_s(text) if seconds is None else seconds
    if seconds is None:
        raise ValueError("is not a time")
    return seconds


def _split_off_seconds(stamps: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The stamps with zeros in place of the seconds of h:mm:ss.fff, and those seconds."""
    width = stamps.itemsize + 8 + _FRACTION_DIGITS
    minutes = stamps.astype(f"S{width}")
    text = minutes.view(np.uint8).reshape(-1, width)
    within_s = np.zeros(len(stamps))
    colons = (text == _COLON).argmax(axis=1)
    for colon in np.unique(colons):
        rows = np.flatnonzero((colons == colon) & (text[:, colon + 3] == _COLON))
        field = np.ascontiguousarray(text[rows, colon + 4 : colon + 7 + _FRACTION_DIGITS].T)
        within_s[rows] = _take_seconds(field)
        text[rows, colon + 4 : colon + 7 + _FRACTION_DIGITS] = field.T
    return minutes, within_s


def _take_seconds(field: np.ndarray) -> np.ndarray:
    """Read and zero `ss.fff`, of which each row of `field` holds one character."""
    digits = field - np.uint8(_ZERO)
    whole = (digits[0] < 6) & (digits[1] < 10)
    seconds = np.where(whole, digits[0] * 10.0 + digits[1], 0.0)
    field[:2, whole] = _ZERO
    going = whole & np.isin(field[2], list(b".,:"))
    fraction, places = np.zeros(len(seconds)), np.zeros(len(seconds))
    for place in range(3, len(field)):
        going &= digits[place] < 10
        if not going.any():
            break
        fraction = np.where(going, fraction * 10 + digits[place], fraction)
        places += going
        field[place, going] = _ZERO
    places[(field[2] == _COLON) & (places < 3)] = 3  # after a colon it counts milliseconds
    return seconds + fraction / 10**places
