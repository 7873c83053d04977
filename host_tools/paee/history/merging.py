"""Merges another history, or a phone's backup, into this one. Twice is the same as once."""

from binascii import crc32
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from paee.history.reader import Reader
from paee.history.serials import whole_serial
from paee.history.unit_log import check_same_kind, new_log, put_params, put_segment, put_totals
from paee.portable.corrections import Correction, merged
from paee.portable.entry import StoredSegment
from paee_device.records.day import DayTotals
from paee_device.records.segment import Segment
from paee_device.records.settings import Settings


@dataclass
class LogContents:
    """What one log of one unit holds. The entries are as logged, without corrections."""

    serial: str
    log_id: int
    entries: Iterable[StoredSegment]
    days: Sequence[tuple[DayTotals, Sequence[str]]] = ()  # names in the order of the ids
    settings: Settings | None = None


@dataclass
class Contents:
    logs: Iterable[LogContents]
    corrections: Sequence[Correction] = ()


@dataclass
class Merged:
    """Counts what was new."""

    segments: int = 0
    days: int = 0
    corrections: int = 0  # made, or undone


def contents(history: Reader) -> Contents:
    logs = [
        LogContents(
            serial,
            log_id,
            history.logged_entries(key),
            history.daily_totals(key),
            history.settings(serial),
        )
        for key, serial, log_id in history.logs()
    ]
    return Contents(logs, history.stored_corrections())


def merge(history: Reader, source: Contents) -> Merged:
    new = Merged()
    with history.writing():
        logs = list(source.logs)
        pairs = [(log.serial, whole_serial(history, log.serial, log.log_id)) for log in logs]
        whole = {serial: known for serial, known in pairs if serial != known}
        for log in logs:
            log.serial = whole.get(log.serial, log.serial)
            check_same_kind(history, log.serial)
            entries = list(log.entries)
            key = _key_for(history, log, entries)
            new.segments += _merge_segments(history, key, entries)
            new.days += _merge_days(history, key, log.days)
            history.query(
                "UPDATE logs SET settings = coalesce(settings, ?) WHERE id = ?",
                *(log.settings.encode() if log.settings else None, key),
            )
        held = {each.id: each for each in history.stored_corrections()}
        for correction in source.corrections:
            correction.unit = whole.get(correction.unit, correction.unit)
            if merged(held.get(correction.id), correction) is correction:
                put_correction(history, correction)
                held[correction.id] = correction
                new.corrections += 1
    return new


def put_correction(history: Reader, correction: Correction) -> None:
    record = correction.encode()
    row = (correction.id, record, crc32(record.encode()))
    history.query("INSERT OR REPLACE INTO corrections VALUES (?, ?, ?)", *row)


def _key_for(history: Reader, log: LogContents, entries: Sequence[StoredSegment]) -> int:
    """A log that was put back from a copy has used its numbers twice, and so has several keys."""
    incoming = {entry.segment.seq: _identity(entry.segment) for entry in entries}
    for key, _, log_id in reversed(history.logs(log.serial)):
        if log_id == log.log_id and all(
            incoming[held.segment.seq] == _identity(held.segment)
            for held in history.logged_entries(key)
            if held.segment.seq in incoming
        ):
            return key
    return new_log(history, log.serial, log.log_id)


def _identity(segment: Segment) -> tuple[int, ...]:
    """Return the fields that do not change when a segment gets its date."""
    return segment.duration_ms, segment.activity, segment.ac_mgs, segment.paee_cal


def _merge_segments(history: Reader, key: int, entries: Sequence[StoredSegment]) -> int:
    is_dated = {held.segment.seq: held.is_dated for held in history.logged_entries(key)}
    count_before = len(is_dated)
    for params in {entry.params.id: entry.params for entry in entries if entry.params}.values():
        put_params(history, params)
    for entry in entries:
        seq = entry.segment.seq
        if seq not in is_dated or (entry.is_dated and not is_dated[seq]):
            put_segment(history, key, entry.segment, entry.activity, entry.placement, entry.profile)
            is_dated[seq] = entry.is_dated
    return len(is_dated) - count_before


def _merge_days(history: Reader, key: int, days: Sequence[tuple[DayTotals, Sequence[str]]]) -> int:
    last_seqs = {totals.day: totals.last_seq for totals, _ in history.daily_totals(key)}
    later = [day for day in days if day[0].last_seq > last_seqs.get(day[0].day, -1)]
    for totals, names in later:
        put_totals(history, key, totals, names)
    return len(later)
