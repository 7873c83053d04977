from datetime import datetime

import pytest

from paee.core.errors import InputError
from paee.readers import open_calorimetry
from tests.support.recordings import saved
from tests.support.samples import CALORIMETRY


@pytest.mark.parametrize("name", CALORIMETRY)
def test_each_layout_gives_the_same_breaths(tmp_path, name):
    found = open_calorimetry(saved(tmp_path, CALORIMETRY[name]), weight_kg=50)
    assert found.format == name.partition(":")[0]
    assert found.t_s - found.t_s[0] == pytest.approx([0, 30, 60], abs=0.01)
    assert found.vo2_ml_min == pytest.approx([300, 1250, 2000])
    assert found.vco2_ml_min is None or found.vco2_ml_min == pytest.approx([250, 1100, 1900])
    assert found.start in (None, datetime(2024, 3, 14, 9, 30))
    assert found.warnings == []


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("t,VO2/kg\n0,5\n30,25\n", "per kg"),
        ("t,VO2\n0,5\n30,25\n", "Name its unit"),
        ("t,VO2 (l/min)\n0,300\n30,1250\n", "cannot be l/min"),
        ("t,VO2\n30,300\n0,1250\n", "line 3.*backwards"),
        ("t,VO2\n0,300\n30,lots\n", "line 3.*not a number"),
        ("t,VO2\n0,300\n30,1e307\n", "line 3.*too large"),
        ("t,VE\n0,300\n", "no table with a time and VO2"),
    ],
)
def test_what_could_be_misread_is_refused(tmp_path, content, words):
    with pytest.raises(InputError, match=words):
        open_calorimetry(saved(tmp_path, content))


def test_a_last_row_that_is_cut_short_is_left_out(tmp_path):
    found = open_calorimetry(saved(tmp_path, CALORIMETRY["table"].removesuffix("00,1900\n")))
    assert found.vo2_ml_min.tolist() == [300, 1250]
    assert "cut short" in found.warnings[0]
