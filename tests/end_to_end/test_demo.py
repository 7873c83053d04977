from collections import Counter

import pytest

from paee.estimation.metering import Calibration, measure
from paee.estimation.results import totals_by_activity
from paee.parameters import shipped_parameters
from paee.parameters.recognisers import shipped_recogniser
from paee.simulator.demo import day


@pytest.mark.parametrize("placement", ["waist", "wrist"])
def test_the_made_up_day_is_recognised_for_what_it_is(placement):
    params = shipped_parameters(placement)
    calibration = Calibration(params, shipped_recogniser(placement))
    found = totals_by_activity(
        measure(day.blocks(placement), calibration, day.WEARER).segments, params
    )
    planned_min = Counter()
    for activity, minutes in day.PLAN:
        planned_min[activity] += minutes
    for activity in ("walking", "running", "cycling", "stairs_up"):
        assert found[activity].duration_ms / 60_000 == pytest.approx(
            planned_min[activity], rel=0.25
        )
    assert "not_worn" not in found
