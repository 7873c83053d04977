"""Puts a unit's segments and daily totals into the history, once each."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from paee.core.errors import InputError
from paee.history import schema
from paee.history.database import Database
from paee.history.reader import Reader
from paee.portable.entry import wearer_of
from paee_device.records.activities import built_in_name
from paee_device.records.day import DayTotals
from paee_device.records.params import PLACEMENTS, ParameterSet
from paee_device.records.profile import Profile
from paee_device.records.segment import UNDATED, Segment
from paee_device.records.settings import Settings

_DATED_LATER = "SELECT 1 FROM segments WHERE log = ? AND seq > ? AND day NOT NULL"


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
    params: ParameterSet | None = None  # the set that `placement` and `activities` come from

    def activity_name(self, activity: int) -> str:
        return self.activities.get(activity) or built_in_name(activity)


def is_simulated(serial: str) -> bool:
    return serial.startswith("SIM-")


def check_same_kind(history: Database, serial: str) -> None:
    """Refuse to put a simulator's made-up data and a real unit's into one file."""
    serials = [each for (each,) in history.query("SELECT DISTINCT serial FROM logs")]
    if is_simulated(serial) and not all(map(is_simulated, serials)):
        raise InputError(
            f"{history.path} holds a real unit's data, and {serial} is simulated. "
            "Give `history` another file."
        )
    if not is_simulated(serial) and serials and all(map(is_simulated, serials)):
        raise InputError(
            f"{history.path} holds a simulator's made-up data, and {serial} is a real unit. "
            "Move that file away, or give `history` another one."
        )


def new_log(history: Database, serial: str, log_id: int) -> int:
    """Add a log, and return its key."""
    history.query("INSERT INTO logs (serial, log_id) VALUES (?, ?)", serial, log_id)
    return int(history.value("SELECT last_insert_rowid()"))


def put_params(history: Database, params: ParameterSet) -> None:
    history.query("INSERT OR REPLACE INTO parameter_sets VALUES (?, ?)", params.id, params.encode())


def put_totals(history: Database, key: int, totals: DayTotals, names: Sequence[str]) -> None:
    row = (key, totals.day, json.dumps(list(names)), totals.encode())
    history.query("INSERT OR REPLACE INTO days VALUES (?, ?, ?, ?)", *row)


def put_segment(
    history: Database,
    key: int,
    segment: Segment,
    activity: str,
    placement: str | None,
    profile: Profile | None,
) -> None:
    profile_id = None
    if profile:
        record = profile.encode()
        history.query("INSERT OR IGNORE INTO profiles (record) VALUES (?)", record)
        profile_id = history.value("SELECT id FROM profiles WHERE record = ?", record)
    day = schema.day_column(segment)
    row = (key, segment.seq, day, activity, placement, profile_id, segment.pack())
    history.query(
        "INSERT OR REPLACE INTO segments VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
        *(*row, schema.checksum(row)),
    )


class UnitLog:
    """One unit's segments, from one reset to the next. Each call is one transaction."""

    def __init__(self, history: Reader, key: int, info: UnitInfo) -> None:
        self._history = history
        self._key = key
        self._info = info
        self._awaiting_dates: set[int] = set()
        self._sets = history.parameter_sets()
        self._earlier_wearers = history.latest_wearers(key)
        self._earlier_labels: dict[int, tuple[str | None, dict[int, str]]] | None = None

    @property
    def resume_seq(self) -> int:
        """Where a sync starts. Undated segments are fetched again, for their true times."""
        return int(self._history.value("SELECT resume_seq FROM logs WHERE id = ?", self._key))

    @property
    def totals_seq(self) -> int:
        """The daily totals have been fetched for whatever the unit dropped before this number."""
        return int(self._history.value("SELECT totals_seq FROM logs WHERE id = ?", self._key))

    @property
    def first_seq(self) -> int | None:
        sql = "SELECT seq FROM segments WHERE log = ? ORDER BY seq"
        return self._history.value(sql, self._key)

    def count_missing(self, from_seq: int, to_seq: int) -> int:
        """Count the numbers from one up to the other that the history has no segment for."""
        sql = "SELECT count(*) FROM segments WHERE log = ? AND seq >= ? AND seq < ?"
        held = self._history.value(sql, self._key, from_seq, to_seq)
        return int(max(0, to_seq - from_seq - held))

    def missing_params_ids(self) -> list[int]:
        """Return the ids of the sets that segments name, and that are still to be fetched."""
        rows = self._history.query("SELECT id FROM parameter_sets WHERE record IS NULL")
        return [params_id for (params_id,) in rows]

    def add_params(self, params: ParameterSet) -> None:
        with self._history.writing():
            put_params(self._history, params)
        self._sets[params.id] = params

    def add(self, segments: Iterable[Segment], next_seq: int | None = None) -> int:
        """Store closed segments, and return how many were new.

        With `next_seq`, the caller has by now given all that the unit has before that number.
        """
        with self._history.writing():
            new = sum(map(self._put, segments))
            resume_seq = self.resume_seq if next_seq is None else next_seq
            self._history.query(
                "UPDATE logs SET resume_seq = ? WHERE id = ?",
                *(min([resume_seq, *self._awaiting_dates]), self._key),
            )
        return new

    def add_days(self, days: Iterable[DayTotals], totals_seq: int = 0) -> None:
        """Store the unit's daily totals, which stand in for segments that it no longer has."""
        with self._history.writing():
            for totals in days:
                if totals.rows and totals.day < UNDATED:
                    put_totals(self._history, self._key, totals, self._names_in(totals))
            self._history.query(
                "UPDATE logs SET totals_seq = max(totals_seq, ?) WHERE id = ?",
                *(totals_seq, self._key),
            )

    def _names_in(self, totals: DayTotals) -> list[str]:
        """Totals do not say which set they were counted under, so the next segment's is used."""
        record = self._history.value(
            "SELECT record FROM segments WHERE log = ? AND seq >= ? ORDER BY seq",
            *(self._key, totals.first_seq),
        )
        params_id = Segment().unpack_from(record).params_id if record else 0
        return [self._label(params_id, activity)[0] for activity in sorted(totals.rows)]

    def _put(self, segment: Segment) -> bool:
        history, place = self._history, (self._key, segment.seq)
        held = history.query("SELECT * FROM segments WHERE log = ? AND seq = ?", *place)
        if not held or held[0][7] != schema.checksum(held[0]):
            label = self._label(segment.params_id, segment.activity)
            put_segment(history, self._key, segment, *label, self._wearer(segment))
        elif held[0][2] is None:
            row = (*place, schema.day_column(segment), *held[0][3:6], segment.pack())
            history.query(
                "UPDATE segments SET day = ?, record = ?, checksum = ? WHERE log = ? AND seq = ?",
                *(row[2], row[6], schema.checksum(row), *place),
            )
        # One that is still undated after the clock was set has lost its date for good.
        is_undated = schema.day_column(segment) is None
        if is_undated and not (held and history.value(_DATED_LATER, *place)):
            self._awaiting_dates.add(segment.seq)
        else:
            self._awaiting_dates.discard(segment.seq)
        return not held

    def _wearer(self, segment: Segment) -> Profile | None:
        info = self._info
        if not info.profile:
            return segment.wearer()
        params = self._sets.get(segment.params_id)
        wearer = wearer_of(segment, params, [*self._earlier_wearers, info.profile])
        if wearer is info.profile and segment.paee_cal:
            self._earlier_wearers = []  # the change of wearer has been passed
        return wearer

    def _label(self, params_id: int, activity: int) -> tuple[str, str | None]:
        """Return the activity's name and the placement, under the set that it was measured with."""
        info = self._info
        if not params_id or not info.params or params_id == info.params.id:
            return info.activity_name(activity), info.placement
        self._history.query("INSERT OR IGNORE INTO parameter_sets (id) VALUES (?)", params_id)
        if params := self._sets.get(params_id):
            return params.activity_name(activity), PLACEMENTS[params.placement]
        # A released unit does not keep a replaced set, but earlier segments may show its names.
        if self._earlier_labels is None:
            self._earlier_labels = self._history.labels_by_set(self._key)
        placement, names = self._earlier_labels.get(params_id, (None, {}))
        return names.get(activity) or built_in_name(activity), placement
