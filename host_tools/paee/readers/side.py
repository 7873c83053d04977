"""The files beside a recording: labels, speed and heart rate, on the recording's time axis."""

import math
import os
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from paee.readers import limits, tracks, vocabulary
from paee.readers.options import DEFAULTS, ReadOptions
from paee.readers.recording import Recording
from paee.readers.source import Source
from paee.readers.table import Table, read_table
from paee.readers.timeline import Timeline

_PACKED = (".gz", ".bz2", ".xz")
_OVERLAP_S = 1.0  # rounding may leave this much between neighbours
_MAX_MPS = 350.0
_MAX_BPM = 255.0
_UNLABELLED = {"", "-", "na", "n/a", "nan", "null", "none", "unknown", "unlabelled", "unlabeled"}

FileName = str | os.PathLike[str]


class Label(NamedTuple):
    start_s: float
    end_s: float
    activity: str


class Series(NamedTuple):
    t_s: np.ndarray  # rising
    value: np.ndarray  # NaN where there was no reading


def beside(name: FileName, recording: Recording) -> str:
    """The name with {dir} and {stem} filled in: /data and p01 for /data/p01.csv.gz."""
    path = recording.source.path
    stem = path.with_suffix("").stem if path.suffix.lower() in _PACKED else path.stem
    return os.fspath(name).replace("{stem}", stem).replace("{dir}", str(path.parent))


def whole_recording(activity: str, recording: Recording) -> list[Label]:
    first_s = recording.first_s
    return [Label(first_s, first_s + limits.SPAN_S, vocabulary.activity_name(activity))]


def read_labels(
    path: FileName, recording: Recording | None = None, options: ReadOptions = DEFAULTS
) -> list[Label]:
    """In order of time, and without overlaps."""
    table = read_table(path, ("start_s", "activity"), ("end_s", "duration_s", "date"), options)
    if "end_s" not in table and "duration_s" not in table:
        raise table.source.error(
            "no column named end_s. The header must be start_s,end_s,activity."
        )
    _pass_on_warnings(table.source, recording)
    timeline = Timeline(table, ("start_s", "end_s"), recording)
    found = []
    for row in table.rows:
        start_s = timeline.seconds(row, "start_s")
        if "end_s" in table:
            end_s = timeline.seconds(row, "end_s")
        else:
            end_s = start_s + row.number("duration_s")
        if end_s < start_s:
            raise row.error("the label ends before it starts. Correct its times.")
        if end_s > start_s and row.text("activity").lower() not in _UNLABELLED:
            found.append((Label(start_s, end_s, row.activity()), row))
    if not found:
        raise table.source.error("it holds no labels. Add rows of start_s,end_s,activity.")

    found.sort(key=lambda item: (item[0].start_s, -item[0].end_s))
    for (before, above), (label, row) in pairwise(found):
        if label.activity != before.activity and label.start_s < before.end_s - _OVERLAP_S:
            clash = f"{label.activity} overlaps {before.activity} of line {above.line}"
            if label[:2] == before[:2]:
                raise row.error(f"{clash}. Give each moment one activity.")
            if recording:
                recording.source.warn(
                    f"{table.source.name}, line {row.line}: {clash}. "
                    "Wherever labels overlap, the one that begins later holds."
                )
                break
    return list(_flattened([label for label, _ in found]))


def _flattened(labels: list[Label]) -> Iterator[Label]:
    """Resolve overlaps in sorted labels: the one that began last applies."""
    begun: list[Label] = []
    now_s = -math.inf
    for label in [*labels, Label(math.inf, math.inf, "")]:
        while begun and now_s < label.start_s:
            until_s = min(begun[-1].end_s, label.start_s)
            if until_s > now_s:
                yield Label(now_s, until_s, begun[-1].activity)
                now_s = until_s
            if begun[-1].end_s <= now_s:
                begun.pop()
        begun.append(label)
        now_s = label.start_s


def read_speed(
    path: FileName, recording: Recording | None = None, options: ReadOptions = DEFAULTS
) -> Series:
    """In m/s, from a table or a track."""
    if track := tracks.open_source(Source(path)):
        return _of_track(track, track.speeds_mps(), _MAX_MPS, recording)
    table = read_table(Source(path), ("t_s", "speed_mps"), ("date",), options)
    return _series(table, "speed_mps", _MAX_MPS, recording)


def read_heart_rate(
    path: FileName, recording: Recording | None = None, options: ReadOptions = DEFAULTS
) -> Series:
    """In beats a minute, from a table or a track that has it."""
    if track := tracks.open_source(Source(path)):
        if np.isnan(track.hr_bpm).all():
            raise track.source.error("it has no heart rates. Name a table of t_s,hr_bpm.")
        return _of_track(track, track.hr_bpm, _MAX_BPM, recording)
    table = read_table(Source(path), ("t_s", "hr_bpm"), ("date",), options)
    t_s, bpm = _series(table, "hr_bpm", _MAX_BPM, recording)
    return Series(t_s, np.where(bpm > 0, bpm, np.nan))  # straps write 0 for no contact


def _pass_on_warnings(source: Source, recording: Recording | None) -> None:
    for warning in source.warnings:
        if recording:
            recording.source.warn(f"{source.name}: {warning}")


def _of_track(
    track: tracks.Track, values: np.ndarray, highest: float, recording: Recording | None
) -> Series:
    timed = np.flatnonzero(np.isfinite(track.t_s))
    if not len(timed):
        raise track.source.error(
            "its points have no times. Export the recorded track, not a route."
        )
    _pass_on_warnings(track.source, recording)
    first_s = recording.place_start(track.start, track.source) if recording else 0.0
    timed = timed[np.argsort(track.t_s[timed], kind="stable")]
    return Series(
        first_s + track.t_s[timed],
        np.where((values >= 0) & (values <= highest), values, np.nan)[timed],
    )


def _series(table: Table, name: str, highest: float, recording: Recording | None) -> Series:
    _pass_on_warnings(table.source, recording)
    timeline = Timeline(table, ("t_s",), recording)
    readings = []
    for row in table.rows:
        value = row.optional_number(name)
        if value == -1:  # how phones write that there is no reading
            value = None
        if value is not None and not 0 <= value <= highest:
            raise row.error(
                f"{name} is {value:g}, outside 0 to {highest:g}. "
                "Correct that cell, or name the unit in the header."
            )
        readings.append((timeline.seconds(row, "t_s"), np.nan if value is None else value))
    if all(math.isnan(value) for _, value in readings):
        raise table.source.error(f"it holds no readings. Add rows of t_s,{name}.")
    t_s, values = np.array(sorted(readings, key=lambda reading: reading[0])).T
    return Series(t_s, values)
