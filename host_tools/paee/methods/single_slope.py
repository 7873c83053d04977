"""The baseline model: one slope on AC, whatever the activity."""

from copy import copy
from dataclasses import replace

from paee.estimation.metering import Measurement
from paee.methods import Job, activity_scaled
from paee.parameters import load_parameters, shipped_path
from paee_device.meter.energy import COUNTS_PER_CAL, EnergyModel
from paee_device.records.activities import NOT_WORN, WALKING
from paee_device.records.params import ParameterSet
from paee_device.records.segment import FLAG_NO_ENERGY, Segment


def single_slope_parameters(placement: str) -> ParameterSet:
    return load_parameters(shipped_path(placement).with_name("single-slope.toml"))


def estimate(job: Job) -> Measurement:
    """Return the unit's segments, with the energy that a single slope gives them."""
    measurement = activity_scaled.estimate(job)
    energy_model = EnergyModel(single_slope_parameters(str(job.placement)), job.profile)
    return replace(
        measurement,
        segments=[with_single_slope(each, energy_model) for each in measurement.segments],
    )


def with_single_slope(segment: Segment, energy_model: EnergyModel) -> Segment:
    result = copy(segment)
    if segment.activity != NOT_WORN:
        result.activity = WALKING  # whose k is 1, and which every set has
    result.paee_cal = round(energy_model.estimate_energy(result) / COUNTS_PER_CAL)
    result.activity = segment.activity
    result.flags &= ~FLAG_NO_ENERGY
    result.params_id = energy_model.params.id
    return result
