"""The list of subjects: who each person is, and which files belong to them."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from paee.readers import units
from paee.readers.numbers import MISSING
from paee.readers.options import ReadOptions
from paee.readers.table import Row, read_table
from paee.study import people
from paee.study.model import Person
from paee_device.records.profile import REST_HR_BPM

FILES = ("recording", "labels", "speed", "pulse", "calorimetry")

_COLUMNS = (*people.COLUMNS, *FILES, "offset_s", "rest_kcal", "hr_rest_bpm")
_REST_KCAL_DAY = (500, 4000)


@dataclass(frozen=True)
class Visit:
    """One row of the list. A person with several recordings has a row for each."""

    person: Person
    files: Mapping[str, Path]  # by FILES
    offset_s: float  # added to the calorimeter's times
    rest_kcal_day: float | None
    hr_rest_bpm: float | None
    row: Row


def read_visits(
    path: Path,
    patterns: Mapping[str, str],
    offset_s: float,
    names: people.Names,
    options: ReadOptions,
) -> list[Visit]:
    """Read the list. `patterns` name the files that it does not, with {COLUMN} for a cell."""
    table = read_table(path, ("subject",), _COLUMNS, options)
    if not table.rows:
        raise table.source.error("it lists nobody. Add a row for each subject.")
    extras = [name for name in table.others if all(_is_number(row, name) for row in table.rows)]
    visits = []
    for row in table.rows:
        files = {kind: path.parent / row.text(kind) for kind in FILES if row.text(kind)}
        files = {kind: _expanded(pattern, row) for kind, pattern in patterns.items()} | files
        if "recording" not in files:
            raise row.error(
                "no recording is named. Add a column recording, or `recording='{subject}.csv'`."
            )
        for file in files.values():
            if not file.exists():
                raise row.error(f"{file}: there is no such file. Check the name or the pattern.")
        own_offset_s = row.optional_number("offset_s")
        visits.append(
            Visit(
                people.read_person(row, names, extras),
                files,
                offset_s if own_offset_s is None else own_offset_s,
                people.bounded(row, "rest_kcal", *_REST_KCAL_DAY),
                people.bounded(row, "hr_rest_bpm", *REST_HR_BPM),
                row,
            )
        )
    _refuse_repeats(visits)
    return visits


def _is_number(row: Row, name: str) -> bool:
    """Only columns of small numbers are carried into the study, as further user parameters."""
    text = row.text(name)
    return text.lower() in MISSING or bool(re.fullmatch(r"[+-]?\d{0,6}([.,]\d+)?", text))


def _expanded(pattern: str, row: Row) -> Path:
    def cell(match: re.Match[str]) -> str:
        name = "_".join(units.words_of(match[1]))
        if not row.text(name):
            raise row.error(f"{pattern} needs the column {name}, which is empty here. Fill it in.")
        return unicodedata.normalize("NFC", row.text(name))

    return Path(re.sub(r"\{([^{}]*)\}", cell, pattern))


def _refuse_repeats(visits: list[Visit]) -> None:
    seen: dict[Path, Visit] = {}
    for visit in visits:
        recording = visit.files["recording"]
        first = seen.setdefault(recording.resolve(), visit)
        same_person = first.person.subject == visit.person.subject
        other_test = first.files.get("calorimetry") != visit.files.get("calorimetry")
        if first is not visit and not (same_person and other_test):
            raise visit.row.error(
                f"{recording} is also the recording of line {first.row.line}. "
                "Give each row its own, as with `recording='{subject}.csv'`."
            )
