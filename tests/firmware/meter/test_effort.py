"""The shipped sets follow speed, cadence and heart rate, and a segment keeps what was used."""

import pytest

from paee.parameters import shipped_parameters
from paee_device.meter.energy import NO_ENERGY, EnergyModel, recompute_cal
from paee_device.meter.pulse import OwnLine
from paee_device.records.activities import CYCLING, RUNNING, STILL, WALKING
from paee_device.records.params import PLACEMENTS
from paee_device.records.profile import FEMALE, Profile
from paee_device.records.segment import V1_SIZE, Segment
from tests.support.meter import WEARER, feed, new_meter, sine_mg

each_placement = pytest.mark.parametrize("placement", PLACEMENTS)
USUAL_AC_MG = {STILL: 30, WALKING: 420, RUNNING: 1700, CYCLING: 250}


def minute(activity, km_h=None, steps=0, hr_bpm=0, ac_mg=None):
    segment = Segment()
    segment.activity, segment.duration_ms, segment.steps = activity, 60_000, steps
    segment.ac_mgs = 60 * (ac_mg or USUAL_AC_MG[activity])
    segment.hr_bpm, segment.hr_percent = hr_bpm, 100 * bool(hr_bpm)
    if km_h is not None:
        segment.speed_cm_s, segment.speed_percent = round(km_h / 0.036), 100
    return segment


def met(placement, *what, wearer=WEARER, **readings):
    cal = recompute_cal(minute(*what, **readings), shipped_parameters(placement), wearer)
    return cal * 60 / (wearer.weight_dag * 10)


def acsm_met(activity, km_h):
    return (0.2 if activity == RUNNING else 0.1) * km_h * 1000 / 60 / 3.5


@each_placement
@pytest.mark.parametrize(
    ("activity", "speeds_km_h"), [(WALKING, (3, 4, 5, 6.5)), (RUNNING, (8, 10, 12, 14))]
)
def test_gait_with_gps_agrees_with_acsm(placement, activity, speeds_km_h):
    for km_h in speeds_km_h:
        assert met(placement, activity, km_h) == pytest.approx(acsm_met(activity, km_h), rel=0.1)


@pytest.mark.parametrize(
    ("activity", "km_h", "steps", "wrist_mg", "waist_mg"),
    [
        (WALKING, 3, 88, 300, 230),
        (WALKING, 5, 114, 430, 480),
        (WALKING, 6.5, 130, 600, 720),
        (RUNNING, 8, 158, 1900, 1300),
        (RUNNING, 11, 172, 2400, 1600),
        (RUNNING, 14, 185, 2900, 1900),
    ],
)
def test_gait_without_gps_follows_cadence(activity, km_h, steps, wrist_mg, waist_mg):
    """The cadence and AC are made up, as typical of each speed."""
    for placement, ac_mg in (("wrist", wrist_mg), ("waist", waist_mg)):
        found = met(placement, activity, steps=steps, ac_mg=ac_mg)
        assert found == pytest.approx(acsm_met(activity, km_h), rel=0.31 if km_h == 3 else 0.2)


@each_placement
def test_a_taller_runner_goes_further_with_each_step(placement):
    short, tall = (
        met(placement, RUNNING, steps=165, wearer=Profile(FEMALE, 35, 7000, height_mm))
        for height_mm in (1550, 1900)
    )
    assert tall > 1.1 * short


@each_placement
def test_a_fast_ride_costs_more_unless_the_heart_says_otherwise(placement):
    assert met(placement, CYCLING, 27) > 2 * met(placement, CYCLING, 15)
    motor, hill = met(placement, CYCLING, 27, hr_bpm=95), met(placement, CYCLING, 10, hr_bpm=165)
    assert motor == met(placement, CYCLING, hr_bpm=95) < hill / 1.5


@each_placement
def test_a_high_heart_rate_adds_to_a_walk_and_a_low_one_takes_nothing(placement):
    level = met(placement, WALKING, 4)
    assert met(placement, WALKING, 4, hr_bpm=80) == level < met(placement, WALKING, 4, hr_bpm=160)


@each_placement
@pytest.mark.parametrize("activity", [WALKING, RUNNING, CYCLING])
@pytest.mark.parametrize("km_h", [0, 1, 90])
def test_a_speed_that_the_activity_cannot_have_is_not_used(placement, activity, km_h):
    assert met(placement, activity, km_h) == met(placement, activity)


def test_a_stored_segment_gives_its_energy_again_without_the_profile():
    params = shipped_parameters("waist")
    meter, segments = new_meter(params)
    for activity, speed_cm_s, hr_bpm in (
        (WALKING, 140, 100),
        (CYCLING, 700, 0),
        (CYCLING, -1, 130),
    ):
        meter.choose(activity)
        for beat in range(45):
            meter.speed_cm_s, meter.hr_bpm = speed_cm_s, hr_bpm and hr_bpm + beat % 3
            feed(meter, sine_mg(5.12))
    meter.flush()
    assert (segments[0].speed_cm_s, segments[0].speed_percent) == (140, 100)
    assert segments[-1].learned_hr_gain_percent
    someone_else = Profile(FEMALE, 60, 12_000, 1500)
    for segment in segments:
        stored = Segment().unpack_from(segment.pack())
        assert recompute_cal(stored, params, someone_else) == pytest.approx(segment.paee_cal, abs=1)

    released = Segment().unpack_from(segments[0].pack()[:V1_SIZE])
    assert recompute_cal(released, params) == NO_ENERGY
    assert recompute_cal(released, params, WEARER, CYCLING) > recompute_cal(
        released, params, WEARER
    )


def learned(*bouts, wearer=WEARER):
    line = OwnLine(EnergyModel(shipped_parameters("wrist"), wearer))
    for activity, hr_bpm, minutes in bouts:
        for _ in range(minutes):
            line.learn(minute(activity, hr_bpm=hr_bpm))
    return line.rest_bpm, line.gain_percent


def test_the_own_line_is_shrunk_towards_the_groups():
    assert learned((STILL, 89, 10)) == (76, 0)
    assert learned((STILL, 89, 10), wearer=Profile(FEMALE, 35, 7000, 1680, 60)) == (0, 0)
    assert learned((RUNNING, 141, 30))[1] == pytest.approx(100, abs=2)
    assert learned((RUNNING, 170, 30))[1] == pytest.approx(86, abs=1)
    assert learned((RUNNING, 230, 300))[1] == 85
    assert learned((RUNNING, 60, 300))[1] == 110


def test_the_own_line_learns_nothing_from_a_start_or_a_ride():
    assert learned((RUNNING, 100, 2), (CYCLING, 150, 20), (STILL, 120, 1)) == (0, 0)
