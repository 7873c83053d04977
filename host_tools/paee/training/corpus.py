"""Finds and reads labelled recordings."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from paee.core.errors import InputError
from paee.core.progress import ProgressCallback
from paee.estimation.gravity import with_gravity
from paee.readers import open_recording
from paee.readers.options import DEFAULTS, ReadOptions
from paee.readers.resample import Block
from paee.readers.side import Label, read_labels
from paee.readers.table import read_table
from paee.training.recipe import CLASSES, DataSet
from paee_device.meter.window import RATE_HZ
from paee_device.records.activities import NAMES

UNLABELLED = -1
_LABELS = "labels.csv"


@dataclass(frozen=True)
class LabelledRecording:
    """One sensor's recording of one person."""

    source: DataSet
    path: Path
    blocks: Sequence[Block]
    labels: Sequence[Label]  # as the file has them
    taught: Sequence[Label]  # with the recipe's changes

    @property
    def person(self) -> tuple[str, str]:
        return self.source.name, self.path.parent.name

    @property
    def labels_path(self) -> Path:
        return self.path.with_name(_LABELS)

    @property
    def name(self) -> str:
        return "/".join((*self.person, self.path.name))

    @cached_property
    def classes(self) -> set[int]:
        """Those that it can teach."""
        found = {int(v) for _, classes in self.stretches() for v in np.unique(classes)}
        return found - {UNLABELLED}

    def stretches(self) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """The milli-g of each unbroken stretch, and the class to teach for each sample."""
        starts = [i for i, block in enumerate(self.blocks) if block.after_hole or not i]
        for first, end in zip(starts, [*starts[1:], len(self.blocks)], strict=True):
            mg = np.concatenate([block.mg for block in self.blocks[first:end]])
            t_s = self.blocks[first].start_s + np.arange(len(mg)) / RATE_HZ
            yield mg, classes_at(self.taught, t_s)


def class_of(activity: str) -> int:
    if activity in CLASSES:
        return CLASSES.index(activity)
    return 0 if activity in NAMES else UNLABELLED


def classes_at(labels: Sequence[Label], t_s: np.ndarray) -> np.ndarray:
    classes = np.full(len(t_s), UNLABELLED, np.int8)
    for label in labels:
        first, end = t_s.searchsorted((label.start_s, label.end_s))
        classes[first:end] = class_of(label.activity)
    return classes


def recordings(folder: Path, sites: Sequence[str]) -> list[Path]:
    """Those in `folder`, or one level down, that have labels beside them."""
    people = sorted(
        path.parent for pattern in ("", "*/") for path in folder.glob(pattern + _LABELS)
    )
    return [
        path
        for person in people
        for path in sorted(person.iterdir())
        if path.name.partition(".")[0] in [f"accel_{site}" for site in sites]
    ]


def find_sets(folders: Sequence[Path], sites: tuple[str, ...]) -> tuple[DataSet, ...]:
    """Each folder is a set, or holds sets."""
    sets: dict[Path, DataSet] = {}
    for folder in folders:
        found = [folder.resolve()]
        if folder.is_dir() and not recordings(folder, sites):
            found = [
                part for part in sorted(found[0].iterdir()) if recordings(part, sites)
            ] or found
        sets |= {part: DataSet(part, sites) for part in found}
    return tuple(sets.values())


def read_recordings(
    sets: Sequence[DataSet],
    report: ProgressCallback = lambda share: None,
    options: ReadOptions = DEFAULTS,
) -> list[LabelledRecording]:
    if len({source.name for source in sets}) < len(sets):
        raise InputError("two sets have folders of the same name. Rename one.")
    found = []
    for source in sets:
        paths = recordings(source.folder, source.sites)
        if not paths:
            raise InputError(
                f"{source.folder} has no labelled recordings. A set has a folder for each person, "
                f"with {_LABELS} and accel_{source.sites[0]}.csv in it; `site` names another site."
            )
        found += [(source, path) for path in paths]
    takes = []
    for source, path in found:
        takes.append(_read_recording(source, path, options))
        report(len(takes) / len(found))
    return takes


def _read_recording(source: DataSet, path: Path, options: ReadOptions) -> LabelledRecording:
    recording = open_recording(path, options)
    blocks = recording.blocks() if recording.has_gravity else with_gravity(recording.blocks())
    taught = labels = read_labels(path.with_name(_LABELS), recording, options)
    if source.details:
        rows = read_table(path.with_name(_LABELS), ("start_s", "detail"), (), options).rows
        changed = {row.number("start_s"): source.details.get(row.text("detail")) for row in rows}
        taught = [
            Label(label.start_s, label.end_s, str(changed.get(label.start_s) or label.activity))
            for label in labels
        ]
    return LabelledRecording(source, path, list(blocks), labels, taught)
