"""The shipped recognisers on made-up motion, through the meter."""

from collections import Counter

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from paee.parameters import shipped_parameters
from paee.parameters.recognisers import shipped_recogniser
from paee.simulator.demo.motion import MOTIONS, make_up
from paee_device.meter.meter import NO_SPEED
from paee_device.records import activities
from paee_device.records.recogniser import Recogniser
from paee_device.records.segment import SOURCE_GPS, SOURCE_HEART, SOURCE_MOTION
from tests.support.meter import SIX_OCLOCK_S, feed, new_meter, sine_mg

each_placement = pytest.mark.parametrize("placement", MOTIONS)


class Wearing:
    def __init__(self, placement, turned=None, **options):
        params = shipped_parameters(placement)
        self.meter, self.segments = new_meter(params, activity=activities.AUTOMATIC, **options)
        self.meter.recognise_with(Recogniser.decode(shipped_recogniser(placement)))
        self.motions = MOTIONS[placement]
        self.turned = np.eye(3) if turned is None else turned
        self.random = np.random.default_rng(0)

    def move(self, mg, km_h=None, hr_bpm=0):
        self.meter.speed_cm_s = NO_SPEED if km_h is None else round(km_h / 0.036)
        self.meter.hr_bpm = hr_bpm
        feed(self.meter, np.rint(mg @ self.turned))
        return self

    def do(self, motion, duration_s, **sides):
        return self.move(make_up(self.motions[motion], duration_s, self.random), **sides)

    def rest(self, duration_s, gravity_mg=(20, -15, 1030), noise_mg=4, breath_mg=0):
        count = round(duration_s * 25)
        breath = np.outer(np.sin(2 * np.pi * 0.25 * np.arange(count) / 25), (breath_mg, 0, 0))
        return self.move(self.random.normal(gravity_mg, noise_mg, (count, 3)) + breath)

    def take(self):
        """The segments since the last call."""
        self.meter.flush()
        taken = self.segments[:]
        self.segments.clear()
        return taken

    def shares(self):
        by_name = Counter()
        for segment in self.take():
            by_name[activities.NAMES[segment.activity]] += segment.duration_ms
        return Counter({name: ms / by_name.total() for name, ms in by_name.items()})


@pytest.mark.parametrize(
    ("placement", "motion"), [(p, motion) for p in MOTIONS for motion in MOTIONS[p]]
)
def test_each_made_up_motion_is_named(placement, motion):
    wearing = Wearing(placement).do("walking", 60)
    wearing.take()
    is_still = motion == "sitting" or (placement, motion) == ("wrist", "lying")
    assert wearing.do(motion, 600).shares()["still" if is_still else motion] > 0.85


@each_placement
@pytest.mark.parametrize("seed", range(4))
def test_turning_or_mirroring_the_unit_changes_nothing(placement, seed):
    def day(turned):
        wearing = Wearing(placement, turned)
        for motion in ("walking", "lying", "running", "cycling", "stairs_up"):
            wearing.do(motion, 128)
        return wearing.shares()

    turned = Rotation.random(random_state=seed).as_matrix() * (-1) ** seed
    assert day(turned) == pytest.approx(day(None), abs=0.02)


@each_placement
@pytest.mark.parametrize(
    ("size_mg", "hz", "named"), [(300, 1.8, "walking"), (1100, 2.7, "running")]
)
def test_a_bare_bounce_is_gait(placement, size_mg, hz, named):
    assert Wearing(placement).move(sine_mg(120, size_mg, hz, (1000, 0, 0))).shares()[named] > 0.9


def test_lying_is_still_until_walking_has_shown_which_way_is_up():
    wearing = Wearing("waist")
    assert wearing.do("lying", 60).shares() == {"still": 1}
    wearing.do("walking", 30).meter.skip(5000)
    wearing.take()
    assert wearing.do("lying", 60).shares() == {"lying": 1}


