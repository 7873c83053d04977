"""Corrections: another activity or another date for a stretch of the history.

The stored segments never change. A correction names its segments by log, sequence number and
logged time, so it means the same on every computer and phone, whatever else is corrected.
"""

import json

from paee_device.meter.energy import NO_ENERGY, recompute_cal
from paee_device.records.activities import CYCLING, NAMES, NOT_WORN, UNKNOWN, is_idle
from paee_device.records.envelope import NewerVersionError, RecordError
from paee_device.records.segment import (
    FLAG_ARTEFACT,
    FLAG_CHOICE_DOUBTED,
    FLAG_NO_ENERGY,
    SOURCE_CHOSEN,
)
from paee_device.records.workouts import PAUSED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator
    from typing import TypeVar

    from paee.portable.entry import StoredSegment
    from paee_device.records.params import ParameterSet

    _E = TypeVar("_E", bound=StoredSegment)
    ShippedSets = Callable[[str], ParameterSet]  # by placement

_VERSION = 1
_DOUBTS = FLAG_ARTEFACT | FLAG_CHOICE_DOUBTED  # the wearer has now said what it was
_LATEST_S = 0x3F00_0000  # the unit's clock ends in 2058
_BUCKET = 256  # segments, for finding the corrections of one without going through them all


class Span:
    """An unbroken run of segments, with its times as the unit logged them."""

    def __init__(
        self, log_id: int, first_seq: int, last_seq: int, from_ms: int, to_ms: int, moved_s: int
    ) -> None:
        self.log_id = log_id
        self.first_seq = first_seq
        self.last_seq = last_seq
        self.from_ms = from_ms
        self.to_ms = to_ms
        self.moved_s = moved_s  # from the logged times to the times that were shown or chosen


class Correction:
    """Gives its spans `activity`, or moves them if that is None. The one made last wins."""

    def __init__(
        self,
        id: str,
        unit: str,
        made_s: int,
        activity: "str | None",
        spans: "list[Span]",
        is_undone: bool = False,
    ) -> None:
        self.id = id  # random, so that it is unique across computers and phones
        self.unit = unit
        self.made_s = made_s
        self.activity = activity
        self.spans = spans
        self.is_undone = is_undone

    def encode(self) -> str:
        spans = [
            [each.log_id, each.first_seq, each.last_seq, each.from_ms, each.to_ms, each.moved_s]
            for each in self.spans
        ]
        head = [_VERSION, self.id, self.unit, self.made_s, self.activity, self.is_undone]
        return json.dumps(head + [spans])

    @staticmethod
    def decode(text: str) -> "Correction":
        try:
            values = json.loads(text)
            is_newer = values[0] > _VERSION
            if not is_newer:
                _, id, unit, made_s, activity, is_undone, spans = values
                is_sound = all(isinstance(each, str) for each in (id, unit, activity or ""))
                is_sound = is_sound and _is_time(made_s) and spans and all(map(_is_span, spans))
        except (ValueError, TypeError, LookupError):
            raise RecordError("not a correction")
        if is_newer:
            raise NewerVersionError("a correction is newer than this release reads")
        if not is_sound:
            raise RecordError("a correction is out of range")
        spans = [Span(*numbers) for numbers in spans]
        return Correction(id, unit, made_s, activity or None, spans, bool(is_undone))


def _is_time(time_s: object) -> bool:
    return isinstance(time_s, int) and 0 <= time_s < 1 << 32


def _is_span(numbers: "list[int]") -> bool:
    _, first_seq, last_seq, from_ms, to_ms, moved_s = numbers
    return (
        all(isinstance(number, int) for number in numbers)
        and 0 <= last_seq - first_seq < 1 << 24
        and 0 <= from_ms + moved_s * 1000 < to_ms + moved_s * 1000 <= _LATEST_S * 1000
    )


def relabel(
    entries: "Iterable[StoredSegment]",
    from_ms: int,
    to_ms: int,
    activity: "str | None",
    id: str,
    made_s: int,
) -> "Correction | None":
    """Make a correction for what one unit's corrected entries show between two times.

    Return None if nothing was measured then.
    """
    unit = ""
    spans: list[Span] = []
    for entry in entries:
        start_ms = max(from_ms, entry.start_ms) - entry.moved_s * 1000
        end_ms = min(to_ms, entry.end_ms) - entry.moved_s * 1000
        if start_ms >= end_ms or not entry.is_dated:
            continue
        unit, seq, last = entry.unit, entry.segment.seq, spans[-1] if spans else None
        if (
            last
            and (last.log_id, last.to_ms, last.moved_s) == (entry.log_id, start_ms, entry.moved_s)
            and 0 <= seq - last.last_seq <= 1
        ):
            last.last_seq, last.to_ms = seq, end_ms
        else:
            spans.append(Span(entry.log_id, seq, seq, start_ms, end_ms, entry.moved_s))
    return Correction(id, unit, made_s, activity, spans) if spans else None


