"""The study table as a file."""

import csv
import io
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from paee.readers import numbers, units
from paee.readers.options import DEFAULTS, ReadOptions
from paee.readers.table import Row, Table, read_table
from paee.study import people
from paee.study.model import ASSUMED_WEIGHT_KG, Period, Person, Study, StudyRow
from paee.study.people import bounded
from paee_device.records.profile import REST_HR_BPM

_REQUIRED = ("subject", "period", "activity", "duration_s", "ac_gs", "paee_kcal")
_OPTIONAL = (
    *people.COLUMNS,
    *("total_kcal", "hr_bpm", "hr_rest_bpm", "met", "placement", "speed_mps", "detail"),
)
_LONGEST_S = 366 * 86_400
_MAX_AC_G = 24  # three axes, each at the end of the sensor's range
_MAX_SPEED_MPS = 100
_MAX_KCAL = 1e7
_FORMULA_STARTS = ("=", "+", "-", "@")


def read_study(
    path: Path,
    extras: Sequence[str] = (),
    options: ReadOptions = DEFAULTS,
    inputs: Sequence[str] = (),
) -> Study:
    """Read a table. `extras` are further columns about the person, `inputs` about the activity."""
    table = read_table(path, (*_REQUIRED, *extras, *inputs), _OPTIONAL, options)
    _check_energy_headings(table)
    known: dict[str, Person] = {}
    grouped: dict[tuple[str, str], list[tuple[Row, Person]]] = {}
    subjects, period_names = people.Names(), people.Names()
    last_cells: list[str] = []
    for row in table.rows:
        cells = [row.text(name) for name in ("subject", *people.COLUMNS, *extras)]
        if cells != last_cells:
            last_cells, person = cells, people.read_person(row, subjects, extras)
            _check_same_person(row, person, known.setdefault(person.subject, person))
            known[person.subject] = people.filled(known[person.subject], person)
        grouped.setdefault((person.subject, period_names.of(row, "period")), []).append(
            (row, person)
        )

    from_met = all(row.optional_number("paee_kcal") is None for row in table.rows)
    periods, unmeasured = [], []
    for (subject, name), members in grouped.items():
        rows = [row for row, _ in members]
        person = people.filled(members[0][1], known[subject])
        period = Period(person, name, _entries(rows, inputs), 0.0)
        measured = _by_met(period, rows) if from_met else _by_kcal(period, rows)
        if measured:
            periods.append(measured)
        else:
            unmeasured.append(rows[0].line)
    if not periods:
        raise table.source.error("no row has a measured paee_kcal. Fill it in for each period.")

    notes, warnings = [], table.source.named_warnings()
    if from_met:
        notes.append("paee_kcal is empty, so it is taken from the column met, with rest at 1 MET.")
    if unmeasured:
        warnings.append(
            f"periods with no measured energy are left out: {len(unmeasured)}, "
            f"the first on line {unmeasured[0]}."
        )
    if line := _repeated_line(table):
        warnings.append(
            f"line {line} repeats an earlier row, and both count. Delete it if it is a mistake."
        )
    return Study(path.name, periods, _placement(table), notes, warnings)


def _repeated_line(table: Table) -> int | None:
    first_lines: dict[tuple[str, ...], int] = {}
    for row in table.rows:
        if first_lines.setdefault(tuple(row.cells), row.line) != row.line:
            return row.line
    return None


def _check_energy_headings(table: Table) -> None:
    for name in filter(table.__contains__, ("paee_kcal", "total_kcal")):
        heading = table.header[table.columns[name].index]
        if table.columns[name].unit in units.DAILY_ENERGY:
            raise table.source.error(
                f"the header row has {heading!r}, and a study table holds each whole period's "
                f"kcal. Multiply a mean for each day by the days, and name the column {name}."
            )
        if table.columns[name].size != 1:
            raise table.source.error(
                f"the header row has {heading!r}, and a study table is in kcal, not kJ or MJ. "
                f"Multiply the column by {table.columns[name].size:.4g} and name it {name}."
            )


def _check_same_person(row: Row, person: Person, earlier: Person) -> None:
    """Age and weight may change between periods. A change of sex means two people of one name."""
    if person.sex and earlier.sex and person.sex != earlier.sex:
        raise row.error(
            f"subject {person.subject!r} is {person.sex} here and {earlier.sex} above. "
            "Correct one, or give each person a name of their own."
        )


def _entries(rows: Sequence[Row], inputs: Sequence[str]) -> list[StudyRow]:
    entries = [_entry(row, inputs) for row in rows]
    if not any(entry.duration_s for entry in entries):
        raise rows[0].error("duration_s is 0 for the whole period. Fill in its length.")
    return [entry for entry in entries if entry.duration_s]


