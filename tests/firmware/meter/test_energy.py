"""The energy model against values worked by hand."""

import pytest

from paee_device.meter.energy import COUNTS_PER_CAL, NO_ENERGY, EnergyModel, missing_extras
from paee_device.records.activities import CYCLING, STILL, VEHICLE, WALKING
from paee_device.records.params import COUNTS_ENERGY
from paee_device.records.profile import FEMALE, MALE, Profile
from paee_device.records.segment import Segment
from tests.support.meter import WEARER, parameter_set, row

FEMALE_TERMS = (0.02, -0.0001, -0.0002, 0.00005, 0.001)
MALE_TERMS = (0.03, -0.0002, -0.0001, 0.00002, 0.0012)


def kcal(params, profile, activity, duration_s=120, ac_gs=60, hr_bpm=0, hr_percent=0):
    segment = Segment()
    segment.activity, segment.duration_ms, segment.ac_mgs = (
        activity,
        duration_s * 1000,
        ac_gs * 1000,
    )
    segment.hr_bpm, segment.hr_percent = hr_bpm, hr_percent
    return EnergyModel(params, profile).estimate_energy(segment) / COUNTS_PER_CAL / 1000


@pytest.mark.parametrize(
    ("sex", "activity", "expected_kcal"),
    [
        # 0.02 - 0.0035 - 0.014 + 0.0084 = 0.0109; 70 * (2 * 0.0109 + 0.001 * k * 60)
        (FEMALE, WALKING, 5.726),
        (FEMALE, CYCLING, 12.026),
        # 0.03 - 0.007 - 0.007 + 0.00336 = 0.01936; 70 * (2 * 0.01936 + 0.0012 * k * 60)
        (MALE, WALKING, 7.7504),
        (MALE, CYCLING, 15.3104),
    ],
)
def test_a_set_per_kg(sex, activity, expected_kcal):
    params = parameter_set([row(WALKING), row(CYCLING, k=2.5)], FEMALE_TERMS, MALE_TERMS)
    assert kcal(params, Profile(sex, 35, 7000, 1680), activity) == pytest.approx(expected_kcal)


def test_a_set_in_plain_kcal_is_not_scaled_by_weight():
    # Stored per 100 kg: a0' = 0.5 kcal/min and a4 = 0.08 kcal per g*s. 2 * 0.5 + 0.08 * 60.
    params = parameter_set([row(WALKING)], (0.005, 0, 0, 0, 0.0008), per_kg=False)
    for weight_dag in (4000, 12_000):
        assert kcal(params, Profile(FEMALE, 35, weight_dag, 1680), WALKING) == pytest.approx(5.8)


def test_a_set_takes_further_user_parameters():
    params = parameter_set([row(WALKING)], (0, 0, 0, 0, 0.0004, 0.001), extras=["fat"])
    profile = Profile(FEMALE, 35, 7000, 1680, extras_x1000={"fat": 22_500})
    assert kcal(params, profile, WALKING) == pytest.approx(70 * (2 * 0.009 + 0.06))
    assert missing_extras(params, WEARER) == ["fat"]


@pytest.mark.parametrize(
    ("rest_bpm", "typical_bpm", "hr_bpm", "hr_percent", "beats"),
    [
        (0, 0, 125, 100, 60),  # the set's own resting rate, 65
        (55, 0, 125, 100, 70),
        (0, 0, 125, 50, 30),
        (0, 0, 50, 100, 0),
        (0, 40, 125, 100, 20),
        (0, 40, 85, 100, -20),
        (0, 40, 0, 0, 0),
    ],
)
def test_base_rate_and_heart_rate(rest_bpm, typical_bpm, hr_bpm, hr_percent, beats):
    params = parameter_set([row(CYCLING, base=0.03, hr=0.0005, hr_typical_bpm=typical_bpm)])
    profile = Profile(FEMALE, 35, 7000, 1680, rest_bpm)
    assert kcal(params, profile, CYCLING, hr_bpm=hr_bpm, hr_percent=hr_percent) == pytest.approx(
        70 * (2 * (0.03 + 0.0005 * beats) + 0.06)
    )


def test_energy_is_never_negative():
    assert kcal(parameter_set([row(STILL, base=-0.5)]), WEARER, STILL) == 0


def test_a_row_can_leave_out_the_wearers_terms_or_count_nothing():
    params = parameter_set([row(STILL, flags=COUNTS_ENERGY), row(VEHICLE, flags=0)], FEMALE_TERMS)
    assert kcal(params, WEARER, STILL) == pytest.approx(4.2)
    assert kcal(params, WEARER, VEHICLE) == 0


def test_an_activity_that_the_set_lacks_has_no_energy():
    assert (
        EnergyModel(parameter_set([row(WALKING)]), WEARER).estimate_energy(Segment()) == NO_ENERGY
    )
