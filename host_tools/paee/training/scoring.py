"""How well a recogniser does, by time, through the same path as `paee estimate`."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from paee.estimation.auxiliary import AuxiliaryInputs
from paee.estimation.metering import Calibration, Measurement, measure
from paee.training.corpus import UNLABELLED, LabelledRecording, class_of, classes_at
from paee.training.recipe import SCORED_CLASSES
from paee_device.meter.window import RATE_HZ
from paee_device.records.activities import built_in_name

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


def confusion_of(take: LabelledRecording, recogniser: bytes) -> Confusion:
    result = measure(take.blocks, Calibration(None, recogniser), None, AuxiliaryInputs())
    t_s, named = sample_activities(take, result)
    given = np.array([class_of(built_in_name(activity)) for activity in range(256)])[named]
    labelled = classes_at(take.labels, t_s).astype(int)
    pairs = (labelled % len(SCORED_CLASSES) * len(SCORED_CLASSES) + given % len(SCORED_CLASSES))[
        labelled != UNLABELLED
    ]
    counts = np.bincount(pairs, minlength=len(SCORED_CLASSES) ** 2)
    return Confusion(counts.reshape(len(SCORED_CLASSES), -1) / RATE_HZ)