def _entry(row: Row, inputs: Sequence[str]) -> StudyRow:
    duration_s, ac_gs = row.number("duration_s"), row.optional_number("ac_gs")
    for name, value in (("duration_s", duration_s), ("ac_gs", ac_gs)):
        if value is not None and value < 0:
            raise row.error(f"{name} is {value:g}, and cannot be negative. Correct that cell.")
    if duration_s > _LONGEST_S:
        raise row.error(f"duration_s is {duration_s:g}, which is over a year. Write seconds.")
    if ac_gs and ac_gs > _MAX_AC_G * duration_s:
        raise row.error(
            f"ac_gs is {ac_gs:g} in a duration_s of {duration_s:g}, more than a sensor can read. "
            "Write AC in g*s and time in seconds."
        )
    return StudyRow(
        row.activity(),
        duration_s,
        ac_gs,
        _pulse(row, "hr_bpm", people.HR_LIMITS_BPM),
        _pulse(row, "hr_rest_bpm", REST_HR_BPM),
        row.line,
        _speed_mps(row),
        tuple(row.optional_number(name) for name in inputs),
    )


def _speed_mps(row: Row) -> float | None:
    """Read the speed from its own column, or from a detail such as `4 km/h`."""
    if row.text("speed_mps"):
        return bounded(row, "speed_mps", 0, _MAX_SPEED_MPS)
    detail = row.text("detail")
    if detail[:1].isdigit() and detail[-1].isalpha():
        with suppress(ValueError):
            return numbers.quantity(detail, units.SPEED)
    return None


def _pulse(row: Row, name: str, limits: tuple[int, int]) -> float | None:
    """A strap that has no reading writes 0."""
    return bounded(row, name, *limits) if row.optional_number(name) else None


def _by_kcal(period: Period, rows: Sequence[Row]) -> Period | None:
    paee_kcal, total_kcal = (_shared(period, rows, name) for name in ("paee_kcal", "total_kcal"))
    if paee_kcal is None:
        return None
    if total_kcal is not None and (total_kcal <= 0 or paee_kcal > total_kcal):
        raise rows[0].error(
            f"paee_kcal is {paee_kcal:g} and total_kcal, which includes it, is {total_kcal:g}. "
            "Check that both are in kcal, not kJ or MJ."
        )
    return replace(period, paee_kcal=paee_kcal, total_kcal=total_kcal)


def _by_met(period: Period, rows: Sequence[Row]) -> Period | None:
    met = _shared(period, rows, "met")
    if not met:
        return None
    rest_kcal = period.kcal_per_met
    # A MET is per kg, so the set is to scale with its wearer even if nobody was weighed.
    person = people.filled(period.person, Person("", values={"weight_kg": ASSUMED_WEIGHT_KG}))
    return replace(
        period, person=person, paee_kcal=(met - 1) * rest_kcal, total_kcal=met * rest_kcal
    )


def _shared(period: Period, rows: Sequence[Row], name: str) -> float | None:
    """Return the whole period's value, which is written on one row or repeated on all."""
    values = ((row, bounded(row, name, -_MAX_KCAL, _MAX_KCAL)) for row in rows)
    given = [(row, value) for row, value in values if value is not None]
    if not given:
        return None
    first_row, first = given[0]
    for row, value in given:
        if abs(value - first) > 1e-4 * abs(first):
            raise row.error(
                f"{name} is {value:g} here and {first:g} on line {first_row.line}, so the totals "
                f"of {period} disagree. Write the whole period's total, once or on every row."
            )
    return first


def _placement(table: Table) -> str | None:
    named = [row for row in table.rows if row.text("placement")]
    for row in named:
        if row.text("placement").lower() != named[0].text("placement").lower():
            raise row.error(
                f"placement is {row.text('placement')!r} here and {named[0].text('placement')!r} "
                "above, and slopes hold at one placement only. Make a table for each."
            )
    return named[0].text("placement").lower() if named else None


def study_text(study: Study) -> str:
    """Return the table as CSV, with each period's energy on all its rows."""
    named = {name for period in study.periods for name in period.person.values}
    extras = sorted(named - people.BODY_LIMITS.keys())
    header = ["subject", *people.COLUMNS, *_REQUIRED[1:]]
    header += ["total_kcal", "hr_bpm", "hr_rest_bpm", "placement", *extras]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    for period in study.periods:
        person = period.person
        shared = {"subject": person.subject, "sex": person.sex, **person.values}
        shared |= {"period": period.name, "placement": study.placement}
        shared |= {"paee_kcal": period.paee_kcal, "total_kcal": period.total_kcal}
        for entry in period.entries:
            writer.writerow(_cell(shared.get(name, getattr(entry, name, None))) for name in header)
    return text.getvalue()


def _cell(value: object) -> str:
    if isinstance(value, float | int):
        return f"{round(value, 4):.12g}"
    text = str(value or "")
    return f"'{text}" if text.startswith(_FORMULA_STARTS) else text  # or a spreadsheet runs it
