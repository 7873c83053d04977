"""The wearer as a person types them, into the profile that a unit keeps."""

from collections.abc import Mapping, Sequence

from paee.core.errors import InputError
from paee.readers import numbers, units
from paee.readers.cells import shown
from paee.readers.vocabulary import sex_name
from paee_device.records import profile as record
from paee_device.records.profile import Profile

SEXES = {"female": record.FEMALE, "male": record.MALE}

# Wider than any adult or child on record at these heights: beyond it, a unit has been mixed up.
_BODY_MASS_INDEX = (9, 110)


def sex(text: str) -> str:
    name = sex_name(text)
    if name is None:
        raise InputError(f"--sex {shown(text)} is not known. Write female or male.")
    return name


def age_years(text: str) -> float:
    return _typed("--age", text, units.YEARS, "35")


def weight_kg(text: str) -> float:
    return _typed("--weight", text, units.MASS, "70, 70kg or 154lb")


def height_cm(text: str) -> float:
    return _typed("--height", text, units.LENGTH, "175, 1.75m or 5ft9")


def rest_hr_bpm(text: str) -> float:
    return _typed("--rest-hr", text, units.PULSE, "60")


def extras(pairs: Sequence[str]) -> dict[str, float]:
    """The further parameters of eq. 4a, from NAME=VALUE."""
    values = {}
    for pair in pairs:
        name, _, text = pair.partition("=")
        if not name.strip() or not numbers.is_number(text):
            raise InputError(f"--user {shown(pair)} cannot be read. Write NAME=NUMBER.")
        values[name.strip()] = numbers.number(text)
    return values


def make_profile(
    sex: str,
    age_years: float,
    weight_kg: float,
    height_cm: float,
    rest_hr_bpm: float | None = None,
    extras: Mapping[str, float] | None = None,
) -> Profile:
    """Refuses an impossible wearer, and says what is wrong."""
    profile = Profile(
        SEXES[sex],
        _within("age", age_years, "years", 1, record.AGE_YEARS, "Give the age in years."),
        _within("weight", weight_kg, "kg", 100, record.WEIGHT_DAG, "Give kg, or write 154lb."),
        _within("height", height_cm, "cm", 10, record.HEIGHT_MM, "Give cm, or write 1.75m, 5ft9."),
        _rest_hr(rest_hr_bpm),
        _extras_x1000(extras or {}),
    )
    body_mass_index = weight_kg / (height_cm / 100) ** 2
    if not _BODY_MASS_INDEX[0] <= body_mass_index <= _BODY_MASS_INDEX[1]:
        raise InputError(
            f"a weight of {weight_kg:g} kg at a height of {height_cm:g} cm is not possible "
            f"(a body mass index of {body_mass_index:.0f}). Check both, and their units."
        )
    return profile


def _typed(flag: str, text: str, known: units.Units, example: str) -> float:
    try:
        return numbers.quantity(text, known, mark=numbers.decimal_mark([text]) or ".")
    except ValueError as error:
        raise InputError(f"{flag} {shown(text)} {error}. Write it like {example}.") from None


def _within(
    name: str, value: float, unit: str, scale: int, limits: tuple[int, int], mend: str
) -> int:
    low, high = limits[0] / scale, limits[1] / scale
    if not low <= value <= high:
        raise InputError(
            f"the wearer's {name}, {value:g} {unit}, is outside {low:g} to {high:g} {unit}. {mend}"
        )
    return round(value * scale)


def _rest_hr(bpm: float | None) -> int:
    if bpm is None:
        return 0
    return _within("resting heart rate", bpm, "bpm", 1, record.REST_HR_BPM, "Check it.")


def _extras_x1000(values: Mapping[str, float]) -> dict[str, int]:
    if len(values) > record.MAX_EXTRAS:
        raise InputError(f"a unit keeps {record.MAX_EXTRAS} further parameters. Give fewer.")
    for name in values:
        if len(name.encode(errors="replace")) > record.MAX_NAME_BYTES or not name.isprintable():
            raise InputError(
                f"{shown(name)} cannot name a parameter. Use up to {record.MAX_NAME_BYTES} letters."
            )
    limits = (-record.MAX_EXTRA_X1000, record.MAX_EXTRA_X1000)
    return {
        name: _within(name, value, "units", 1000, limits, "Scale it down.")
        for name, value in values.items()
    }
