"""Reads a unit as the phone stores it and backs it up. `paee import` uses this module too."""

from binascii import a2b_base64

from paee.portable.corrections import Correction, merged
from paee.portable.entry import stored, wearer_of
from paee_device.records.activities import built_in_name
from paee_device.records.day import DayTotals
from paee_device.records.envelope import RecordError
from paee_device.records.params import PLACEMENTS, ParameterSet
from paee_device.records.profile import Profile
from paee_device.records.segment import Segment

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator
    from typing import Any

    from paee.portable.entry import StoredSegment


class StoredUnit:
    """`unit` is the page's `Unit`. A record of it that is damaged raises ValueError."""

    def __init__(self, unit: "dict[str, Any]") -> None:
        self.serial = unit["serial"]
        self.logs = unit["logs"]
        sets = [ParameterSet.decode(a2b_base64(record)) for record in unit["sets"].values()]
        self._sets = {params.id: params for params in sets}
        record = unit["records"]["params"]
        self.params = ParameterSet.decode(a2b_base64(record)) if record else None
        self.corrections = [Correction.decode(text) for text in unit["corrections"].values()]
        for correction in self.corrections:
            correction.unit = self.serial  # it may have been made before the serial was known

    def entries(self, log: "dict[str, Any]", records: "Iterable[str]") -> "Iterator[StoredSegment]":
        """Yield segments of one log, each with its parameter set and its wearer."""
        wearers = _wearers(log)
        for record in records:
            segment = Segment().unpack_from(a2b_base64(record))
            params = self._sets.get(segment.params_id)
            entry = stored(self.serial, log["logId"], segment, params, None)
            # A version 1 segment was measured on the wearer of its sync or of the sync before.
            known = [profile for first_seq, profile in wearers if first_seq <= segment.seq]
            candidates = known[-2:] or [profile for _, profile in wearers[:1]]
            entry.profile = wearer_of(segment, params, candidates)
            if self.params and not params:
                entry.placement = PLACEMENTS[self.params.placement]
            yield entry

    def totals(self, record: str) -> "tuple[DayTotals, list[str]]":
        """Return a day's totals, and the names of their activities in the order of the ids."""
        totals = DayTotals.decode(a2b_base64(record))
        name_of = self.params.activity_name if self.params else built_in_name
        return totals, [name_of(activity) for activity in sorted(totals.rows)]


def _wearers(log: "dict[str, Any]") -> "list[tuple[int, Profile]]":
    ordered = sorted((int(seq), record) for seq, record in log["wearers"].items())
    return [(seq, Profile.decode(a2b_base64(record))) for seq, record in ordered]


def check_unit(unit: "dict[str, Any]") -> None:
    """Raise ValueError unless a unit of a backup is sound, apart from its segments and totals."""
    held = StoredUnit(unit)
    is_sound = isinstance(held.serial, str) and len(held.serial.encode()) < 256
    is_sound = is_sound and isinstance(unit["isSerialWhole"], bool)
    for log in held.logs:
        _wearers(log)
        numbers = (log["logId"], log["resumeSeq"])
        is_sound = is_sound and all(isinstance(n, int) and 0 <= n < 1 << 32 for n in numbers)
    if not is_sound:
        raise RecordError("a unit's number is out of range")


def merge_corrections(held: "dict[str, str]", others: "dict[str, str]") -> "dict[str, str]":
    """Return those of `others` that are new, or newly undone, by id."""
    changed = {}
    for text in others.values():
        other = Correction.decode(text)
        own = Correction.decode(held[other.id]) if other.id in held else None
        if merged(own, other) is other:
            changed[other.id] = text
    return changed


def undone(text: str) -> str:
    correction = Correction.decode(text)
    correction.is_undone = True
    return correction.encode()
