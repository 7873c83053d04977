from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from paee_device.records.activities import CYCLING, SITTING, WALKING
from paee_device.records.segment import FLAG_CLIPPED, FLAG_GAP, FLAG_NO_ENERGY, SOURCE_CHOSEN
from tests.support.meter import SIX_OCLOCK_S, WEARER, feed, new_meter, parameter_set, row, sine_mg

PARAMS = parameter_set([row(WALKING), row(CYCLING, k=2), row(SITTING)])


def measured(mg, sample_ms=40, **setup):
    meter, segments = new_meter(setup.pop("params", PARAMS), **setup)
    feed(meter, mg, sample_ms)
    meter.flush()
    return segments


def start_ms(segment):
    return (segment.start_s - SIX_OCLOCK_S) * 1000 + segment.start_ms


@given(st.tuples(*[st.integers(-1100, 1100)] * 3))
def test_gravity_in_any_direction_adds_nothing(gravity_mg):
    assert measured(sine_mg(30, 0, gravity_mg=gravity_mg))[0].ac_mgs == 0
    moving = measured(sine_mg(30, gravity_mg=gravity_mg))[0]
    assert moving.ac_mgs == measured(sine_mg(30, gravity_mg=(0, 0, 0)))[0].ac_mgs


def test_segments_close_after_a_minute_and_after_ten_when_idle():
    assert [s.duration_ms for s in measured(sine_mg(130))] == [61_440, 61_440, 7120]
    assert [s.duration_ms for s in measured(sine_mg(700), activity=SITTING)] == [599_040, 100_960]


def test_a_choice_holds_from_the_next_sample():
    meter, segments = new_meter(PARAMS)
    feed(meter, sine_mg(7))
    meter.choose(CYCLING)
    feed(meter, sine_mg(7))
    meter.flush()
    assert [(s.activity, start_ms(s), s.duration_ms, s.source) for s in segments] == [
        (WALKING, 0, 7000, SOURCE_CHOSEN),
        (CYCLING, 7000, 7000, SOURCE_CHOSEN),
    ]
    assert segments[1].paee_cal == pytest.approx(2 * segments[0].paee_cal, rel=0.02)


def test_the_days_boundary_ends_a_segment_and_loses_nothing():
    (whole,) = measured(sine_mg(40))
    before, after = measured(sine_mg(40), start_s=SIX_OCLOCK_S - 13)
    assert (before.duration_ms, start_ms(after), after.duration_ms) == (13_000, 0, 27_000)
    assert before.ac_mgs + after.ac_mgs == whole.ac_mgs
    assert before.paee_cal + after.paee_cal == whole.paee_cal


def test_a_hole_is_a_hole_and_a_new_posture_after_it_earns_nothing():
    meter, segments = new_meter(PARAMS)
    feed(meter, sine_mg(7))
    meter.skip(600_000)
    feed(meter, sine_mg(7, 0, gravity_mg=(0, 1000, 0)))
    meter.flush()
    before, after = segments
    assert (before.duration_ms, before.flags) == (7000, 0)
    assert (start_ms(after), after.flags, after.ac_mgs) == (607_000, FLAG_GAP, 0)


@pytest.mark.parametrize("rate_hz", [24.25, 25.75])
def test_a_sensor_off_its_rate_gives_the_same_time_and_energy(rate_hz):
    true, off = measured(sine_mg(400)), measured(sine_mg(400, rate_hz=rate_hz), 1000 / rate_hz)
    assert sum(s.duration_ms for s in off) == 400_000
    assert sum(s.paee_cal for s in off) == pytest.approx(sum(s.paee_cal for s in true), rel=0.005)


@given(st.lists(st.integers(1, 1999), max_size=12, unique=True))
def test_the_result_does_not_depend_on_the_batches(cuts):
    mg = sine_mg(80)
    meter, segments = new_meter(PARAMS)
    for first, end in pairwise([0, *sorted(cuts), len(mg)]):
        feed(meter, mg[first:end])
    meter.flush()
    assert [s.pack() for s in segments] == [s.pack() for s in measured(mg)]


@pytest.mark.parametrize(("params", "profile"), [(None, WEARER), (PARAMS, None)])
def test_without_calibration_ac_is_kept_and_no_energy_is_made_up(params, profile):
    (segment,) = measured(sine_mg(20), params=params, profile=profile)
    assert segment.ac_mgs == measured(sine_mg(20))[0].ac_mgs
    assert (segment.paee_cal, segment.flags, segment.params_id) == (0, FLAG_NO_ENERGY, 0)


@pytest.mark.parametrize(
    ("peak_mg", "flags"), [(7900, 0), (7999, FLAG_CLIPPED), (-8000, FLAG_CLIPPED)]
)
def test_clipping_is_flagged(peak_mg, flags):
    mg = sine_mg(10)
    mg[100, 1] = peak_mg
    assert measured(mg)[0].flags == flags


def test_heart_rate_is_the_mean_over_the_time_that_has_one():
    meter, segments = new_meter(PARAMS)
    for meter.hr_bpm in (100, 0, 120, 0):
        feed(meter, sine_mg(5.12))
    meter.flush()
    assert (segments[0].hr_bpm, segments[0].hr_percent) == (110, 50)


def test_fractions_of_a_calorie_carry_over():
    faint = parameter_set([row(WALKING, k=0, base=0.000_004)])  # 0.28 cal a minute
    assert sum(s.paee_cal for s in measured(np.zeros((150_000, 3)), params=faint)) == pytest.approx(
        28, abs=1
    )


def test_the_running_segment_is_priced_as_it_will_close():
    meter, segments = new_meter(PARAMS)
    assert meter.running() is None
    feed(meter, sine_mg(10.24))
    so_far = meter.running().pack()
    meter.flush()
    assert segments[0].pack() == so_far
