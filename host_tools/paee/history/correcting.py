"""Makes corrections from the times and names that a user gives, and describes them."""

import secrets
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from typing import Any

from paee.core.errors import InputError
from paee.history.entries import Entry, local_time, ms_of
from paee.history.merging import put_correction
from paee.history.reader import Reader, shipped_set
from paee.portable import corrections
from paee.portable.corrections import Correction
from paee_device.records.activities import NAMES, NOT_WORN
from paee_device.records.envelope import RecordError

_MARGIN = timedelta(days=2)  # covers any zone and any start of the day
_OVERLAP_MS = 60_000  # less than this is the drift of a clock


@dataclass
class CorrectionResult:
    """A correction as a person reads it. Its times are those from before it was made."""

    id: str
    unit: str
    start: datetime
    end: datetime
    duration_s: float
    activity: str | None  # None for a move
    moved_s: int | None  # from the time that the unit logged
    is_undone: bool
    warnings: list[str] = field(default_factory=list)

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"start": self.start.isoformat(), "end": self.end.isoformat()}


@dataclass
class Stretch:
    """The corrected segments that one unit shows between two times."""

    entries: list[Entry]
    from_ms: int
    to_ms: int


def describe(history: Reader, correction: Correction) -> CorrectionResult:
    spans = correction.spans
    shift_ms = [span.moved_s * 1000 if correction.activity else 0 for span in spans]
    offset_min = history.utc_offset_min(correction.unit, spans[0].log_id, spans[0].first_seq)
    return CorrectionResult(
        correction.id,
        correction.unit,
        local_time(min(s.from_ms + ms for s, ms in zip(spans, shift_ms, strict=True)), offset_min),
        local_time(max(s.to_ms + ms for s, ms in zip(spans, shift_ms, strict=True)), offset_min),
        sum(span.to_ms - span.from_ms for span in spans) / 1000,
        correction.activity,
        None if correction.activity else spans[0].moved_s,
        correction.is_undone,
    )


def find_stretch(history: Reader, unit: str | None, start: datetime, end: datetime) -> Stretch:
    """Find the segments between two times. Without a zone they are the wearer's local time."""
    if unit is not None:
        history.check_unit(unit)
    found = {}
    for serial in [unit] if unit is not None else history.units():
        near = history.entries(serial, start.date() - _MARGIN, end.date() + _MARGIN)
        from_ms, to_ms = _ms_among(near, start), _ms_among(near, end)
        if from_ms >= to_ms:
            raise InputError(f"{start.isoformat()} is not before {end.isoformat()}. Check both.")
        if inside := [each for each in near if each.start_ms < to_ms and each.end_ms > from_ms]:
            found[serial] = Stretch(inside, from_ms, to_ms)
    if len(found) > 1:
        raise InputError(f"{' and '.join(found)} were worn at that time. Pick one with `unit`.")
    if not found:
        raise InputError(
            f"{history.path} has no segment from {start.isoformat()} to {end.isoformat()}. "
            "Check the times with `paee export`. Days that have only totals cannot be corrected."
        )
    return next(iter(found.values()))


def _ms_among(entries: Iterable[Entry], when: datetime) -> int:
    """A time without a zone gets that of the nearest segment, or of the first of two."""
    if when.tzinfo:
        return ms_of(when)
    local_ms = ms_of(when.replace(tzinfo=UTC))

    def utc_ms(entry: Entry) -> int:
        return local_ms - entry.segment.utc_offset_min * 60_000

    def distance_ms(entry: Entry) -> int:
        return max(entry.start_ms - utc_ms(entry), utc_ms(entry) - entry.end_ms + 1, 0)

    nearest = min(entries, key=distance_ms, default=None)
    return utc_ms(nearest) if nearest else local_ms


def relabel(history: Reader, stretch: Stretch, activity: str) -> CorrectionResult:
    entries = stretch.entries
    name = _known_name(entries, activity)
    result = _store(
        history,
        corrections.relabel(entries, stretch.from_ms, stretch.to_ms, name, *_stamp(history)),
    )
    changed = [each for each in entries if each.activity != name or not each.has_energy]
    if name == NAMES[NOT_WORN]:
        return result
    sets = [(entry, corrections.set_for(entry, name, shipped_set)) for entry in changed]
    if any(params and params is not entry.params for entry, params in sets):
        result.warnings.append(
            f"the history does not have the unit's own parameters for {name} at that time, so the "
            "energy comes from the shipped parameter set."
        )
    if any(not params or not entry.profile for entry, params in sets):
        result.warnings.append(
            "some of that time has no energy: its wearer or its parameter set is not known."
        )
    return result


