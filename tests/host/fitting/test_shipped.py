"""The shipped sets, against the public data."""

import json
import re
from pathlib import Path

import pytest

import paee
from calibration.energy import accuracy, daily, recipe, survey
from calibration.energy.bouts import cycling_error
from paee.parameters import shipped_path
from paee.parameters.writing import document_text
from paee_device.records.params import PLACEMENTS

ROOT = Path(__file__).parents[3]
README = (ROOT / "README.md").read_text()
ACCURACY = (ROOT / "docs" / "researcher" / "accuracy.md").read_text()
SEEN = json.loads(survey.SUMMARY.read_text())
MET_ABOVE_REST = {
    "lying": (0, 0.5),
    "sitting": (0.1, 0.5),
    "walking": (1.7, 3.7),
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


def stated(page, row):
    """The numbers in the table row of a page that starts with these words."""
    line = next(each for each in page.splitlines() if each.startswith(f"| {row}"))
    return [float(number) for number in re.findall(r"-?\d+\.?\d*", line.split("|", 2)[2])]


def test_the_readmes_error_against_calorimetry_is_that_of_people_left_out(studies):
    found = [
        accuracy.left_out(placement, studies, SEEN[placement]).overall.total_mape_percent
        for placement in ("waist", "wrist")
    ]
    assert stated(README, "[Error on total energy]") == pytest.approx(found, rel=0.02)


def test_the_readmes_gain_from_a_factor_for_each_activity(data):
    result = paee.fit(data / "energy" / "slade2021" / "bouts.csv", resamples=1).to_dict()
    scaled, single = (round(result[key]["mape_percent"]) for key in ("cv", "cv_single_slope"))
    assert f"{scaled}% where a single factor gives {single}%" in " ".join(README.split())


@pytest.mark.parametrize(
    "case",
    [
        pytest.param(case, id=case.name, marks=[pytest.mark.soak] * ("bangle" in case.files))
        for case in daily.CASES
    ],
)
def test_daily_life_costs_what_the_page_says(data, case):
    assert stated(ACCURACY, case.name)[0] == pytest.approx(daily.case_met(data, case), abs=0.051)


def test_free_living_agrees_with_whites_equation(data):
    for name, share in daily.shares_of_white(data).items():
        assert 0.85 <= share <= 1.2
        assert stated(ACCURACY, f"`{name}`")[-1] == pytest.approx(share, abs=0.011)


@pytest.mark.parametrize("name", ["slade2021", "weee"])
@pytest.mark.parametrize("is_rest_given", [False, True])
def test_the_wearers_own_heart_rate_line_harms_neither_study(data, name, is_rest_given):
    group, own = (cycling_error(data, name, is_rest_given, learned) for learned in (False, True))
    assert own < group + 0.05


@pytest.mark.parametrize("people", [3, pytest.param(None, marks=pytest.mark.soak)])
def test_real_recordings_cost_what_is_published(data, people):
    bouts = survey.read_bouts(data, people)
    for placement in PLACEMENTS:
        met = accuracy.recorded_met(bouts, placement)
        for name, (low, high) in MET_ABOVE_REST.items():
            assert low <= min(met[name]) <= max(met[name]) <= high, (placement, name, met[name])
    if people is None:
        assert survey.survey(data, bouts) == SEEN
