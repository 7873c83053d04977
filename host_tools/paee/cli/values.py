"""Parses the wearer's values as a person types them, such as 154lb or 5ft9."""

from collections.abc import Sequence

from paee.core.errors import InputError
from paee.readers import numbers, units
from paee.readers.cells import shown
from paee.readers.vocabulary import sex_name


def sex(text: str) -> str:
    name = sex_name(text)
    if name is None:
        raise InputError(f"--sex {shown(text)} is not known. Write female or male.")
    return name


def age_years(text: str) -> float:
    return _quantity("--age", text, units.YEARS, "35")


def weight_kg(text: str) -> float:
    return _quantity("--weight", text, units.MASS, "70, 70kg or 154lb")


def height_cm(text: str) -> float:
    return _quantity("--height", text, units.LENGTH, "175, 1.75m or 5ft9")


def rest_hr_bpm(text: str) -> float:
    return _quantity("--rest-hr", text, units.PULSE, "60")


def extras(pairs: Sequence[str]) -> dict[str, float]:
    """Parse the wearer's further values, each given as NAME=NUMBER."""
    values = {}
    for pair in pairs:
        name, _, text = pair.partition("=")
        if not name.strip() or not numbers.is_number(text):
            raise InputError(f"--user {shown(pair)} cannot be read. Write NAME=NUMBER.")
        values[name.strip()] = numbers.number(text)
    return values


def _quantity(flag: str, text: str, known: units.Units, example: str) -> float:
    try:
        return numbers.quantity(text, known, mark=numbers.decimal_mark([text]) or ".")
    except ValueError as error:
        raise InputError(f"{flag} {shown(text)} {error}. Write it like {example}.") from None
