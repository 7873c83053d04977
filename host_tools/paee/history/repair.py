"""Builds a new history from all that can still be read of a damaged one."""

import itertools
import logging
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from paee.core.errors import InputError
from paee.history import pages, schema
from paee.history.database import DamagedHistoryError
from paee.history.merging import put_correction
from paee.history.reader import Reader, decode_correction, decode_totals
from paee.history.unit_log import put_params, put_totals
from paee.portable.corrections import merged
from paee_device.records.params import ParameterSet
from paee_device.records.profile import Profile
from paee_device.records.settings import Settings

log = logging.getLogger(__name__)


@dataclass
class Repaired:
    """Counts what was saved."""

    segments: int
    days: int
    corrections: int
    missing_segments: int  # gaps in the numbers; some may never have been synced
    original: Path  # where the damaged file is now


def repair(path: Path) -> Repaired | None:
    """Repair the history, and keep the damaged file beside it. Return None if it is sound."""
    if _is_sound(path):
        return None
    names = (f"{path.name}.damaged{number or ''}" for number in itertools.count())
    original = next(each for each in map(path.with_name, names) if not each.exists())
    scratch = path.resolve().with_name(f".{path.name}.repairing")
    scratch.unlink(missing_ok=True)
    try:
        with Reader(scratch) as new, new.writing():
            _Rescue(new).take_all(path.read_bytes())
            tables = ("segments", "days", "corrections")
            counts = [new.value(f"SELECT count(*) FROM {table}") for table in tables]
            gaps = new.query("SELECT max(seq) - min(seq) + 1 - count(*) FROM segments GROUP BY log")
        if not any(counts):
            raise InputError(
                f"nothing of a history can be read in {path}. Check the name, or move the file "
                "away, and `paee sync` will fetch what the unit still has."
            )
        shutil.copy2(path, original)
        shutil.copymode(path, scratch)
        scratch.replace(path.resolve())
    finally:
        scratch.unlink(missing_ok=True)
    return Repaired(counts[0], counts[1], counts[2], sum(gap for (gap,) in gaps), original)


def _is_sound(path: Path) -> bool:
    try:
        with Reader(path, create=False) as history:
            history.stored_corrections()
            for key, serial, _ in history.logs():
                history.settings(serial)
                history.daily_totals(key)
                for _ in history.logged_entries(key):
                    pass
            held = history.value("SELECT count(*) FROM segments JOIN logs ON log = id")
            is_whole = held == history.value("SELECT count(*) FROM main.segments NOT INDEXED")
            return is_whole and not history.damaged_records
    except DamagedHistoryError as error:
        log.info("%s", error)
        return False


class _Rescue:
    """Tells the rows apart by their shape, since the pages that name their tables may be lost."""

    def __init__(self, new: Reader) -> None:
        self._new = new
        self._corrections: dict[str, Any] = {}
        self._last_seqs: dict[tuple[int, int], int] = {}

    def take_all(self, data: bytes) -> None:
        for rowid, values in pages.rows(data):
            self._take(rowid, values)
        for correction in self._corrections.values():
            put_correction(self._new, correction)
        self._new.query(
            "INSERT OR IGNORE INTO logs (id, serial, log_id) SELECT log, 'recovered-' || log, 0 "
            "FROM (SELECT log FROM segments UNION SELECT log FROM days)"
        )

    def _take(self, rowid: int | None, values: list[Any]) -> None:
        """Every log starts again at resume_seq 0, so the next sync fetches all that is left."""
        query = self._new.query
        match rowid, values:
            case None, [int(), int(), _, str(), _, _, bytes(), *rest] if len(rest) <= 1:
                self._take_segment(tuple(values[:7]), rest)
            case None, [int(key), int(), str(names), bytes(record)]:
                day = self._new.decoded(decode_totals, (record, names))
                if day and day[0].last_seq > self._last_seqs.get((key, day[0].day), -1):
                    self._last_seqs[key, day[0].day] = day[0].last_seq
                    put_totals(self._new, key, *day)
            case None, [str(serial), int(log_id), int(key)]:
                sql = "INSERT OR IGNORE INTO logs (id, serial, log_id) VALUES (?, ?, ?)"
                query(sql, key, serial, log_id)
            case int(), [None, str(serial), int(log_id), int(), placement, profile, settings, *_]:
                query(
                    "INSERT OR REPLACE INTO logs VALUES (?, ?, ?, 0, ?, ?, ?, 0)",
                    *(rowid, serial, log_id, placement),
                    self._if_sound(Profile.decode, profile),
                    self._if_sound(Settings.decode, settings),
                )
            case (int(key), [None, bytes(record)]) | (None, [bytes(record), int(key)]):
                if self._if_sound(Profile.decode, record):
                    query("INSERT OR IGNORE INTO profiles VALUES (?, ?)", key, record)
                elif params := self._new.decoded(ParameterSet.decode, record):
                    put_params(self._new, params)
            case int(), [str(), str(record), int(checksum)]:
                if found := self._new.decoded(decode_correction, (record, checksum)):
                    self._corrections[found.id] = merged(self._corrections.get(found.id), found)

    def _take_segment(self, row: tuple[Any, ...], stored_checksum: list[Any]) -> None:
        checksum = stored_checksum[0] if stored_checksum else schema.first_checksum(*row)
        if checksum == schema.checksum(row):
            # A page that is no longer in use may hold a segment from before it had its date.
            conflict = "IGNORE" if row[2] is None else "REPLACE"
            sql = f"INSERT OR {conflict} INTO segments VALUES (?, ?, ?, ?, ?, ?, ?, ?)"
            self._new.query(sql, *row, checksum)

    def _if_sound(self, decode: Callable[[bytes], object], record: Any) -> bytes | None:
        return record if self._new.decoded(decode, record) else None
