"""What a unit would show for a study's periods: the firmware's own integer arithmetic."""

from collections.abc import Sequence

import numpy as np

from paee.study.model import ASSUMED_WEIGHT_KG, Period, Person, StudyRow
from paee_device.meter.energy import COUNTS_PER_CAL, EnergyModel
from paee_device.records.params import ParameterSet
from paee_device.records.profile import FEMALE, MALE, Profile
from paee_device.records.segment import Segment

_SEGMENT_S = 600  # a unit's longest; a row may be days, which its integers do not hold


def predict_entries(params: ParameterSet, periods: Sequence[Period]) -> list[list[float]]:
    """Predict the kcal of each row of each period. One that the set lacks counts as zero."""
    predicted = []
    person, energy_model = None, None
    for period in periods:
        if energy_model is None or period.person != person:
            person, energy_model = period.person, EnergyModel(params, profile_of(period.person))
        predicted.append([_kcal(energy_model, entry) for entry in period.entries])
    return predicted


def predict(params: ParameterSet, periods: Sequence[Period]) -> np.ndarray:
    return np.array([sum(entries) for entries in predict_entries(params, periods)])


def profile_of(person: Person) -> Profile:
    """Unknown values get defaults. A set fitted to this study has no term for it."""
    values = dict(person.values)
    return Profile(
        MALE if person.sex == "male" else FEMALE,
        round(values.pop("age", 40)),
        round(values.pop("weight_kg", ASSUMED_WEIGHT_KG) * 100),
        round(values.pop("height_cm", 170) * 10),
        extras_x1000={name: round(value * 1000) for name, value in values.items()},
    )


def _kcal(energy_model: EnergyModel, entry: StudyRow) -> float:
    row = energy_model.params.find(entry.activity)
    if row is None:
        return 0.0
    segments = entry.duration_s / _SEGMENT_S
    segment = Segment()
    segment.activity = row.activity
    segment.duration_ms = _SEGMENT_S * 1000
    segment.ac_mgs = round((entry.ac_gs or 0.0) * 1000 / segments)
    if entry.hr_bpm:
        segment.hr_bpm, segment.hr_percent = round(entry.hr_bpm), 100
        energy_model.rest_hr_bpm = round(entry.hr_rest_bpm or energy_model.params.rest_hr_bpm)
    return segments * energy_model.estimate_energy(segment) / COUNTS_PER_CAL / 1000
