import json

import pytest

from paee.study.table import study_text
from tests.support.recordings import WEARER, plain_csv, saved, walk
from tests.support.studies import day_totals


@pytest.fixture
def days(tmp_path):
    path = tmp_path / "days.csv"
    path.write_text(study_text(day_totals(people=12)))
    return path


def test_a_study_gets_every_method_that_its_columns_allow(paee, days, tmp_path):
    result = json.loads(paee("compare", days, "--placement", "waist", "--json").out)
    fit = json.loads(
        paee("fit", days, "--out", tmp_path / "set.toml", "--json", "--resamples", 9).out
    )
    errors = {name: scores["mape_percent"] for name, scores in result["methods"].items()}
    assert errors["activity-scaled"] == fit["cv"]["mape_percent"]
    assert errors["single-slope"] == fit["cv_single_slope"]["mape_percent"]
    assert list(errors.values()) == sorted(errors.values())
    assert result["better_than_ours"] == []
    assert set(result["skipped"]) == {"activity-scaled+base+hr", "cvetkovic", "pebble", "white"}


def test_a_method_that_beats_ours_is_named(paee, data):
    outcome = paee("compare", data / "energy" / "jsi_chiron" / "bouts.csv")
    assert "Better than our best, activity-scaled+base+hr: cvetkovic." in outcome.out


def test_a_study_without_acceleration_still_has_methods(paee, data):
    result = json.loads(paee("compare", data / "energy" / "weee" / "bouts.csv", "--json").out)
    assert set(result["methods"]) == {"cvetkovic", "activity-alone"}


def test_a_recording_gets_what_each_method_estimates(paee, tmp_path):
    path = saved(tmp_path, plain_csv(*walk(60, 50)))
    flags = [*WEARER, "--activity", "walking", "--json"]
    methods = json.loads(paee("compare", path, *flags, "--plot", tmp_path / "c.svg").out)["methods"]
    assert len(methods) > 3
    for name, result in methods.items():
        alone = json.loads(paee("estimate", path, *flags, "--method", name).out)
        assert result["by_activity"] == alone["activities"]
        assert name in (tmp_path / "c.svg").read_text()


def test_the_plot_of_a_study_is_drawn_in_the_format_of_its_name(paee, days, tmp_path):
    assert paee("compare", days, "--plot", tmp_path / "c.png").code == 0
    assert (tmp_path / "c.png").read_bytes().startswith(b"\x89PNG")
    assert "End its name in .png" in paee("compare", days, "--plot", tmp_path / "c.doc").err
