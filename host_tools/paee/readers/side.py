"""The files beside a recording: labels, speed and heart rate, on the recording's time axis."""

import os
from typing import NamedTuple

import numpy as np

from paee.readers import series
from paee.readers.labels import Label, read_labels, whole_recording
from paee.readers.options import DEFAULTS, ReadOptions
from paee.readers.preamble import stated_start
from paee.readers.recording import Recording
from paee.readers.source import Source
from paee.readers.timeline import Timeline

__all__ = [
    "Label",
    "Series",
    "beside",
    "read_heart_rate",
    "read_labels",
    "read_speed",
    "whole_recording",
]

_PACKED = (".gz", ".bz2", ".xz")

FileName = str | os.PathLike[str]


class Series(NamedTuple):
    t_s: np.ndarray  # rising
    value: np.ndarray  # NaN where there was no reading


def beside(name: FileName, recording: Recording) -> str:
    """Fill in {dir} and {stem}, which are /data and p01 for /data/p01.csv.gz."""
    path = recording.source.path
    stem = path.with_suffix("").stem if path.suffix.lower() in _PACKED else path.stem
    return os.fspath(name).replace("{stem}", stem).replace("{dir}", str(path.parent))


def read_speed(
    path: FileName, recording: Recording | None = None, options: ReadOptions = DEFAULTS
) -> Series:
    """Return speeds in m/s, from a table or a track."""
    return _read(path, series.SPEED, recording, options)


def read_heart_rate(
    path: FileName, recording: Recording | None = None, options: ReadOptions = DEFAULTS
) -> Series:
    """Return beats a minute, from a table, a track or a maker's export."""
    return _read(path, series.HEART_RATE, recording, options)


def _read(
    path: FileName, quantity: series.Quantity, recording: Recording | None, options: ReadOptions
) -> Series:
    found = series.read(Source(path), quantity, options)
    if np.isnan(found.values).all():
        raise found.source.error(
            f"it holds no readings of {quantity.name}. Name a file that has some, such as a table "
            f"of t_s,{quantity.column}."
        )
    timeline = Timeline(recording, found.source)
    if recording:
        recording.take_warnings(found.source)
    start = stated_start(
        list(found.above), options.date_order, recording.start if recording else None
    )
    t_s = timeline.place(found.times, start, found.unit)
    if found.lacks_date:
        t_s = found.times.seconds + timeline.place_start(None)
    if (t_s[1:] < t_s[:-1]).any():
        order = np.argsort(t_s, kind="stable")
        return Series(t_s[order], found.values[order])
    return Series(t_s, found.values)
