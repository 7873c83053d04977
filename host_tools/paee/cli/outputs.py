"""Applies one overwrite rule to every command, before the command runs.

The arguments named in `_OUTPUTS` are written. Every other path among the arguments is an input.
"""

import argparse
import glob
import logging
import os
import re
from collections.abc import Iterator
from pathlib import Path

from paee.core.errors import InputError
from paee.core.output import check_outputs

log = logging.getLogger(__name__)

_OUTPUTS = ("out", "report", "plot")
_PLACEHOLDER = re.compile(r"\{\w+\}")  # as in data/{subject}/labels.csv
_OWN_OUTPUTS = (b"unit,", b"day,day_number,", b"start,utc_offset_min,", b"{", b"<")
_LABELS_HEADER = re.compile(rb"\W*start_s\W+end_s\W+activity\W*")

# A name with one of these endings promises a format, so only some outputs may have it.
_FORMAT_SUFFIXES = {
    *(".csv", ".tsv", ".json", ".toml", ".yaml", ".xml", ".html", ".htm", ".pdf", ".docx"),
    *(".xls", ".xlsx", ".ods", ".parquet", ".sqlite", ".db", ".zip", ".gz"),
    *(".fit", ".tcx", ".gpx", ".kml", ".png", ".jpg", ".svg"),
}
_WRITTEN_SUFFIXES = {
    ("estimate", "out"): (".csv", ".parquet"),
    ("export", "out"): (".csv", ".json", ".fit", ".tcx"),
    ("report", "out"): (".html", ".htm"),
    ("study", "out"): (".csv",),
    ("fit", "out"): (".toml",),
    ("fit", "report"): (".html", ".htm"),
    ("train", "out"): (".bin",),
    ("image", "out"): (".img",),
}


def check(args: argparse.Namespace) -> None:
    """Refuse to write over an input, a history, a recording or labels, or under a wrong name."""
    values = vars(args)
    outputs = {name: values[name] for name in _OUTPUTS if isinstance(values.get(name), Path)}
    if not outputs:
        return
    inputs = [path for name in values if name not in outputs for path in _paths(values[name])]
    check_outputs(outputs.values(), inputs)
    for name, path in outputs.items():
        if os.path.isfile(path) and (kind := _kind_of_measurement(path)):
            raise InputError(f"{path} holds {kind}, which would be lost. Name another file.")
        suffix, written = path.suffix.lower(), _WRITTEN_SUFFIXES.get((args.command, name))
        if written and suffix in _FORMAT_SUFFIXES and suffix not in written:
            raise InputError(
                f"--{name} of `paee {args.command}` writes no {suffix}. Name a {written[0]} file."
            )


def _paths(value: object) -> Iterator[Path]:
    """Yield the files that an argument names, with all that a pattern could match."""
    if isinstance(value, list | tuple):
        for item in value:
            yield from _paths(item)
    elif isinstance(value, Path | str) and _PLACEHOLDER.search(str(value)):
        pattern = _PLACEHOLDER.sub("*", glob.escape(str(value)))
        # A pattern such as {subject}.csv would match every table, the output among them.
        if not re.fullmatch(r"\*\.\w+", os.path.basename(pattern)):
            yield from map(Path, glob.glob(pattern))
    elif isinstance(value, Path):
        yield value


def _kind_of_measurement(path: Path) -> str | None:
    from paee.readers import ReadOptions, open_recording

    try:
        with path.open("rb") as file:
            first_line = file.readline(200)
        if _LABELS_HEADER.fullmatch(first_line):
            return "labels"
        if first_line.startswith(_OWN_OUTPUTS):
            return None
        open_recording(path, ReadOptions(rate_hz=25, units="g"))
    except (InputError, OSError) as error:
        log.debug("%s may be replaced, as it is no recording: %s", path, error)
        return None
    return "a recording"
