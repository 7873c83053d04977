"""The shipped sets, against the public data."""

import json

import pytest

from calibration.energy import accuracy, recipe, survey
from paee.parameters import shipped_path
from paee.parameters.writing import document_text
from paee_device.records.params import PLACEMENTS

SEEN = json.loads(survey.SUMMARY.read_text())
MET_ABOVE_REST = {
    "lying": (0, 0.5),
    "sitting": (0.1, 0.65),
    "walking": (1.7, 4.0),
    "walking, 4 km/h": (1.6, 2.8),
    "stairs_up": (4, 8.5),
    "running": (5.5, 11),
    "running, 8 km/h": (5.5, 8.5),
    "cycling": (3, 7),
}


@pytest.fixture(scope="module")
def studies(data):
    return recipe.read_studies(data)


@pytest.mark.parametrize("placement", PLACEMENTS)
def test_the_recipe_gives_the_shipped_files(studies, placement):
    path = shipped_path(placement)
    assert document_text(recipe.parameters(placement, studies, SEEN[placement])) == path.read_text()
    single_slope = document_text(recipe.single_slope(placement, studies))
    assert single_slope == path.with_name("single-slope.toml").read_text()


@pytest.mark.parametrize(("placement", "most_percent"), [("wrist", 14), ("waist", 12)])
def test_total_energy_of_people_left_out(studies, placement, most_percent):
    scores = accuracy.left_out(placement, studies, SEEN[placement])
    assert scores.overall.total_mape_percent <= most_percent


@pytest.mark.parametrize("people", [3, pytest.param(None, marks=pytest.mark.soak)])
def test_real_recordings_cost_what_is_published(data, people):
    bouts = survey.read_bouts(data, people)
    for placement in PLACEMENTS:
        met = accuracy.recorded_met(bouts, placement)
        for name, (low, high) in MET_ABOVE_REST.items():
            assert low <= min(met[name]) <= max(met[name]) <= high, (placement, name, met[name])
    if people is None:
        assert survey.survey(data, bouts) == SEEN