def move(
    entries: "Iterable[StoredSegment]", from_ms: int, to_ms: int, by_s: int, id: str, made_s: int
) -> "Correction | None":
    """As `relabel`, but move the stretch. Raise RecordError if it would leave the unit's years."""
    correction = relabel(entries, from_ms, to_ms, None, id, made_s)
    if correction is None:
        return None
    for span in correction.spans:
        span.moved_s += by_s
    return Correction.decode(correction.encode())


def next_made_s(corrections: "Iterable[Correction]", now_s: int) -> int:
    """Return the time for a new correction. It is the latest, even if the clock was wrong."""
    return max([now_s, 0] + [each.made_s + 1 for each in corrections])


def in_force(corrections: "Iterable[Correction]") -> "list[Correction]":
    """Return the corrections that are not undone, the oldest first."""
    found = [each for each in corrections if not each.is_undone]
    return sorted(found, key=lambda each: (each.made_s, each.id))


def merged(held: "Correction | None", other: Correction) -> Correction:
    """Choose between two copies of a correction. Once it is undone anywhere, it stays undone."""
    return other if held is None or (other.is_undone and not held.is_undone) else held


def apply(
    entries: "Iterable[_E]", corrections: "Iterable[Correction]", shipped: "ShippedSets"
) -> "Iterator[_E]":
    """Yield the entries as corrected, in the order logged. A segment may come in several parts."""
    buckets: dict[tuple[str, int, int], list[tuple[Span, str | None]]] = {}
    for correction in in_force(corrections):
        for span in correction.spans:
            for bucket in range(span.first_seq // _BUCKET, span.last_seq // _BUCKET + 1):
                key = (correction.unit, span.log_id, bucket)
                buckets.setdefault(key, []).append((span, correction.activity))
    for entry in entries:
        seq = entry.segment.seq
        near = buckets.get((entry.unit, entry.log_id, seq // _BUCKET))
        own = near and [each for each in near if each[0].first_seq <= seq <= each[0].last_seq]
        if own and entry.is_dated and entry.segment.duration_ms:
            yield from _corrected_parts(entry, own, shipped)
        else:
            yield entry


def _corrected_parts(
    entry: "_E", changes: "list[tuple[Span, str | None]]", shipped: "ShippedSets"
) -> "Iterator[_E]":
    start_ms, end_ms = entry.start_ms, entry.end_ms
    edges = {start_ms, end_ms}
    for span, _ in changes:
        edges.update([ms for ms in (span.from_ms, span.to_ms) if start_ms < ms < end_ms])
    cuts = sorted(edges)
    for index in range(len(cuts) - 1):
        part, name = entry.part(cuts[index] - start_ms, cuts[index + 1] - start_ms), None
        for span, activity in changes:
            if span.from_ms <= cuts[index] < span.to_ms:
                name = activity or name
                part.moved_s = part.moved_s if activity else span.moved_s
        part.segment.start_s += part.moved_s
        if name:
            _set_activity(part, name, shipped)
        yield part


def set_for(entry: "StoredSegment", name: str, shipped: "ShippedSets") -> "ParameterSet | None":
    """Return the set that gives an activity its energy: the unit's, or else the shipped one."""
    if entry.params and entry.params.find(name):
        return entry.params
    params = shipped(entry.placement) if entry.placement else None
    return params if params and params.find(name) else None


def _set_activity(part: "StoredSegment", name: str, shipped: "ShippedSets") -> None:
    segment = part.segment
    is_unchanged = name == part.activity and not segment.flags & (FLAG_NO_ENERGY | _DOUBTS)
    part.is_relabelled, segment.source = True, SOURCE_CHOSEN
    if is_unchanged:
        return
    segment.flags &= ~_DOUBTS
    params = set_for(part, name, shipped)
    row = params.find(name) if params else None
    activity = row.activity if row else NAMES.index(name) if name in NAMES else UNKNOWN
    cal = NO_ENERGY
    if activity == NOT_WORN:  # it needs no set and no wearer
        cal = 0
        segment.workout |= PAUSED if segment.workout else 0
    elif params and part.can_be_priced:
        cal = recompute_cal(segment, params, part.profile, activity)
    part.activity, segment.activity, segment.paee_cal = name, activity, max(0, cal)
    segment.params_id = params.id if params else segment.params_id
    segment.flags = segment.flags & ~FLAG_NO_ENERGY | (FLAG_NO_ENERGY if cal == NO_ENERGY else 0)
    if is_idle(activity) or activity == CYCLING:
        segment.steps = 0