def test_a_clip_put_back_upside_down_is_learnt_again():
    wearing = Wearing("waist").do("walking", 300)
    wearing.turned = np.diag((-1, -1, 1))
    wearing.do("walking", 60).take()
    assert wearing.do("sitting", 120).shares()["still"] > 0.9


def test_a_ride_is_named_from_before_the_moment_when_it_was_sure():
    wearing = Wearing("wrist").do("sitting", 122.88)
    shown = [wearing.do("cycling", 5.12).meter.activity for _ in range(20)]
    ride = next(s for s in wearing.take() if s.activity == activities.CYCLING)
    assert 0 <= ride.start_s - SIX_OCLOCK_S - 122 < 5.12 * shown.index(activities.CYCLING) < 70


@each_placement
def test_no_more_than_a_minute_of_activity_is_ever_unlogged(placement):
    wearing = Wearing(placement)
    fed_ms = 0
    for motion in ["walking", "cycling", "stairs_up", "walking", "running"] * 3:
        for _ in range(17):
            wearing.do(motion, 5.12)
            fed_ms += 5120
            assert fed_ms - sum(s.duration_ms for s in wearing.segments) < 62_000
    assert sum(s.duration_ms for s in wearing.take()) == fed_ms


def test_nothing_waits_across_the_day_s_boundary():
    wearing = Wearing("wrist", start_s=SIX_OCLOCK_S - 20).do("walking", 20.48)
    assert sum(s.duration_ms for s in wearing.segments) == 20_000


@each_placement
def test_the_wearer_s_choice_beats_the_recogniser(placement):
    wearing = Wearing(placement)
    wearing.meter.choose(activities.CYCLING)
    assert wearing.meter.activity == activities.CYCLING
    assert {(s.activity, s.steps) for s in wearing.do("walking", 60).take()} == {
        (activities.CYCLING, 0)
    }


@each_placement
@pytest.mark.parametrize("motion", ["walking", "running"])
@pytest.mark.parametrize("is_chosen", [False, True])
def test_steps_and_cadence(placement, motion, is_chosen):
    wearing = Wearing(placement)
    if is_chosen:
        wearing.meter.choose(activities.NAMES.index(motion))
    cadence_spm = 120 * MOTIONS[placement][motion].rhythm_hz
    wearing.do(motion, 600)
    assert wearing.meter.cadence_spm == pytest.approx(cadence_spm, rel=0.06)
    assert sum(s.steps for s in wearing.take()) == pytest.approx(10 * cadence_spm, rel=0.03)
    assert wearing.do("sitting", 30).meter.cadence_spm == 0 or is_chosen


@pytest.mark.parametrize("cadence_spm", range(72, 150, 7))
def test_a_known_number_of_steps_with_pauses_between(cadence_spm):
    wearing = Wearing("waist")
    wearing.meter.choose(activities.WALKING, True)
    phase = np.arange(0, 100, cadence_spm / 60 / 25) * 2 * np.pi
    for _ in range(5):
        wearing.move(np.outer(1000 + 300 * np.sin(phase), (0, 0, 1))).rest(13)
    assert sum(s.steps for s in wearing.take()) == pytest.approx(500, rel=0.025)


@each_placement
@pytest.mark.parametrize("motion", ["sitting", "household", "cycling"])
def test_steps_are_counted_only_in_gait(placement, motion):
    assert sum(s.steps for s in Wearing(placement).do(motion, 600).take()) < 20


@each_placement
@pytest.mark.parametrize("noise_mg", [0, 1, 5, 10])
def test_a_night_on_a_table_is_not_worn(placement, noise_mg):
    wearing = Wearing(placement)
    for gravity_mg in ((20, -15, 1030), (-990, 40, 10), (600, 600, -560)):
        wearing.rest(2400, gravity_mg, noise_mg)
    assert sum(s.paee_cal for s in wearing.segments) == 0
    assert wearing.shares() == {"not_worn": 1}


