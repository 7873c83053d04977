import pytest

from paee import Wearer
from paee.cli import values
from paee.core.errors import InputError


@pytest.mark.parametrize(
    ("text", "kg"),
    [("70", 70), ("70,5", 70.5), ("70.5 KG", 70.5), ("154lb", 69.853), ("11st 2", 70.760)],
)
def test_weights(text, kg):
    assert values.weight_kg(text) == pytest.approx(kg, abs=0.001)


@pytest.mark.parametrize(
    ("text", "cm"),
    [("175", 175), ("1,75m", 175), ("5ft9", 175.26), ("5' 9\"", 175.26), ("6ft", 182.88)],
)
def test_heights(text, cm):
    assert values.height_cm(text) == pytest.approx(cm)


@pytest.mark.parametrize("text", ["", "tall", "nan", "inf", "5ft13", "175kg"])
def test_what_is_no_height(text):
    with pytest.raises(InputError, match="--height"):
        values.height_cm(text)


def test_the_profile_is_in_the_units_of_its_record():
    profile = Wearer("F", 35, 65.04, 168, 55, values.extras(["fat=0.25"])).to_profile()
    assert (profile.sex, profile.weight_dag, profile.height_mm) == (0, 6504, 1680)
    assert (profile.rest_hr_bpm, profile.extras_x1000) == (55, {"fat": 250})
