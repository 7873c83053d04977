"""A table of measured totals: one row for each period, be it a bout or a day."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path

from paee.readers import dates, numbers, units
from paee.readers.options import ReadOptions
from paee.readers.recording import Recording
from paee.readers.table import Row, read_table
from paee.readers.table_times import read_spans
from paee.study.people import Names, bounded

_OPTIONAL = ("period", "start_s", "end_s", "date", "day", "paee_kcal", "total_kcal")
_MAX_KCAL = 1e7


@dataclass(frozen=True)
class Total:
    name: str
    start_s: float
    end_s: float
    paee_kcal: float | None
    total_kcal: float | None
    row: Row
    has_times: bool = True  # else it is for the whole recording

    @property
    def is_daily(self) -> bool:
        """Whether the energy is given as a mean for each day."""
        columns = self.row.table.columns
        given = (name for name in ("paee_kcal", "total_kcal") if getattr(self, name) is not None)
        return any(columns[name].unit in units.DAILY_ENERGY for name in given)

    def over(self, start_s: float, end_s: float) -> "Total":
        """Set the period's times, and turn a daily mean into the whole period's energy."""

        def whole(name: str, kcal: float | None) -> float | None:
            is_daily = kcal and self.row.table.columns[name].unit in units.DAILY_ENERGY
            return kcal and kcal * ((end_s - start_s) / dates.DAY_S if is_daily else 1)

        paee_kcal, total_kcal = (
            whole("paee_kcal", self.paee_kcal),
            whole("total_kcal", self.total_kcal),
        )
        return replace(
            self, start_s=start_s, end_s=end_s, paee_kcal=paee_kcal, total_kcal=total_kcal
        )


class TotalsTable:
    def __init__(
        self, path: Path, day_start: timedelta, names: Names, options: ReadOptions
    ) -> None:
        self.table = table = read_table(path, ("subject",), _OPTIONAL, options)
        if "paee_kcal" not in table and "total_kcal" not in table:
            raise table.source.error("no column named paee_kcal or total_kcal. Add one.")
        if ("start_s" in table) != ("end_s" in table):
            raise table.source.error("it needs both start_s and end_s, or neither. Add the other.")
        if not table.rows:
            raise table.source.error("it has no totals. Add a row for each period.")
        self._day_start = day_start
        self._order = options.date_order or dates.settle_order(
            table.texts("day") + table.texts("date")
        )
        self.rows: dict[str, list[Row]] = {}
        for row in table.rows:
            self.rows.setdefault(names.of(row), []).append(row)

    def of(self, subject: str, recording: Recording) -> list[Total]:
        """Return the totals on the recording's time axis. One with no times covers all of it."""
        timed = [r for r in self.rows.get(subject, ()) if r.text("start_s") or r.text("end_s")]
        spans_s = iter(read_spans(self.table, timed, recording).tolist() if timed else ())
        totals = []
        for number, row in enumerate(self.rows.get(subject, ()), 1):
            day = "day" if row.text("day") else "date"
            start_s, end_s = float("-inf"), float("inf")
            if row.text("start_s") or row.text("end_s"):
                start_s, end_s = next(spans_s)
            elif row.text(day):
                start_s = self._day_start_s(row, day, recording)
                end_s = self._day_start_s(row, day, recording, days_later=1)
            if end_s <= start_s:
                raise row.error("the period ends before it starts. Correct its times.")
            paee_kcal = bounded(row, "paee_kcal", -_MAX_KCAL, _MAX_KCAL)
            total_kcal = bounded(row, "total_kcal", 0, _MAX_KCAL)
            if paee_kcal is None and total_kcal is None:
                raise row.error("no energy is given. Fill it in, or delete the row.")
            name = row.text("period") or (row.text(day) if not row.text("start_s") else "")
            totals.append(
                Total(
                    name or str(number),
                    start_s,
                    end_s,
                    paee_kcal,
                    total_kcal,
                    row,
                    end_s < float("inf"),
                )
            )
        return totals

    def _day_start_s(
        self, row: Row, column: str, recording: Recording, days_later: int = 0
    ) -> float:
        """A date is the wearer's day. A small number counts 24 hours from the first sample."""
        text = row.text(column)
        if text.isdecimal() and 0 < int(text[:9]) < 1000:
            return recording.first_s + (int(text) - 1 + days_later) * dates.DAY_S
        try:
            unformatted = numbers.is_number(text) and dates.from_spreadsheet(numbers.number(text))
            date = unformatted or dates.moment(text, self._order)
        except ValueError as error:
            raise row.error(f"{column} {text!r} {error}. Write a date, or count from 1.") from None
        if recording.local_start is None:
            raise row.error(f"{recording.source.name} has no date. Count the days from 1 instead.")
        start = datetime(date.year, date.month, date.day) + self._day_start + timedelta(days_later)
        return recording.clock.seconds(start)
