"""The README's figures of recognition, against the public data."""

import json
import re

import pytest

from calibration.recognition.figures import non_wear_figures
from calibration.recognition.validation import CHECKS, recipe_of, results
from paee.core.resources import CALIBRATION
from paee.training.corpus import read_recordings
from paee_device.records.params import PLACEMENTS

README = CALIBRATION.parent / "README.md"
PEOPLE, SETS = CHECKS

# The start of each row of the README's table, and where its figures are for the waist and wrist.
ROWS = {
    "Outdoor cycling found": (
        (SETS, "laboratory", "recall", "cycling"),
        (SETS, "daily_life", "outdoor_cycling_found"),
    ),
    "Walks of 5 to 20 s found": (
        (SETS, "daily_life", "smartfall_hip_short_walks_found"),
        (SETS, "daily_life", "weda_short_walks_found"),
    ),
    "Walking about a house found": (None, (PEOPLE, "daily_life", "house_walking_found")),
    "Activity right, on a laboratory set": [(SETS, "laboratory", "accuracy")] * 2,
    "Activity right, on laboratory people": [(PEOPLE, "laboratory", "accuracy")] * 2,
}


def stated(placement):
    return json.loads((CALIBRATION / placement / "recogniser.json").read_text())


def percentages(figures, path=()):
    """Each figure under its path, without the confusion matrices."""
    if isinstance(figures, dict):
        return {
            inner: value
            for key, part in figures.items()
            for inner, value in percentages(part, (*path, key)).items()
        }
    return {path: figures} if isinstance(figures, float) else {}


@pytest.mark.parametrize("title", ROWS)
def test_the_readme_has_the_stated_figures(title):
    (row,) = re.findall(rf"^\| \[?{title}.*", README.read_text(), re.MULTILINE)
    cells = [cell.strip() for cell in row.split("|")[2:4]]
    assert cells == [
        f"{percentages(stated(placement))[path]:.0f}%" if path else ""
        for placement, path in zip(("waist", "wrist"), ROWS[title], strict=True)
    ]


@pytest.mark.parametrize("placement", PLACEMENTS)
def test_the_data_gives_the_stated_figures(data, placement):
    """`python -m calibration.recognition DATA --figures-only` brings them up to date."""
    takes = read_recordings(recipe_of(placement, data).sets)
    found = {check: results(placement, takes, check) for check in CHECKS}
    if placement == "wrist":
        found["non_wear"] = non_wear_figures(data)
    assert percentages(found) == pytest.approx(percentages(stated(placement)), rel=0.03, abs=0.3)
