"""Parses a whole column of dates and times. Each hour's spelling is parsed only once."""

import math
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from typing import NamedTuple

import numpy as np

from paee.readers import dates
from paee.readers.numbers import AmbiguousError
from paee.readers.text import decode

MAX_BYTES = 80  # of one time

# The kinds of time, and what `Times.seconds` counts for each.
INVALID = 0
NUMBER = 1  # seconds, with no sign of what they count from
DATED = 2  # seconds since 1970 on the clock that wrote them
TIME_OF_DAY = 3  # seconds since midnight, such as 9:30 pm
H_M_S = 4  # 9:30:00, which is elapsed time or a time of day
M_S = 5  # 9:30 as minutes and seconds, which may also be a time of day

_FRACTION_DIGITS = 9
_ZERO, _COLON = ord("0"), ord(":")
_DATE_BYTES = 8  # a colon this far into the text follows a date


class Times(NamedTuple):
    kind: np.ndarray  # int8[n]
    seconds: np.ndarray  # NaN where the kind is INVALID
    offset_s: np.ndarray  # from UTC; NaN where the text names no zone

    @classmethod
    def after(cls, start: datetime | None, seconds: np.ndarray) -> "Times":
        """Return the times that lie `seconds` after a start, or plain numbers if there is none."""
        offset_s = dates.offset_s(start) if start and start.tzinfo else math.nan
        return cls(
            np.full(len(seconds), DATED if start else NUMBER, np.int8),
            seconds + (dates.wall_s(start) if start else 0.0),
            np.full(len(seconds), offset_s, np.float32),
        )

    @classmethod
    def joined(cls, parts: Iterable["Times"]) -> "Times":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def at(self, which: np.ndarray | slice) -> "Times":
        return Times(*(array[which] for array in self))

    def unix_s(self) -> np.ndarray:
        """Return Unix time where there is a zone, and `seconds` elsewhere."""
        return self.seconds - np.nan_to_num(self.offset_s)

    def moment(self, index: int) -> datetime:
        wall = dates.from_unix(round(float(self.seconds[index]), 6), utc=False)
        offset_s = float(self.offset_s[index])
        if math.isnan(offset_s):
            return wall
        return wall.replace(tzinfo=timezone(timedelta(seconds=offset_s)) if offset_s else UTC)


def as_stamps(texts: Sequence[str]) -> np.ndarray:
    return np.array([text.encode(errors="replace")[:MAX_BYTES] for text in texts], "S")


class StampParser:
    """Takes the parts of one column in order. `zone` is for dates that name none."""

    def __init__(self, order: str | None = None, zone: tzinfo | None = None) -> None:
        self._order = order
        self._zone = zone
        self._reached_s: dict[bytes, float] = {}  # within each hour that comes twice

    def parse(self, stamps: np.ndarray) -> Times:
        if not len(stamps):
            return Times.after(None, np.empty(0))
        hours, within_s = _split_off_hour(stamps)
        changes = np.concatenate(([True], hours[1:] != hours[:-1]))
        spellings, which = np.unique(hours[changes], return_inverse=True)
        which = which[np.cumsum(changes) - 1]
        kind, hour_s, first_s, second_s = np.array([self._one(text) for text in spellings]).T
        offset_s = first_s.astype(np.float32)[which]
        for index in np.flatnonzero(second_s < first_s):
            rows = np.flatnonzero(which == index)
            offset_s[rows[self._is_second_pass(spellings[index], within_s[rows])]] = second_s[index]
        return Times(kind.astype(np.int8)[which], hour_s[which] + within_s, offset_s)

    def _one(self, spelling: bytes) -> tuple[float, float, float, float]:
        """Return the kind, the seconds, and the offsets in the first and second pass of an hour."""
        text = decode(spelling).strip()
        if (seconds := dates.duration_s(text)) is not None:
            return H_M_S if text.count(":") == 2 else M_S, seconds, math.nan, math.nan
        try:
            if (seconds := dates.time_of_day_s(text)) is not None:
                return TIME_OF_DAY, seconds, math.nan, math.nan
            moment = dates.moment(text, self._order)
        except AmbiguousError:
            raise
        except ValueError:
            return INVALID, math.nan, math.nan, math.nan
        moment = moment.replace(tzinfo=moment.tzinfo or self._zone)
        if moment.tzinfo is None:
            return DATED, dates.wall_s(moment), math.nan, math.nan
        second_pass = moment.replace(fold=1)
        return DATED, dates.wall_s(moment), dates.offset_s(moment), dates.offset_s(second_pass)

    def _is_second_pass(self, hour: bytes, within_s: np.ndarray) -> np.ndarray:
        steps_s = np.diff(within_s, prepend=self._reached_s.get(hour, 0.0))
        is_second = np.logical_or.accumulate(steps_s < -60)
        self._reached_s[hour] = math.inf if is_second[-1] else within_s[-1]
        return is_second


def _split_off_hour(stamps: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the stamps with zeros for the mm:ss.fff of h:mm:ss.fff, and the seconds of those."""
    width = stamps.itemsize + 8 + _FRACTION_DIGITS
    hours = stamps.astype(f"S{width}")
    text = hours.view(np.uint8).reshape(-1, width)
    within_s = np.zeros(len(stamps))
    colons = (text == _COLON).argmax(axis=1)
    for colon in (np.flatnonzero(np.bincount(colons)[1:]) + 1).tolist():
        has_seconds = text[:, colon + 3] == _COLON
        is_offset = np.isin(text[:, max(0, colon - 3)], list(b"+-"))
        has_minutes = has_seconds | (~is_offset if colon >= _DATE_BYTES else False)
        rows = np.flatnonzero((colons == colon) & has_minutes)
        columns = slice(colon + 1, colon + 7 + _FRACTION_DIGITS)
        field = np.ascontiguousarray(text[rows, columns].T)
        minutes = _take_two_digits(field, np.ones(len(rows), bool))[0]
        within_s[rows] = 60 * minutes + _take_seconds(field[3:], has_seconds[rows])
        text[rows, columns] = field.T
    return hours, within_s


def _take_two_digits(field: np.ndarray, where: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Read and zero 00 to 59. Each row of `field` holds one character of every stamp."""
    tens, ones = field[:2] - np.uint8(_ZERO)
    found = where & (tens < 6) & (ones < 10)
    field[:2, found] = _ZERO
    return np.where(found, tens * 10.0 + ones, 0.0), found


def _take_seconds(field: np.ndarray, where: np.ndarray) -> np.ndarray:
    """Read and zero `ss.fff`."""
    seconds, found = _take_two_digits(field, where)
    going = found & np.isin(field[2], list(b".,:"))
    fraction, places = np.zeros(len(seconds)), np.zeros(len(seconds))
    for place in range(3, len(field)):
        digits = field[place] - np.uint8(_ZERO)
        going &= digits < 10
        if not going.any():
            break
        fraction = np.where(going, fraction * 10 + digits, fraction)
        places += going
        field[place, going] = _ZERO
    places[(field[2] == _COLON) & (places < 3)] = 3  # after a colon it counts milliseconds
    return seconds + fraction / 10**places
