"""Putting segments into the history, once each, and getting them out."""

import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any, Self

from paee.core.errors import InputError
from paee.history import database
from paee.history.entries import Entry, KeptDay, date_of, day_of
from paee_device.records.activities import built_in_name
from paee_device.records.day import DayTotals
from paee_device.records.envelope import RecordError
from paee_device.records.profile import Profile
from paee_device.records.segment import FLAG_CLOCK_UNSET, UNDATED, Segment
from paee_device.records.settings import Settings


@dataclass(frozen=True)
class UnitInfo:
    """What a unit says of itself as a sync starts."""

    serial: str
    log_id: int
    next_seq: int
    placement: str | None = None
    activities: Mapping[int, str] = field(default_factory=dict)  # names, by id
    profile: Profile | None = None
    settings: Settings | None = None

    def activity_name(self, activity: int) -> str:
        return self.activities.get(activity) or built_in_name(activity)


class History:
    def __init__(self, path: Path | None = None, *, create: bool = True) -> None:
        self.path = path or database.default_path()
        self._database = database.connect(self.path, create=create)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._database.close()

    def log(self, info: UnitInfo) -> "UnitLog":
        """Return the log to add this unit's segments to. A reset or erased unit gets a new one."""
        profile = info.profile.encode() if info.profile else None
        settings = info.settings.encode() if info.settings else None
        with self.writing():
            known = self.query(
                "SELECT id, (SELECT coalesce(max(seq), 0) FROM segments WHERE log = id) "
                "FROM logs WHERE serial = ? AND log_id = ? ORDER BY id DESC",
                info.serial,
                info.log_id,
            )
            # A log that has shrunk was put back from a copy, and will use its numbers again.
            if known and known[0][1] < info.next_seq:
                key = known[0][0]
            else:
                self.query(
                    "INSERT INTO logs (serial, log_id) VALUES (?, ?)", info.serial, info.log_id
                )
                key = self.value("SELECT last_insert_rowid()")
            self.query(
                "UPDATE logs SET placement = coalesce(?, placement), "
                "profile = coalesce(?, profile), settings = coalesce(?, settings) WHERE id = ?",
                *(info.placement, profile, settings, key),
            )
            if profile:
                self.query("INSERT OR IGNORE INTO profiles (record) VALUES (?)", profile)
        return UnitLog(self, key, info)

    def units(self) -> list[str]:
        """Return the serial numbers, starting with the unit that has the latest segment."""
        rows = self.query(
            "SELECT serial FROM logs LEFT JOIN segments ON log = id "
            "GROUP BY serial ORDER BY max(day) DESC, max(id) DESC"
        )
        return [serial for (serial,) in rows]

    def check_unit(self, serial: str) -> None:
        units = self.units()
        if serial not in units:
            fix = f"It has {', '.join(units)}" if units else "Run `paee sync` first"
            raise InputError(f"the history {self.path} has no unit {serial}. {fix}.")

    def settings(self, serial: str) -> Settings:
        """Return the unit's settings as they were at the last sync."""
        record = self.value(
            "SELECT settings FROM logs WHERE serial = ? AND settings NOT NULL ORDER BY id DESC",
            serial,
        )
        with self._decoding():
            return Settings.decode(record) if record else Settings()

    def entries(
        self, serial: str | None = None, first: date | None = None, last: date | None = None
    ) -> list[Entry]:
        """By unit, in the order logged. With a date given, undated segments are left out."""
        rows = self.query(
            "SELECT serial, log_id, segments.record, activity, "
            "coalesce(segments.placement, logs.placement), coalesce(profiles.record, logs.profile) "
            "FROM segments JOIN logs ON log = logs.id "
            "LEFT JOIN profiles ON segments.profile = profiles.id "
            f"WHERE {_SELECTED} ORDER BY serial, log, seq",
            *_selection(serial, first, last),
        )
        wearer = cache(lambda record: Profile.decode(record) if record else None)
        with self._decoding():
            return [
                Entry(unit, log_id, Segment().unpack_from(record), name, placement, wearer(profile))
                for unit, log_id, record, name, placement, profile in rows
            ]

    def kept_days(
        self, serial: str | None = None, first: date | None = None, last: date | None = None
    ) -> list[KeptDay]:
        """What the units' daily totals hold beyond the segments."""
        days = self.query(
            "SELECT serial, log, names, record FROM days JOIN logs ON log = id "
            f"WHERE {_SELECTED} ORDER BY serial, day",
            *_selection(serial, first, last),
        )
        with self._decoding():
            kept = [self._beyond_segments(*day) for day in days]
        return [day for day in kept if day.rows]

    def _beyond_segments(self, serial: str, log: int, names: str, record: bytes) -> KeptDay:
        totals = DayTotals.decode(record)
        held = DayTotals(totals.day)
        for (packed,) in self.query(
            "SELECT record FROM segments WHERE log = ? AND day = ? AND seq BETWEEN ? AND ?",
            *(log, totals.day, totals.first_seq, totals.last_seq),
        ):
            held.add(Segment().unpack_from(packed))
        rows = {}
        for name, activity in zip(json.loads(names), sorted(totals.rows), strict=True):
            duration_ms, paee_cal = totals.rows[activity]
            held_ms, held_cal = held.rows.get(activity, (0, 0))
            if duration_ms > held_ms:
                rows[name] = (duration_ms - held_ms, max(0, paee_cal - held_cal))
        return KeptDay(serial, date_of(totals.day), max(0, totals.steps - held.steps), rows)

    def query(self, sql: str, *values: object) -> list[Any]:
        with database.explained(self.path):
            return self._database.execute(sql, values).fetchall()

    def value(self, sql: str, *values: object) -> Any:
        rows = self.query(sql + " LIMIT 1", *values)
        return rows[0][0] if rows else None

    @contextmanager
    def writing(self) -> Iterator[None]:
        with database.transaction(self._database, self.path):
            yield

    @contextmanager
    def _decoding(self) -> Iterator[None]:
        try:
            yield
        except (RecordError, ValueError, TypeError) as error:
            raise database.damaged(self.path, error) from error


