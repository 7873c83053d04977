"""A choice of walking counts the steps of a walk, and none of a wearer who sits."""

import numpy as np
import pytest

from paee.parameters.recognisers import shipped_recogniser
from paee.simulator.demo.motion import MOTIONS, make_up
from paee_device.records.activities import WALKING
from paee_device.records.recogniser import Recogniser
from tests.support.meter import feed, new_meter, parameter_set, row


@pytest.mark.parametrize("placement", ["wrist", "waist"])
@pytest.mark.parametrize(("motion", "steps_a_minute"), [("sitting", 0), ("walking", 110)])
def test_13_minutes_with_walking_chosen(placement, motion, steps_a_minute):
    meter, segments = new_meter(parameter_set([row(WALKING)]), activity=WALKING)
    meter.recognise_with(Recogniser.decode(shipped_recogniser(placement)))
    mg = make_up(MOTIONS[placement][motion], 780, np.random.default_rng(1))
    feed(meter, mg.astype(np.int16))
    meter.flush()
    assert sum(segment.steps for segment in segments) == pytest.approx(
        13 * steps_a_minute, rel=0.04
    )