def _known_name(entries: Iterable[Entry], activity: str) -> str:
    placements = {entry.placement for entry in entries if entry.placement}
    sets = [*filter(None, {entry.params for entry in entries}), *map(shipped_set, placements)]
    names = dict.fromkeys([*NAMES, *(row.name for params in sets for row in params.rows)])
    plain_name = "_".join(activity.lower().replace("-", " ").split())
    for name in activity, plain_name:
        if name in names:
            return name
    raise InputError(f"there is no activity {activity!r}. Choose from {', '.join(names)}.")


def move(history: Reader, stretch: Stretch, to: datetime | None) -> CorrectionResult:
    """Move the start of the stretch to `to`, or with None to where it joins its neighbours."""
    entries, unit = stretch.entries, stretch.entries[0].unit
    if to is None:
        by_s = _shift_to_neighbour_s(history, stretch)
    else:
        near = history.entries(unit, to.date() - _MARGIN, to.date() + _MARGIN)
        by_s = round((_ms_among(near or entries, to) - stretch.from_ms) / 1000)
    try:
        made = corrections.move(entries, stretch.from_ms, stretch.to_ms, by_s, *_stamp(history))
    except RecordError:
        raise InputError("a unit's dates go from 2025 to 2058. Correct `move_to`.") from None
    result = _store(history, made)
    days = (
        local_time(ms + by_s * 1000, 0).date() + margin
        for ms, margin in [
            (max(stretch.from_ms, min(each.start_ms for each in entries)), -_MARGIN),
            (min(stretch.to_ms, max(each.end_ms for each in entries)), _MARGIN),
        ]
    )
    there = sorted(history.iter_entries(unit, *days), key=lambda entry: entry.start_ms)
    overlap_ms = sum(
        max(0, min(first.end_ms, second.end_ms) - second.start_ms)
        for first, second in pairwise(there)
        if first.moved_s != second.moved_s
    )
    if overlap_ms > _OVERLAP_MS:
        result.warnings.append(
            "the stretch now overlaps other measured time, and both are counted. If that is wrong, "
            "take the move back with `undo=True`."
        )
    return result


def _shift_to_neighbour_s(history: Reader, stretch: Stretch) -> int:
    """A unit measures on while its clock is set, so the segment logged next has the true time."""
    first, last = stretch.entries[0], stretch.entries[-1]
    before = after = None
    for entry in history.iter_entries(first.unit):
        if entry.is_dated and not (
            entry.start_ms < stretch.to_ms and entry.end_ms > stretch.from_ms
        ):
            if entry.log_id == first.log_id and entry.segment.seq == first.segment.seq - 1:
                before = entry
            if entry.log_id == last.log_id and entry.segment.seq == last.segment.seq + 1:
                after = entry
    steps_ms = [after.start_ms - last.end_ms] if after else []
    steps_ms += [before.end_ms - first.start_ms] if before else []
    if not steps_ms or abs(steps_ms[0]) < _OVERLAP_MS:
        raise InputError(
            "the clock was not changed where that stretch ends. Select all of the time with the "
            "wrong date, or give `move_to` a time."
        )
    return round(steps_ms[0] / 1000)


def undo(history: Reader, unit: str | None, correction_id: str | None) -> CorrectionResult:
    if unit is not None:
        history.check_unit(unit)
    made = [
        each
        for each in corrections.in_force(history.stored_corrections())
        if unit in (None, each.unit) and correction_id in (None, each.id)
    ]
    if not made:
        which = f"correction {correction_id}" if correction_id else "correction"
        raise InputError(f"{history.path} has no {which} to undo. `list=True` shows them all.")
    made[-1].is_undone = True
    return _store(history, made[-1])


def _stamp(history: Reader) -> tuple[str, int]:
    """Return the id and the time of a new correction."""
    now_s = ms_of(datetime.now(UTC)) // 1000
    return secrets.token_hex(6), corrections.next_made_s(history.stored_corrections(), now_s)


def _store(history: Reader, correction: Correction | None) -> CorrectionResult:
    if correction is None:
        raise InputError("nothing was measured at that time. Check it with `paee export`.")
    with history.writing():
        put_correction(history, correction)
    return describe(history, correction)
