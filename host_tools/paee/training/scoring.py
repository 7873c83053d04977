"""How well a recogniser does, by time, through the same path as `paee estimate`."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from paee.estimation.metering import Measurement
from paee.training.corpus import LabelledRecording, class_of
from paee.training.recipe import SCORED_CLASSES
from paee_device.meter.window import RATE_HZ
from paee_device.records.activities import built_in_name

Measured = tuple[LabelledRecording, Measurement]

_CYCLING = SCORED_CLASSES.index("cycling")


@dataclass
class Confusion:
    """Seconds of each labelled class (rows) that were given each class (columns)."""

    seconds: np.ndarray = field(default_factory=lambda: np.zeros((len(SCORED_CLASSES),) * 2))

    def __add__(self, other: "Confusion") -> "Confusion":
        return Confusion(self.seconds + other.seconds)

    def figures(self) -> dict[str, Any]:
        """In percent. A figure is None if there was no time to measure it on."""
        labelled_s = self.seconds.sum(axis=1)
        recall = list(map(_percent, self.seconds.diagonal(), labelled_s))
        present = [value for value in recall if value is not None]
        return {
            "hours": round(labelled_s.sum() / 3600, 2),
            "accuracy": _percent(self.seconds.trace(), labelled_s.sum()),
            "mean_recall": _percent(sum(present), 100 * len(present)),
            "rest_called_cycling": _percent(self.seconds[0, _CYCLING], labelled_s[0]),
            "recall": dict(zip(SCORED_CLASSES, recall, strict=True)),
            "confusion_s": np.rint(self.seconds).astype(int).tolist(),
        }


def _percent(part: float, whole: float) -> float | None:
    return round(float(100 * part / whole), 2) if whole else None


def sample_activities(
    take: LabelledRecording, result: Measurement
) -> tuple[np.ndarray, np.ndarray]:
    """The time of each sample's middle, and the activity of the segment that holds it."""
    t_s = np.concatenate([b.start_s + (np.arange(len(b.mg)) + 0.5) / RATE_HZ for b in take.blocks])
    starts_s = [result.start_s(segment) for segment in result.segments]
    named = np.array([segment.activity for segment in result.segments])
    return t_s, named[np.searchsorted(starts_s, t_s) - 1]


def score(measured: Iterable[Measured]) -> dict[str, Any]:
    """Return the figures of each set, and of all the scored sets together."""
    overall = Confusion()
    by_set: dict[str, Confusion] = defaultdict(Confusion)
    for take, result in measured:
        confusion = _confusion_of(take, result)
        by_set[take.source.name] += confusion
        if take.source.scored:
            overall += confusion
    return overall.figures() | {"sets": {name: c.figures() for name, c in sorted(by_set.items())}}


def _confusion_of(take: LabelledRecording, result: Measurement) -> Confusion:
    t_s, named = sample_activities(take, result)
    predicted = np.array([_scored_as(built_in_name(activity)) for activity in range(256)])[named]
    confusion = Confusion()
    for label in take.labels:
        if class_of(label.activity):
            span = slice(*t_s.searchsorted((label.start_s, label.end_s)))
            counts = np.bincount(predicted[span], minlength=len(SCORED_CLASSES))
            confusion.seconds[_scored_as(label.activity)] += counts / RATE_HZ
    return confusion


def _scored_as(activity: str) -> int:
    return SCORED_CLASSES.index(activity) if activity in SCORED_CLASSES else 0
