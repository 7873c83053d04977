"""What comes beside a recording: the wearer's choices, GPS speed and heart rate."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from paee.readers import overlap
from paee.readers.vocabulary import activity_name
from paee_device.records.activities import AUTOMATIC, NAMES, SPORT_NAMES
from paee_device.records.params import ParameterSet

if TYPE_CHECKING:
    from paee.readers.side import Label, Series

_MIN_HOLD_S = 5.0
_MAX_HOLD_S = 90.0


@dataclass(frozen=True)
class AuxiliaryInputs:
    labels: Sequence[Label] = ()
    speed: Series | None = None  # m/s
    heart_rate: Series | None = None  # beats a minute
    is_open_choice: bool = False  # the label is a choice that may have been forgotten


class Readings:
    """A series as a receiver or a strap gives it: each value holds until it is overdue."""

    def __init__(self, series: Series | None) -> None:
        self._t_s = np.asarray(series.t_s if series is not None else (), dtype=float)
        self._values = np.asarray(series.value if series is not None else (), dtype=float)
        spacing_s = float(np.median(np.diff(self._t_s))) if len(self._t_s) > 1 else 0.0
        self._hold_s = min(max(3 * spacing_s, _MIN_HOLD_S), _MAX_HOLD_S)

    def __bool__(self) -> bool:
        return len(self._t_s) > 0

    def at(self, t_s: float) -> float | None:
        index = int(self._t_s.searchsorted(t_s, side="right")) - 1
        if index < 0 or t_s - self._t_s[index] > self._hold_s or np.isnan(self._values[index]):
            return None
        return float(self._values[index])


def activity_ids(params: ParameterSet | None) -> dict[str, int]:
    """By name, both as the set spells it and as a labels file is read."""
    rows = params.rows if params else ()
    ids = {activity_name(row.name): row.activity for row in rows}
    ids |= {name: activity for activity, name in enumerate(NAMES)}
    sports = {name: params and params.find(name) for name in (*SPORT_NAMES, "cross_trainer")}
    ids |= {name: row.activity for name, row in sports.items() if row}
    return ids | {row.name: row.activity for row in rows}


def choices(labels: Sequence[Label], params: ParameterSet | None) -> list[tuple[float, int]]:
    """The labels as a wearer would enter them: each change of choice, with its time."""
    ids = activity_ids(params)
    waiting = sorted(labels, key=lambda label: (label.start_s, -label.end_s), reverse=True)
    begun: list[Label] = []  # where labels overlap, the last to begin holds
    changes: list[tuple[float, int]] = []
    for t_s in sorted({t_s for label in labels for t_s in (label.start_s, label.end_s)}):
        while waiting and waiting[-1].start_s <= t_s:
            begun.append(waiting.pop())
        while begun and begun[-1].end_s <= t_s:
            begun.pop()
        activity = ids.get(begun[-1].activity, AUTOMATIC) if begun else AUTOMATIC
        if activity != (changes[-1][1] if changes else AUTOMATIC):
            changes.append((t_s, activity))
    return changes


def auxiliary_warnings(
    auxiliary: AuxiliaryInputs, params: ParameterSet | None, first_s: float, last_s: float
) -> list[str]:
    """Say which auxiliary inputs went unused on a recording from `first_s` to `last_s`."""
    warnings = []
    unknown = sorted({label.activity for label in auxiliary.labels} - activity_ids(params).keys())
    if unknown:
        warnings.append(
            f"the parameter set has no activity named {', '.join(map(repr, unknown))}, so that "
            "time is left to the recogniser. Rename the label, or add the activity to the set."
        )
    return warnings + overlap.of_files(
        auxiliary.labels, auxiliary.speed, auxiliary.heart_rate, first_s, last_s
    )
