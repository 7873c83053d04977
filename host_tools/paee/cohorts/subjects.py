"""Reads the table of subjects. A fault in one person's rows fails that person alone."""

import glob
import os
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from paee.core.errors import InputError
from paee.core.wearer import Wearer
from paee.readers import units
from paee.readers.options import ReadOptions
from paee.readers.table import Row, read_table
from paee.study import people
from paee.study.model import Person
from paee_device.records.profile import REST_HR_BPM

# The argument of `paee.estimate` for each column that names a file.
_FILES = {"recording": "recording", "labels": "labels", "speed": "speed", "pulse": "heart_rate"}
_CLOCK = {"recording_start": "start", "timezone": "timezone"}


@dataclass(frozen=True)
class RecordingEntry:
    """One recording of a person, and what its row says about it."""

    wearer: Wearer
    files: dict[str, Path]  # by the argument of `paee.estimate`
    clock: dict[str, str]  # likewise


@dataclass
class Member:
    subject: str
    entries: list[RecordingEntry] = field(default_factory=list)
    error: str | None = None


def read_members(
    path: Path, patterns: Mapping[str, str], extras: Sequence[str], options: ReadOptions
) -> tuple[list[Member], list[str]]:
    """Return the people in the order of the table, and the warnings about the table.

    `patterns` name the files that the table does not. `extras` are further columns to read.
    """
    optional = (*_FILES, *_CLOCK, "hr_rest_bpm")
    table = read_table(path, ("subject", *people.COLUMNS), optional, options)
    if not table.rows:
        raise table.source.error("it lists nobody. Add a row for each subject.")
    if "recording" not in table and "recording" not in patterns:
        raise table.source.error(
            "no recording is named. Add a column recording, or `recording='{subject}.cwa'`."
        )
    for name in (*extras, *(name for each in patterns.values() for name in _columns_in(each))):
        if name not in table:
            raise table.source.error(f"it has no column named {name}, which is needed. Add it.")
    names = people.Names()
    rows: dict[str, list[Row]] = {}
    for row in table.rows:
        rows.setdefault(names.of(row), []).append(row)
    members = []
    for subject, own in rows.items():
        try:
            members.append(Member(subject, _entries(own, path.parent, patterns, names, extras)))
        except InputError as error:
            members.append(Member(subject, error=str(error)))
    return members, table.source.named_warnings()


def _entries(
    rows: Sequence[Row],
    folder: Path,
    patterns: Mapping[str, str],
    names: people.Names,
    extras: Sequence[str],
) -> list[RecordingEntry]:
    persons = [people.read_person(row, names, extras) for row in rows]
    entries: dict[str, RecordingEntry] = {}
    for row, person in zip(rows, persons, strict=True):
        for other in persons:  # body data need only be on one of a person's rows
            person = people.filled(person, other)
        wearer = _wearer(row, person, extras)
        named = {
            argument: _files(row, column, folder, patterns.get(argument))
            for column, argument in _FILES.items()
        }
        if not named["recording"]:
            raise row.error("no recording is named. Fill in the column recording.")
        sides = {name: found for name, found in named.items() if found and name != "recording"}
        if any(len(found) > 1 for found in sides.values()):
            raise row.error("only the recording's pattern may match several files. Narrow it.")
        clock = {argument: row.text(name) for name, argument in _CLOCK.items() if row.text(name)}
        for recording in named["recording"]:
            files = {"recording": recording} | {name: found[0] for name, found in sides.items()}
            entries.setdefault(os.path.abspath(recording), RecordingEntry(wearer, files, clock))
    return list(entries.values())


def _wearer(row: Row, person: Person, extras: Sequence[str]) -> Wearer:
    values = person.values
    missing = [name for name in (*people.BODY_LIMITS, *extras) if name not in values]
    if not person.sex or missing:
        raise row.error(f"{', '.join(missing) or 'sex'} is empty. Fill it in.")
    rest_hr_bpm = people.bounded(row, "hr_rest_bpm", *REST_HR_BPM)
    body = (values["age"], values["weight_kg"], values["height_cm"])
    try:
        return Wearer(person.sex, *body, rest_hr_bpm, {name: values[name] for name in extras})
    except InputError as error:
        raise row.error(str(error)) from None


def _columns_in(pattern: str) -> list[str]:
    return ["_".join(units.words_of(name)) for name in re.findall(r"\{([^{}]*)\}", pattern)]


def _files(row: Row, column: str, folder: Path, pattern: str | None) -> list[Path]:
    """A name in the table counts from the table's folder. Only * is a wildcard."""
    if row.text(column):
        parts, cells = [str(folder / row.text(column))], []
    elif pattern:
        parts = re.split(r"\{[^{}]*\}", pattern)
        cells = [_cell(row, name, pattern) for name in _columns_in(pattern)]
    else:
        return []
    pairs = list(zip(parts, [*cells, ""], strict=True))
    name = "".join(part + cell for part, cell in pairs)
    if not any("*" in part for part in parts):
        return [Path(name)]
    wild = "".join(
        glob.escape(part).replace("[*]", "*") + glob.escape(cell) for part, cell in pairs
    )
    if not (found := sorted(filter(os.path.isfile, glob.glob(wild)))):
        raise row.error(f"no file matches {name}. Check the name or the pattern.")
    return list(map(Path, found))


def _cell(row: Row, name: str, pattern: str) -> str:
    text = unicodedata.normalize("NFC", row.text(name))
    if not text:
        raise row.error(f"{pattern} needs the column {name}, which is empty here. Fill it in.")
    if name == "subject" and (os.path.isabs(text) or ".." in re.split(r"[/\\]", text)):
        raise row.error(
            "this name would lead out of the recordings' folder. Use a column recording."
        )
    return text
