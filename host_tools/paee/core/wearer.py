"""The wearer's body data, checked and converted to the profile that a unit stores."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Real

from paee.core.errors import InputError
from paee_device.records import profile as record
from paee_device.records.profile import Profile

SEXES = {"female": record.FEMALE, "male": record.MALE}

# Wider than any adult or child on record at these heights: beyond it, a unit has been mixed up.
_BODY_MASS_INDEX = (9, 110)


@dataclass(frozen=True)
class Wearer:
    """The person who wore the sensor. Impossible values raise InputError.

    `extras` holds further values by name, for a parameter set that has terms for them.
    """

    sex: str  # "female" or "male"
    age: float  # in years
    weight_kg: float
    height_cm: float
    rest_hr_bpm: float | None = None
    extras: Mapping[str, float] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        text = str(self.sex).strip().lower()
        sex = next((name for name in SEXES if text in (name, name[0])), None)
        if sex is None:
            raise InputError(f"`sex` {self.sex!r} is not known. Write female or male.")
        object.__setattr__(self, "sex", sex)
        self.to_profile()

    def to_profile(self) -> Profile:
        """Return the record that the meter takes."""
        profile = Profile(
            SEXES[self.sex],
            _scaled("`age`", self.age, 1, record.AGE_YEARS, "Give the age in years."),
            _scaled("`weight_kg`", self.weight_kg, 100, record.WEIGHT_DAG, "Give it in kg."),
            _scaled(
                "`height_cm`", self.height_cm, 10, record.HEIGHT_MM, "Give it in cm: 175 for 1.75m."
            ),
            0
            if self.rest_hr_bpm is None
            else _scaled("`rest_hr_bpm`", self.rest_hr_bpm, 1, record.REST_HR_BPM, "Check it."),
            _extras_x1000(self.extras),
        )
        body_mass_index = self.weight_kg / (self.height_cm / 100) ** 2
        if not _BODY_MASS_INDEX[0] <= body_mass_index <= _BODY_MASS_INDEX[1]:
            raise InputError(
                f"a weight of {self.weight_kg:g} kg at a height of {self.height_cm:g} cm is not "
                f"possible (a body mass index of {body_mass_index:.0f}). Check both, and their "
                "units."
            )
        return profile


def _scaled(name: str, value: float, scale: int, limits: tuple[int, int], fix: str) -> int:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{name} is {value!r}, which is not a number. {fix}")
    low, high = limits[0] / scale, limits[1] / scale
    if not low <= value <= high:
        raise InputError(f"{name} is {value:g}, which is outside {low:g} to {high:g}. {fix}")
    return round(float(value) * scale)


def _extras_x1000(values: Mapping[str, float]) -> dict[str, int]:
    if len(values) > record.MAX_EXTRAS:
        raise InputError(f"a unit stores at most {record.MAX_EXTRAS} `extras`. Give fewer.")
    for name in values:
        if len(name.encode(errors="replace")) > record.MAX_NAME_BYTES or not name.isprintable():
            raise InputError(
                f"{name[:60]!r} cannot be a name in `extras`. "
                f"Use up to {record.MAX_NAME_BYTES} letters."
            )
    limits = (-record.MAX_EXTRA_X1000, record.MAX_EXTRA_X1000)
    return {
        name: _scaled(f"the wearer's {name}", value, 1000, limits, "Scale it down.")
        for name, value in values.items()
    }
