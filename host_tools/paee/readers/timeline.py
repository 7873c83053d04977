"""Puts the times in a table on a recording's axis, however they are written."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from paee.readers import dates, numbers
from paee.readers.recording import Recording
from paee.readers.table import Row, Table

_NEAR = timedelta(days=31)
_HALF_DAY_S = dates.DAY_S // 2


class Timeline:
    """Seconds stay as they are. Dates, times of day and Unix times go by the recording's start."""

    def __init__(self, table: Table, names: Sequence[str], recording: Recording | None) -> None:
        self._table = table
        self._recording = recording
        dated = [text for name in (*names, "date") for text in table.texts(name) if text]
        dated = [text for text in dated if not numbers.is_number(text)]
        self._order = table.options.date_order or dates.settle_order(dated)
        self._first: datetime | None = None
        self._last_s: float | None = None
        self._of_day = self._holds_times_of_day(names[0])

    def seconds(self, row: Row, name: str) -> float:
        text = row.text(name)
        if self._of_day:
            return row.parsed(name, lambda: self._from_time_of_day(text))
        if not numbers.is_number(text):
            if dates.time_of_day_s(text) is not None and self._is_dated(row.text("date")):
                text = f"{row.text('date')} {text}"
            if dates.duration_s(text) is None and dates.has_date(text):
                return row.parsed(name, lambda: self._place(dates.moment(text, self._order)))
        value = row.number(name)
        recording = self._recording
        if recording and recording.local_start and not dates.unix_size_s(recording.first_s):
            day = None if self._table.columns[name].unit else dates.from_spreadsheet(value)
            if day and abs(day - recording.local_start) < _NEAR:
                return self._place(day)
            size_s = dates.unix_size_s(value)
            if size_s:
                utc = (
                    bool(recording.start and recording.start.tzinfo)
                    or recording.utc_offset is not None
                )
                return self._place(dates.from_unix(value * size_s, utc=utc))
        return value

    def _is_dated(self, text: str) -> bool:
        return bool(text and self._recording and self._recording.start and dates.has_date(text))

    def _place(self, moment: datetime) -> float:
        self._first = self._first or moment
        if self._recording:
            return self._recording.place(moment, self._first, self._table.source)
        return (moment.replace(tzinfo=None) - self._first.replace(tzinfo=None)).total_seconds()

    def _holds_times_of_day(self, name: str) -> bool:
        """0:05:00 is time gone by, and 14:05:00 the clock if the recording began nearer to that."""
        if not self._table.rows or self._is_dated(self._table.rows[0].text("date")):
            return False
        text = self._table.rows[0].text(name)
        try:
            of_day_s = dates.time_of_day_s(text)
        except ValueError:
            return False
        start = self._recording and self._recording.local_start
        if of_day_s is None or not start:
            return False
        elapsed_s = dates.duration_s(text)
        if elapsed_s is None:
            return True
        if text.count(":") == 1 and self._table.columns[name].unit:
            return False
        after_start_s = abs(of_day_s - _since_midnight_s(start))
        return after_start_s < (of_day_s if text.count(":") == 1 else elapsed_s) / 2

    def _from_time_of_day(self, text: str) -> float:
        assert self._recording and self._recording.local_start
        of_day_s = dates.time_of_day_s(text)
        if of_day_s is None:
            raise ValueError("is not a time of day, as those above it are")
        t_s = of_day_s - _since_midnight_s(self._recording.local_start)
        while self._last_s is not None and t_s < self._last_s - _HALF_DAY_S:
            t_s += dates.DAY_S
        self._last_s = t_s
        return self._recording.first_s + t_s


def _since_midnight_s(moment: datetime) -> float:
    midnight = moment.replace(hour=0, minute=0, second=0, microsecond=0)
    return (moment - midnight) / timedelta(seconds=1)