_SELECTED = (
    "(?1 IS NULL OR serial = ?1) AND (?2 IS NULL OR day >= ?2) AND (?3 IS NULL OR day <= ?3)"
)
_DATED_LATER = "SELECT 1 FROM segments WHERE log = ? AND seq > ? AND day NOT NULL"


def _selection(serial: str | None, first: date | None, last: date | None) -> tuple[object, ...]:
    return serial, first and day_of(first), last and day_of(last)


class UnitLog:
    """One unit's segments, from one reset to the next. Each call is one transaction."""

    def __init__(self, history: History, key: int, info: UnitInfo) -> None:
        self._history = history
        self._key = key
        self._info = info
        self._awaiting_dates: set[int] = set()

    @property
    def resume_seq(self) -> int:
        """Where a sync starts. Undated segments are fetched again, for their true times."""
        return int(self._history.value("SELECT resume_seq FROM logs WHERE id = ?", self._key))

    def add(self, segments: Iterable[Segment], next_seq: int | None = None) -> int:
        """Store closed segments, and return how many were new.

        With `next_seq`, the caller has by now given all that the unit has before that number.
        """
        history, info = self._history, self._info
        with history.writing():
            record = info.profile.encode() if info.profile else None
            profile = history.value("SELECT id FROM profiles WHERE record = ?", record)
            new = sum(self._put(segment, profile) for segment in segments)
            resume_seq = self.resume_seq if next_seq is None else next_seq
            history.query(
                "UPDATE logs SET resume_seq = ? WHERE id = ?",
                *(min([resume_seq, *self._awaiting_dates]), self._key),
            )
        return new

    def add_days(self, days: Iterable[DayTotals]) -> None:
        """Store the unit's daily totals, which stand in for segments that it no longer has."""
        with self._history.writing():
            for totals in days:
                if totals.rows and totals.day < UNDATED:
                    names = [self._info.activity_name(each) for each in sorted(totals.rows)]
                    self._history.query(
                        "INSERT OR REPLACE INTO days VALUES (?, ?, ?, ?)",
                        *(self._key, totals.day, json.dumps(names), totals.encode()),
                    )

    def _put(self, segment: Segment, profile: int | None) -> bool:
        history, place = self._history, (self._key, segment.seq)
        day = None if segment.flags & FLAG_CLOCK_UNSET else segment.day()
        held = history.query("SELECT day FROM segments WHERE log = ? AND seq = ?", *place)
        if not held:
            name = self._info.activity_name(segment.activity)
            history.query(
                "INSERT INTO segments VALUES (?, ?, ?, ?, ?, ?, ?)",
                *(*place, day, name, self._info.placement, profile, segment.pack()),
            )
        elif held[0][0] is None:
            history.query(
                "UPDATE segments SET day = ?, record = ? WHERE log = ? AND seq = ?",
                *(day, segment.pack(), *place),
            )
        # One that is still undated after the clock was set has lost its date for good.
        if day is None and not (held and history.value(_DATED_LATER, *place)):
            self._awaiting_dates.add(segment.seq)
        else:
            self._awaiting_dates.discard(segment.seq)
        return not held
