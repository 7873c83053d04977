"""The history as a Python caller sees it."""

from __future__ import annotations

from datetime import date, datetime
from typing import TYPE_CHECKING

from paee.core.errors import InputError
from paee.history import correcting, merging, tables, workouts
from paee.history.correcting import CorrectionResult
from paee.history.merging import Contents, Merged
from paee.history.reader import Reader
from paee.history.serials import whole_serial
from paee.history.unit_log import UnitInfo, UnitLog, check_same_kind, new_log, put_params
from paee.history.workouts import WorkoutResult

if TYPE_CHECKING:
    import pyarrow as pa

__all__ = ["History", "UnitInfo", "UnitLog"]

_YEARS = range(2, 9998)  # leaves room for a margin of some days


class History(Reader):
    """What units have synced to this computer: `History()`, or `History("other.sqlite")`.

    Results are in kcal and seconds, with the corrections applied. `unit` is a serial number, and
    `first` and `last` are days, as dates or ISO 8601 text. `warnings` says what was left out.
    """

    def __repr__(self) -> str:
        if self._is_closed:
            return f"<History {self.path}: closed>"
        count = self.value("SELECT count(*) FROM segments")
        return (
            f"<History {self.path}: {count:,} segments of {', '.join(self.units()) or 'no unit'}>"
        )

    def segments(
        self,
        unit: str | None = None,
        first: date | str | None = None,
        last: date | str | None = None,
    ) -> pa.Table:
        """Return an Arrow table with the rows of `paee export --by segment`."""
        return tables.to_arrow(self._table("segment", unit, first, last))

    def minutes(
        self,
        unit: str | None = None,
        first: date | str | None = None,
        last: date | str | None = None,
    ) -> pa.Table:
        """Return an Arrow table with the rows of `paee export --by minute`."""
        return tables.to_arrow(self._table("minute", unit, first, last))

    def days(
        self,
        unit: str | None = None,
        first: date | str | None = None,
        last: date | str | None = None,
    ) -> pa.Table:
        """Return an Arrow table with the rows of `paee export --by day`."""
        return tables.to_arrow(self._table("day", unit, first, last))

    def workouts(
        self,
        unit: str | None = None,
        first: date | str | None = None,
        last: date | str | None = None,
    ) -> list[WorkoutResult]:
        """Return the workouts, the oldest first."""
        return workouts.workouts(self, *self._selection(unit, first, last))

    def workout(self, workout_id: str, unit: str | None = None) -> WorkoutResult:
        return workouts.workout(self, workout_id.strip().lower(), unit)

    def corrections(self) -> list[CorrectionResult]:
        """Return every correction, the oldest first."""
        made = sorted(self.stored_corrections(), key=lambda each: (each.made_s, each.id))
        return [correcting.describe(self, each) for each in made]

    def relabel(
        self, start: datetime | str, end: datetime | str, activity: str, unit: str | None = None
    ) -> CorrectionResult:
        """Give a stretch another activity. A time without a zone is the wearer's local time."""
        stretch = correcting.find_stretch(self, unit, _time(start), _time(end))
        return correcting.relabel(self, stretch, activity)

    def move(
        self,
        start: datetime | str,
        end: datetime | str,
        move_to: datetime | str = "auto",
        unit: str | None = None,
    ) -> CorrectionResult:
        """Move a stretch, so that `start` becomes `move_to`, or so that it joins its neighbours."""
        to = None if str(move_to).strip().lower() == "auto" else _time(move_to)
        stretch = correcting.find_stretch(self, unit, _time(start), _time(end))
        return correcting.move(self, stretch, to)

    def undo(self, correction_id: str | None = None, unit: str | None = None) -> CorrectionResult:
        """Take back a correction, by default the last one."""
        return correcting.undo(self, unit, correction_id)

    def contents(self) -> Contents:
        """Return all that the history holds, for another one's `merge`."""
        return merging.contents(self)

    def merge(self, source: Contents) -> Merged:
        """Add what this history lacks, in one transaction."""
        return merging.merge(self, source)

    def log(self, info: UnitInfo) -> UnitLog:
        """Return the log to add this unit's segments to. A reset or erased unit gets a new one."""
        with self.writing():
            check_same_kind(self, info.serial)
            whole_serial(self, info.serial, info.log_id)  # a phone may have known only its end
            known = self.query(
                "SELECT id, (SELECT coalesce(max(seq), 0) FROM segments WHERE log = id) "
                "FROM logs WHERE serial = ? AND log_id = ? ORDER BY id DESC",
                *(info.serial, info.log_id),
            )
            # A log that has shrunk was put back from a copy, and will use its numbers again.
            is_known = known and known[0][1] < info.next_seq
            key = known[0][0] if is_known else new_log(self, info.serial, info.log_id)
            if info.params:
                put_params(self, info.params)
            unit_log = UnitLog(self, key, info)  # it reads the earlier wearer
            self.query(
                "UPDATE logs SET placement = coalesce(?, placement), "
                "profile = coalesce(?, profile), settings = coalesce(?, settings) WHERE id = ?",
                info.placement,
                info.profile.encode() if info.profile else None,
                info.settings.encode() if info.settings else None,
                key,
            )
        return unit_log

    def _table(
        self, by: str, unit: str | None, first: date | str | None, last: date | str | None
    ) -> tables.Table:
        selection = self._selection(unit, first, last)
        kept_days = self.kept_days(*selection) if by == "day" else ()
        return tables.table(by, self.iter_entries(*selection), kept_days)

    def _selection(
        self, unit: str | None, first: date | str | None, last: date | str | None
    ) -> tuple[str | None, date | None, date | None]:
        if not self.logs():
            raise InputError(f"the history {self.path} is empty. Check `path`, or run `paee sync`.")
        if unit is not None:
            self.check_unit(unit)
        return unit, _time(first).date() if first else None, _time(last).date() if last else None


def _time(value: date | str) -> datetime:
    try:
        when = datetime.fromisoformat(str(value).strip().upper())
    except ValueError:
        when = None
    if when is None or when.year not in _YEARS:
        raise InputError(f"{str(value)!r} is not a time. Write it like 2026-01-31T14:30.")
    return when
