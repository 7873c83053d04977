"""The columns that describe a person, in a study table or a list of subjects."""

from collections.abc import Sequence

from paee.readers.numbers import MISSING
from paee.readers.table import Row
from paee.readers.units import folded
from paee.study.model import Person
from paee_device.records import profile

BODY_LIMITS = {
    "age": profile.AGE_YEARS,
    "weight_kg": tuple(dag / 100 for dag in profile.WEIGHT_DAG),
    "height_cm": tuple(mm / 10 for mm in profile.HEIGHT_MM),
}
COLUMNS = ("sex", *BODY_LIMITS)
HR_LIMITS_BPM = (25, 250)

_EXTRA_LIMITS = (-profile.MAX_EXTRA_X1000 / 1000, profile.MAX_EXTRA_X1000 / 1000)


class Names:
    """Anna and anna are one person, who keeps the spelling that came first."""

    def __init__(self) -> None:
        self._spellings: dict[str, str] = {}

    def of(self, row: Row, column: str = "subject") -> str:
        text = row.text(column)
        if not text:
            raise row.error(f"{column} is empty. Name it on every row.")
        return self._spellings.setdefault(" ".join(folded(text).rstrip(".").split()), text)


def read_person(row: Row, names: Names, extras: Sequence[str] = ()) -> Person:
    limits = BODY_LIMITS | dict.fromkeys(extras, _EXTRA_LIMITS)
    values = {name: bounded(row, name, *limits[name]) for name in limits}
    return Person(
        names.of(row),
        None if row.text("sex").lower() in MISSING else row.sex(),
        {name: value for name, value in values.items() if value is not None},
    )


def bounded(row: Row, name: str, low: float, high: float) -> float | None:
    value = row.optional_number(name)
    if value is not None and not low <= value <= high:
        raise row.error(
            f"{name} is {value:g}, outside {low:,.10g} to {high:,.10g}. "
            "Check the value and its unit."
        )
    return value


def filled(person: Person, other: Person) -> Person:
    """Fill the gaps in `person` from `other`."""
    return Person(person.subject, person.sex or other.sex, {**other.values, **person.values})