@each_placement
def test_a_unit_taken_off_is_found_out_and_one_put_on_is_noticed(placement):
    wearing = Wearing(placement).do("walking", 60)
    assert wearing.rest(7200).shares()["not_worn"] > 0.73
    wearing.do("walking", 30).take()
    assert wearing.rest(1200).shares()["not_worn"] == 0


@each_placement
def test_a_sleeper_who_breathes_or_turns_is_not_taken_for_a_table(placement):
    wearing = Wearing(placement).do("walking", 60).rest(5400, noise_mg=2, breath_mg=5)
    for turn in range(4):
        wearing.rest(1500, (0, 200 * turn, 950))
    assert wearing.shares()["not_worn"] == 0


@each_placement
@pytest.mark.parametrize(
    ("motion", "km_h", "named"),
    [
        ("cycling", 22, "cycling"),
        ("walking", 22, "cycling"),
        ("walking", 5, "walking"),
        ("running", 16, "running"),
        ("sitting", 25, "vehicle"),
        ("sitting", 0, "still"),
        ("household", 90, "vehicle"),
        ("cycling", 90, "vehicle"),
        ("cycling", None, "cycling"),
    ],
)
def test_speed_decides_between_a_bicycle_a_vehicle_and_the_legs(placement, motion, km_h, named):
    assert Wearing(placement).do(motion, 300, km_h=km_h).shares()[named] > 0.95


@each_placement
def test_a_drive_with_stops_and_a_tunnel_stays_a_drive(placement):
    wearing = Wearing(placement)
    for km_h in (30, 0, 70, None, 20, 0, 45):
        wearing.do("sitting", 100, km_h=km_h)
    assert {(s.activity, s.source) for s in wearing.take()} == {(activities.VEHICLE, SOURCE_GPS)}
    assert wearing.do("walking", 120, km_h=5).shares()["walking"] > 0.9
    assert wearing.do("sitting", 120).shares()["vehicle"] == 0


@pytest.mark.parametrize("km_h", [20, 90])
def test_one_wild_speed_does_not_break_a_walk(km_h):
    wearing = Wearing("waist").do("walking", 25.6, km_h=5).do("walking", 5.12, km_h=km_h)
    assert wearing.do("walking", 60, km_h=5).shares().keys() <= {"walking", "running"}


def test_a_fast_descent_does_not_end_a_ride():
    wearing = Wearing("waist").do("cycling", 120, km_h=25).do("cycling", 20, km_h=55)
    assert wearing.do("cycling", 120, km_h=25).shares()["cycling"] > 0.85


def test_the_speeds_come_from_the_parameter_set():
    wearing, params = Wearing("waist"), shipped_parameters("waist")
    params.cycling_min_cm_s = 1000
    wearing.meter.calibrate(params, None)
    assert wearing.do("walking", 120, km_h=22).shares()["walking"] > 0.95


@each_placement
def test_heart_rate_tells_cycling_from_sitting(placement):
    def named(motion, hr_bpm):
        wearing = Wearing(placement)
        mg = make_up(wearing.motions[motion], 300, wearing.random)
        for number, first in enumerate(range(0, len(mg), 128)):  # a frozen rate is not believed
            wearing.move(mg[first : first + 128], hr_bpm=hr_bpm and hr_bpm + number % 2)
        segments = wearing.take()
        return {s.source for s in segments if s.activity == activities.CYCLING}

    assert named("cycling", 130) == {SOURCE_HEART}
    assert named("cycling", 0) == {SOURCE_MOTION}
    assert named("cycling", 68) == set()
    assert named("sitting", 130) == set()


@pytest.mark.parametrize(("motion", "is_priced"), [("running", True), ("household", False)])
def test_heart_rate_counts_only_in_hard_activities(motion, is_priced):
    def energy(hr_bpm):
        wearing = Wearing("waist")
        wearing.meter.choose(activities.NAMES.index(motion), True)
        return sum(s.paee_cal for s in wearing.do(motion, 120, hr_bpm=hr_bpm).take())

    low, high = energy(110), energy(170)
    assert (high > low) == is_priced
