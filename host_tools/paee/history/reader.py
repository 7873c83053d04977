"""Reads segments, daily totals and corrections. What fails its checksum is left out and counted."""

import json
import logging
import os
from binascii import crc32
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from functools import cache
from typing import Any, TypeVar

from paee.core.errors import InputError
from paee.history import schema
from paee.history.database import Database
from paee.history.entries import Entry, KeptDay, date_of, day_of
from paee.parameters import shipped_parameters
from paee.portable import corrections
from paee.portable.corrections import Correction
from paee.portable.sums import beyond_segments
from paee_device.records.day import DayTotals
from paee_device.records.envelope import NewerVersionError
from paee_device.records.params import PLACEMENTS, ParameterSet
from paee_device.records.profile import Profile
from paee_device.records.segment import Segment
from paee_device.records.settings import Settings

log = logging.getLogger(__name__)

_T = TypeVar("_T")

_IN_DAYS = "(?2 IS NULL OR day >= ?2) AND (?3 IS NULL OR day <= ?3)"
shipped_set = cache(shipped_parameters)


class Reader(Database):
    def __init__(self, path: str | os.PathLike[str] | None = None, *, create: bool = True) -> None:
        super().__init__(path, create=create)
        self.damaged_records: set[tuple[object, ...]] = set()  # those met so far

    @property
    def warnings(self) -> list[str]:
        """Sentences about what has been left out of the results so far."""
        count = len(self.damaged_records)
        message = (
            f"{count:,} damaged record{'s were' if count > 1 else ' was'} left out of {self.path}. "
            "Run `paee repair`, and then `paee sync` to fetch what the unit still has."
        )
        return [message] if count else []

    def units(self) -> list[str]:
        """Return the serial numbers, starting with the unit that was worn last."""
        tomorrow = date.today() + timedelta(days=1)
        last_worn: dict[str, tuple[bool, date, int]] = {}
        for key, serial, _ in self.logs():
            last = self._rows(key, "AND day NOT NULL ORDER BY seq DESC LIMIT 1")
            days = [each.date for each in self._corrected(self._entries(key, last)) if each.date]
            day = days[-1] if days else date.min
            rank = (date.min < day <= tomorrow, day, key)  # a date in the future is a wrong one
            last_worn[serial] = max(rank, last_worn.get(serial, rank))
        return sorted(last_worn, key=last_worn.__getitem__, reverse=True)

    def check_unit(self, serial: str) -> None:
        if not self.logs(serial):
            units = self.units()
            fix = f"It has {', '.join(units)}" if units else "Run `paee sync` first"
            raise InputError(f"the history {self.path} has no unit {serial}. {fix}.")

    def logs(self, serial: str | None = None) -> list[tuple[int, str, int]]:
        """Return the key, the serial number and the id of each log."""
        return self.query(
            "SELECT id, serial, log_id FROM logs WHERE ?1 IS NULL OR serial = ?1 "
            "ORDER BY serial, id",
            serial,
        )

    def settings(self, serial: str) -> Settings:
        """Return the unit's settings as they were at the last sync."""
        record = self.value(
            "SELECT settings FROM logs WHERE serial = ? AND settings NOT NULL ORDER BY id DESC",
            serial,
        )
        return self.decoded(Settings.decode, record) or Settings()

    def entries(
        self, serial: str | None = None, first: date | None = None, last: date | None = None
    ) -> list[Entry]:
        """Return the corrected segments, by unit and in the order logged.

        With a date given, undated segments are left out.
        """
        return list(self.iter_entries(serial, first, last))

    def iter_entries(
        self, serial: str | None = None, first: date | None = None, last: date | None = None
    ) -> Iterator[Entry]:
        """As `entries`, but one at a time, so that years of them need no memory."""
        has_moves = any(
            not each.activity for each in corrections.in_force(self.stored_corrections())
        )
        stored_days = (None, None) if has_moves else (first, last)
        for key, _, _ in self.logs(serial):
            entries = self._corrected(self.logged_entries(key, *stored_days))
            if first or last:
                days = (first or date.min, last or date.max)
                entries = (
                    each for each in entries if each.date and days[0] <= each.date <= days[1]
                )
            yield from entries

    def logged_entries(
        self, key: int, first: date | None = None, last: date | None = None
    ) -> Iterator[Entry]:
        """Yield one log's segments as the unit logged them, without corrections."""
        rows = self._rows(key, f"AND {_IN_DAYS} ORDER BY seq", *_day_numbers(first, last))
        return self._entries(key, rows)

    def kept_days(
        self, serial: str | None = None, first: date | None = None, last: date | None = None
    ) -> list[KeptDay]:
        """Return what the units' daily totals hold beyond the segments."""
        kept = []
        for key, unit, _ in self.logs(serial):
            for totals, names in self.daily_totals(key, first, last):
                held = self._rows(key, "AND seq BETWEEN ? AND ?", totals.first_seq, totals.last_seq)
                segments = (segment for _, segment in held)
                steps, rows = beyond_segments(totals, names, segments)
                if rows:
                    kept.append(KeptDay(unit, date_of(totals.day), steps, rows))
        return sorted(kept, key=lambda day: (day.unit, day.date))

    def daily_totals(
        self, key: int, first: date | None = None, last: date | None = None
    ) -> list[tuple[DayTotals, list[str]]]:
        """Return one log's daily totals, each with the names of its activities."""
        sql = f"SELECT record, names FROM days WHERE log = ?1 AND {_IN_DAYS} ORDER BY day"
        rows = self.query(sql, key, *_day_numbers(first, last))
        return [day for row in rows if (day := self.decoded(decode_totals, row))]

    def stored_corrections(self) -> list[Correction]:
        """Return every correction, those that were undone too."""
        rows = self.query("SELECT record, checksum FROM corrections")
        return [each for row in rows if (each := self.decoded(decode_correction, row))]

    def parameter_sets(self) -> dict[int, ParameterSet]:
        rows = self.query("SELECT record FROM parameter_sets WHERE record NOT NULL")
        sets = (self.decoded(ParameterSet.decode, record) for (record,) in rows)
        return {params.id: params for params in sets if params}

    def latest_wearers(self, key: int) -> list[Profile]:
        """Return the wearer of a log's last segment, and the one that its unit last had."""
        last = self._entries(key, self._rows(key, "ORDER BY seq DESC LIMIT 1"))
        own = self.decoded(Profile.decode, self.value("SELECT profile FROM logs WHERE id = ?", key))
        return list(filter(None, [*(entry.profile for entry in last), own]))

    def utc_offset_min(self, serial: str, log_id: int, seq: int) -> int:
        """Return the wearer's offset from UTC during a segment, or 0 if it is not held."""
        for key in [key for key, _, own_id in self.logs(serial) if own_id == log_id]:
            for _, segment in self._rows(key, "AND seq = ?", seq):
                return segment.utc_offset_min
        return 0

    def labels_by_set(self, key: int) -> dict[int, tuple[str | None, dict[int, str]]]:
        """Return the placement and the names that a log's segments have, by parameter set id."""
        labels: dict[int, tuple[str | None, dict[int, str]]] = {}
        for entry in self.logged_entries(key):
            _, names = labels.setdefault(entry.segment.params_id, (entry.placement, {}))
            names.setdefault(entry.segment.activity, entry.activity)
        return labels

    def decoded(self, decode: Callable[[Any], _T], record: Any) -> _T | None:
        """Decode a record. A missing one is None, and so is a damaged one, which is counted."""
        try:
            return None if record is None else decode(record)
        except NewerVersionError as error:
            raise InputError(f"{self.path}: {error}. Upgrade paee.") from error
        except (ValueError, TypeError) as error:
            self._leave_out((record,), error)
            return None

    def _corrected(self, entries: Iterator[Entry]) -> Iterator[Entry]:
        made = corrections.in_force(self.stored_corrections())
        return corrections.apply(entries, made, shipped_set) if made else entries

    def _rows(self, key: int, condition: str, *values: object) -> Iterator[tuple[Any, Segment]]:
        """Yield the sound rows of a log, each with its segment."""
        check = schema.possible_segment if self._is_old else schema.checked_segment
        for row in self.stream(f"SELECT * FROM segments WHERE log = ?1 {condition}", key, *values):
            if segment := check(row):
                yield row, segment
            else:
                self._leave_out(row[:2], "it fails its check")

    def _entries(self, key: int, rows: Iterator[tuple[Any, Segment]]) -> Iterator[Entry]:
        ((unit, log_id, last_placement, last_profile),) = self.query(
            "SELECT serial, log_id, placement, profile FROM logs WHERE id = ?", key
        )
        records = {None: last_profile} | dict(self.query("SELECT id, record FROM profiles"))
        wearer = cache(lambda profile_id: self.decoded(Profile.decode, records.get(profile_id)))
        sets = self.parameter_sets()
        names = cache(lambda params_id, activity: sets[params_id].activity_name(activity))
        for row, segment in rows:
            activity, placement, profile_id = row[3:6]
            if params := sets.get(segment.params_id):
                activity = names(segment.params_id, segment.activity)
                placement = PLACEMENTS[params.placement]
            elif not segment.params_id:
                placement = placement or last_placement
            yield Entry(unit, log_id, segment, activity, placement, wearer(profile_id), params)

    def _leave_out(self, record: tuple[object, ...], cause: object) -> None:
        if record not in self.damaged_records:
            log.info("%s: left out the record %r: %s", self.path, record, cause)
            self.damaged_records.add(record)


def decode_totals(row: tuple[bytes, str]) -> tuple[DayTotals, list[str]]:
    totals, names = DayTotals.decode(row[0]), json.loads(row[1])
    if len(names) != len(totals.rows) or not all(isinstance(name, str) for name in names):
        raise ValueError("the names do not fit the totals")
    return totals, names


def decode_correction(row: tuple[str, int]) -> Correction:
    if crc32(str(row[0]).encode()) != row[1]:
        raise ValueError("its checksum does not match")
    return Correction.decode(row[0])


def _day_numbers(first: date | None, last: date | None) -> tuple[int | None, int | None]:
    return day_of(first) if first else None, day_of(last) if last else None
