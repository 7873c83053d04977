"""Works out the same segments under an old parameter set and a new one."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from paee.estimation.metering import Calibration, check_extras, measure
from paee.estimation.results import activity_name
from paee.history import History
from paee.history.database import is_database
from paee.readers import ReadOptions, open_recording
from paee.readers.resample import Block
from paee_device.meter.energy import NO_ENERGY, recompute_cal
from paee_device.records.params import PLACEMENTS, ParameterSet
from paee_device.records.profile import Profile
from paee_device.records.segment import Segment


@dataclass
class _Sum:
    """An energy is None if a set cannot give it for some of the time."""

    duration_ms: int = 0
    old_cal: int | None = 0
    new_cal: int | None = 0

    def add(self, duration_ms: int, old_cal: int, new_cal: int) -> None:
        self.duration_ms += duration_ms
        self.old_cal = None if self.old_cal is None or old_cal < 0 else self.old_cal + old_cal
        self.new_cal = None if self.new_cal is None or new_cal < 0 else self.new_cal + new_cal

    def to_dict(self, activity: str) -> dict[str, Any]:
        old, new = self.old_cal, self.new_cal
        return {
            "activity": activity,
            "duration_s": self.duration_ms / 1000,
            "old_kcal": None if old is None else old / 1000,
            "new_kcal": None if new is None else new / 1000,
            "change_percent": round(100 * (new / old - 1), 1) if old and new is not None else None,
        }


class SetComparison:
    """`profile` is the wearer of the recordings. A history has its own."""

    def __init__(self, old: Calibration, new: ParameterSet, profile: Profile) -> None:
        check_extras(new, profile)
        self.warnings: list[str] = []
        self._old, self._new, self._profile = old, new, profile
        self._sums: dict[str, _Sum] = defaultdict(_Sum)
        self._total = _Sum()  # of what a unit would show: time with no energy adds nothing

    def add_file(self, path: Path) -> None:
        """Add a history or a recording."""
        if is_database(path):
            self._add_history(path)
            return
        recording = open_recording(path, ReadOptions())
        self.add_blocks(recording.blocks(), None, recording.has_gravity)
        self.warnings += [f"{path}: {warning}" for warning in recording.warnings]

    def add_blocks(
        self, blocks: Iterable[Block], start: datetime | None, has_gravity: bool = True
    ) -> None:
        measured = measure(blocks, self._old, self._profile, None, start, has_gravity)
        for segment in measured.segments:
            self._add(segment, activity_name(segment.activity, self._old.params), self._profile)

    def to_dict(self) -> dict[str, Any]:
        by_time = sorted(self._sums.items(), key=lambda item: -item[1].duration_ms)
        return {
            "activities": [total.to_dict(name) for name, total in by_time],
            "total": self._total.to_dict("total"),
        }

    def _add_history(self, path: Path) -> None:
        placement, others = PLACEMENTS[self._new.placement], 0
        with History(path, create=False) as history:
            for entry in history.iter_entries():
                if entry.placement in (None, placement):
                    self._add(entry.segment, entry.activity, entry.profile)
                else:
                    others += 1
            self.warnings += history.warnings
        if others:
            self.warnings.append(f"{path}: {others:,} segments were not worn at the {placement}.")

    def _add(self, segment: Segment, name: str, profile: Profile | None) -> None:
        old, new = (
            _energy_cal(segment, name, params, profile) for params in (self._old.params, self._new)
        )
        self._sums[name].add(segment.duration_ms, old, new)
        self._total.add(segment.duration_ms, max(old, 0), max(new, 0))


def _energy_cal(
    segment: Segment, name: str, params: ParameterSet | None, profile: Profile | None
) -> int:
    for row in params.rows if params else ():
        if params and row.name == name:
            return recompute_cal(segment, params, profile, row.activity)
    return NO_ENERGY
