"""The integer meter against the same method in float64, over a whole day."""

from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import lfilter

from paee.simulator.demo.motion import MOTIONS, make_up
from paee_device.records.activities import NAMES
from paee_device.records.profile import Profile
from tests.support.meter import feed, new_meter, parameter_set, row

BOUT_S = 1200
PLAN = (
    ["lying"] * 24 + ["sitting"] * 30 + ["household"] * 6 + list(MOTIONS["waist"]) + ["walking"] * 4
)
ACTIVITIES = sorted({NAMES.index(name) for name in PLAN})


@cache
def day():
    """Each bout's activity and samples, and the running total of float64 AC after each sample."""
    random = np.random.default_rng(1)
    names = random.permutation(PLAN)
    bouts = [(NAMES.index(n), make_up(MOTIONS["waist"][n], BOUT_S, random)) for n in names]
    mg = np.concatenate([samples for _, samples in bouts]).astype(float)
    swing_mg = lfilter([1, -1], [1, -31 / 32], mg - mg[:128].mean(axis=0), axis=0)
    return bouts, np.concatenate([[0], np.cumsum(np.abs(swing_mg).sum(axis=1)) * 0.04 / 1000])


def floats(low, high):
    return st.floats(low, high, allow_nan=False)


terms = st.tuples(
    floats(0, 0.05),
    floats(-2e-4, 2e-4),
    floats(-2e-4, 2e-4),
    floats(-1e-4, 1e-4),
    floats(2e-4, 3e-3),
)
rows = st.fixed_dictionaries(
    {a: st.tuples(floats(0.05, 8), floats(-0.01, 0.08), floats(0, 0.001)) for a in ACTIVITIES}
)
wearers = st.builds(
    Profile,
    st.integers(0, 1),
    st.integers(5, 120),
    st.integers(1500, 35_000),
    st.integers(900, 2500),
)


@settings(max_examples=8)
@given(terms, terms, rows, wearers, st.booleans(), st.sampled_from([0, 90, 140]))
def test_a_day_agrees_with_float64(female, male, rows, wearer, per_kg, hr_bpm):
    bouts, ac_so_far_gs = day()
    params = parameter_set([row(a, *values) for a, values in rows.items()], female, male, per_kg)
    meter, segments = new_meter(params, wearer)
    for activity, mg in bouts:
        meter.choose(activity, is_trusted=True)
        for number, first in enumerate(range(0, len(mg), 1280)):
            meter.hr_bpm = hr_bpm and hr_bpm + number % 2  # one that never changes is ignored
            feed(meter, mg[first : first + 1280])
    meter.flush()

    a0, a1, a2, a3, a4 = (female, male)[wearer.sex]
    weight_kg = wearer.weight_dag / 100
    wearer_rate = a0 + a1 * wearer.age_years + a2 * weight_kg + a3 * wearer.height_mm / 10
    expected_kcal, first = 0.0, 0
    for segment in segments:
        end = first + segment.duration_ms // 40
        k, base, hr_rate = rows[segment.activity]
        rate = wearer_rate + base + hr_rate * max(0, segment.hr_bpm - 65) * segment.hr_percent / 100
        ac_gs = ac_so_far_gs[end] - ac_so_far_gs[first]
        per_kg_kcal = max(0, rate * (end - first) / 1500 + a4 * k * ac_gs)
        expected_kcal += per_kg_kcal * (weight_kg if per_kg else 100)
        first = end

    assert sum(s.duration_ms for s in segments) == 86_400_000
    assert sum(s.ac_mgs for s in segments) / 1000 == pytest.approx(ac_so_far_gs[-1], rel=2e-4)
    assert sum(s.paee_cal for s in segments) / 1000 == pytest.approx(expected_kcal, 2e-3, 1e-3)
