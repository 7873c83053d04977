"""Finds and reads labelled recordings."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from paee.core.errors import InputError
from paee.core.progress import ProgressCallback
from paee.estimation.gravity import with_gravity
from paee.readers import open_recording, overlap
from paee.readers.options import DEFAULTS, ReadOptions
from paee.readers.resample import Block
from paee.readers.side import Label, read_labels
from paee.readers.table import read_table
from paee.readers.table_times import read_spans
from paee.training.recipe import CLASSES, DataSet
from paee_device.meter.window import RATE_HZ

_LABELS = "labels.csv"
_REST_ACTIVITIES = ("not_worn", "still", "lying", "sitting", "standing", "household")

# A set of classes is an integer with a bit for each. A label gives one class, or several where it
# does not say which: "stairs" may be up or down.
UNLABELLED = 0


class Stretch(NamedTuple):
    """Samples with no gap in them."""

    mg: np.ndarray  # [n, 3]
    classes: np.ndarray  # the set of classes of each sample


@dataclass(frozen=True)
class LabelledRecording:
    """One sensor's recording of one person."""

    source: DataSet
    path: Path
    blocks: Sequence[Block]
    labels: Sequence[Label]
    details: Sequence[str]  # of each label, or empty texts
    warnings: Sequence[str] = ()  # from reading its files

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
    def classes(self) -> set[str]:
        """The classes of which it has sure examples."""
        found = {int(bits) for part in self.stretches() for bits in np.unique(part.classes)}
        return {name for name in CLASSES if class_set(name) in found} - {"household"}

    def stretches(self) -> Iterator[Stretch]:
        """Yield each unbroken stretch, labelled with the recipe's changes."""
        starts = [i for i, block in enumerate(self.blocks) if block.after_hole or not i]
        for first, end in zip(starts, [*starts[1:], len(self.blocks)], strict=True):
            mg = np.concatenate([block.mg for block in self.blocks[first:end]])
            t_s = self.blocks[first].start_s + np.arange(len(mg)) / RATE_HZ
            classes = np.full(len(mg), class_set(*self.source.unlabelled), np.int16)
            for label, detail in zip(self.labels, self.details, strict=True):
                names = self.source.details.get(detail, label.activity)
                span = slice(*t_s.searchsorted((label.start_s, label.end_s)))
                classes[span] = class_set(names) if isinstance(names, str) else class_set(*names)
            yield Stretch(mg, classes)


def class_of(activity: str) -> str | None:
    """Return the class that an activity is trained as, or None if it is left out."""
    if activity in _REST_ACTIVITIES:
        return "rest"
    return activity if activity in CLASSES else None


def class_set(*activities: str) -> int:
    return sum({1 << CLASSES.index(name) for name in map(class_of, activities) if name})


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
    labels = read_labels(path.with_name(_LABELS), recording, options)
    table = read_table(path.with_name(_LABELS), ("start_s",), ("end_s", "detail"), options)
    detail_at = {}
    if "detail" in table and "end_s" in table:
        starts_s = read_spans(table, table.rows, recording)[:, 0]
        detail_at = dict(zip(starts_s, (row.text("detail") for row in table.rows), strict=True))
    details = [detail_at.get(label.start_s, "") for label in labels]
    read = list(blocks)
    span_s = read[0].start_s, read[-1].start_s + len(read[-1].mg) / RATE_HZ
    warnings = recording.warnings + overlap.of_files(labels, None, None, *span_s)
    return LabelledRecording(source, path, read, labels, details, warnings)
