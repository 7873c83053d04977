import pytest

from paee.core import wearer
from paee.core.errors import InputError


@pytest.mark.parametrize(
    ("text", "kg"),
    [("70", 70), ("70,5", 70.5), ("70.5 KG", 70.5), ("154lb", 69.853), ("11st 2", 70.760)],
)
def test_weights(text, kg):
    assert wearer.weight_kg(text) == pytest.approx(kg, abs=0.001)


@pytest.mark.parametrize(
    ("text", "cm"),
    [("175", 175), ("1,75m", 175), ("5ft9", 175.26), ("5' 9\"", 175.26), ("6ft", 182.88)],
)
def test_heights(text, cm):
    assert wearer.height_cm(text) == pytest.approx(cm)


@pytest.mark.parametrize("text", ["", "tall", "nan", "inf", "5ft13", "175kg"])
def test_what_is_no_height(text):
    with pytest.raises(InputError, match="--height"):
        wearer.height_cm(text)


def test_the_profile_is_in_the_units_of_its_record():
    profile = wearer.make_profile(wearer.sex("F"), 35, 65.04, 168, 55, wearer.extras(["fat=0.25"]))
    assert (profile.sex, profile.weight_dag, profile.height_mm) == (0, 6504, 1680)
    assert (profile.rest_hr_bpm, profile.extras_x1000) == (55, {"fat": 250})
