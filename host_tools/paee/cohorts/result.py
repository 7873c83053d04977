"""Writes the cohort's tables from the people's stored results, and returns them to the caller."""

import json
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from paee.analysis import columns
from paee.analysis.columns import Column, Row
from paee.analysis.wear_rules import WearRules
from paee.cohorts import quality
from paee.cohorts.folder import Folder
from paee.cohorts.person import OK, SUBJECT, people_columns
from paee.cohorts.quality import Review
from paee.core.errors import InputError, PaeeError
from paee_device.records.activities import NAMES

if TYPE_CHECKING:
    import pyarrow

_BATCH = 500  # people; rows take far more memory as dictionaries than in Arrow


@dataclass(frozen=True, repr=False, eq=False)
class Cohort:
    """The result of `paee.cohort`. The tables are also files in the folder `out`."""

    out: Path
    measured: int  # recordings that this run read; the others were unchanged
    warnings: list[str]
    _rows: list[Row]
    _activities: list[str]

    @property
    def failed(self) -> dict[str, str]:
        """The cause for each subject who could not be processed."""
        return {row["subject"]: row["status"] for row in self._rows if row["status"] != OK}

    def people(self) -> "pyarrow.Table":
        return columns.rows_table(people_columns(self._activities), self._rows)

    def days(self) -> "pyarrow.Table":
        import pyarrow

        wanted, folder = [SUBJECT, *columns.days(self._activities)], Folder(self.out)
        batches = (self._rows[n : n + _BATCH] for n in range(0, len(self._rows), _BATCH))
        return pyarrow.concat_tables(
            columns.rows_table(wanted, list(_day_rows(folder, people))) for people in batches
        )

    def minutes(self, subject: str) -> "pyarrow.Table":
        from pyarrow import parquet

        if not any(row["subject"] == subject and row["status"] == OK for row in self._rows):
            raise InputError(
                f"`subject` {subject!r} has no minutes. Check the name and its status."
            )
        return parquet.read_table(Folder(self.out).minutes_path(subject))

    def to_dict(self) -> dict[str, Any]:
        """Return what `paee cohort --json` prints."""
        return {
            "out": str(self.out),
            "people": len(self._rows),
            "valid": sum(bool(row.get("valid")) for row in self._rows),
            "flagged": sum(bool(row["quality_flags"]) for row in self._rows),
            "failed": self.failed,
            "measured": self.measured,
            "warnings": self.warnings,
        }

    def __repr__(self) -> str:
        text = "Cohort(out={out!r}, people={people}, valid={valid}, flagged={flagged}, failed={0})"
        return text.format(len(self.failed), **self.to_dict())


def write_tables(
    folder: Folder, status: Mapping[str, str], rules: WearRules, settings: dict[str, Any]
) -> tuple[list[Row], list[str]]:
    """Write every file of TABLES. Return the people's rows, and the activities' names."""
    placement = settings["arguments"]["placement"]
    reviews, activities, inputs = [], dict.fromkeys(NAMES), {}
    for subject, text in status.items():
        if text != OK:
            reviews.append(Review({"subject": subject, "status": text, "valid": False}))
            continue
        person = _load(folder, subject)
        person["row"]["minutes_file"] = f"minutes/{folder.minutes_path(subject).name}"
        activities |= dict.fromkeys(person["activities"])
        inputs[subject] = person["recordings"]
        reviews.append(_review(person))
    quality.find_reasons(reviews, rules, placement)
    rows = [review.row for review in reviews]
    tables: dict[str, Sequence[Column]] = {
        "people": people_columns(activities),
        "days": [SUBJECT, *columns.days(activities)],
        "minutes": columns.MINUTES,
    }
    dictionary = (
        {"table": table, "column": each.name, "unit": each.unit, "meaning": each.meaning}
        for table, own in tables.items()
        for each in own
    )
    for name, header, content in (
        ("days.csv", [each.name for each in tables["days"]], _day_rows(folder, rows)),
        ("people.csv", [each.name for each in tables["people"]], rows),
        ("dictionary.csv", ["table", "column", "unit", "meaning"], dictionary),
    ):
        with folder.writing(folder.path / name) as file:
            columns.write_csv(file, header, content)
    with folder.writing(folder.path / "quality.html") as file:
        file.write(quality.render(reviews, rules, placement))
    with folder.writing(folder.path / "settings.json") as file:
        json.dump(settings | {"inputs": inputs}, file, indent=1, default=str)
    folder.keep_minutes_of(inputs)
    return rows, list(activities)


def _load(folder: Folder, subject: str) -> dict[str, Any]:
    if (person := folder.load_person(subject)) is None:
        raise PaeeError(f"the files of subject {subject!r} in {folder.path} changed. Run again.")
    return person


def _day_rows(folder: Folder, people: Sequence[Row]) -> Iterator[Row]:
    for row in people:
        for day in _load(folder, row["subject"])["days"] if row["status"] == OK else ():
            yield {"subject": row["subject"]} | day


def _review(person: dict[str, Any]) -> Review:
    def label(day: Row) -> str:
        if day["day"] is None:
            return f"Day {day['day_number']}"
        return f"{date.fromisoformat(day['day']):%a %d %b}"

    pictures = zip(person["days"], person["picture"], strict=True)
    return Review(
        {sys.intern(name): value for name, value in person["row"].items()},  # saves memory
        [(label(day), day["valid"], cells) for day, cells in pictures],
        person["warnings"],
        {each["sha256"]["recording"] for each in person["recordings"]},
    )
