"""Machines, sensor faults, a frozen strap and a forgotten choice add no energy. All is made up."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from paee_device.meter.choice import DOUBTED, HOLDS, SUSPENDED, ChoiceMonitor
from paee_device.records.activities import (
    CYCLING,
    FIRST_SPORT,
    NOT_WORN,
    RUNNING,
    SITTING,
    SPORT_NAMES,
    STILL,
    VEHICLE,
    WALKING,
)
from paee_device.records.segment import FLAG_ARTEFACT, FLAG_PULSE_IGNORED, SOURCE_CHOSEN
from tests.firmware.meter.test_recognition import Wearing, each_placement
from tests.support.meter import sine_mg

TILT = Rotation.from_euler("xyz", (20, 50, 110), degrees=True).as_matrix()


def kcal(segments):
    return sum(segment.paee_cal for segment in segments) / 1000


def chosen_s(segments):
    return sum(each.duration_ms for each in segments if each.source == SOURCE_CHOSEN) / 1000


def noisy(mg):
    return mg + np.random.default_rng(1).normal(0, 3, mg.shape)


@each_placement
@pytest.mark.parametrize("hz", [4.5, 5, 6.25, 8.3, 10, 12])
@pytest.mark.parametrize("size_mg", [60, 600])
def test_a_hum_counts_nothing(placement, hz, size_mg):
    segments = Wearing(placement, TILT).move(noisy(sine_mg(60, size_mg, hz))).take()
    assert {(each.activity, each.paee_cal, each.steps) for each in segments} == {(NOT_WORN, 0, 0)}


def drum_mg(duration_s, rpm, centripetal_mg, falls):
    """Gravity turns about one axis. In a tumble, the unit falls through a quarter of each turn."""
    turns = np.arange(25 * duration_s) / 25 * rpm / 60
    angle = 2 * np.pi * turns
    mg = np.column_stack([centripetal_mg + 1000 * np.cos(angle), 1000 * np.sin(angle), 0 * angle])
    if falls:
        mg[abs(turns % 1 - 0.53) < 0.125] = 0
        mg[abs(turns % 1 - 0.7) < 0.04] *= 3
    return noisy(mg)


@each_placement
@pytest.mark.parametrize(
    "drum",
    [
        (15, 0, False),
        (30, 250, False),
        (55, 700, False),
        (400, 7000, False),
        (40, 400, True),
        (60, 800, True),
    ],
    ids=str,
)
def test_a_drum_counts_next_to_nothing_after_a_walk(placement, drum):
    wearing = Wearing(placement, TILT).do("walking", 30.72)
    wearing.take()
    segments = wearing.move(drum_mg(120, *drum)).take()
    assert kcal(segments) < 1
    assert sum(each.steps for each in segments) < 20


@each_placement
@pytest.mark.parametrize("hold", [1, 5, 40])
@pytest.mark.parametrize("axes", [1, 3])
def test_jumping_between_the_limits_counts_next_to_nothing(placement, hold, axes):
    mg = np.tile((0.0, 0.0, 1000.0), (1500, 1))
    rails = np.random.default_rng(2).choice((-8000, 7996), (1500, axes))
    mg[:, :axes] = np.repeat(rails, hold, axis=0)[:1500]
    segments = Wearing(placement).do("sitting", 13).move(mg).do("sitting", 20).take()
    assert kcal(segments) < 1.5  # the windows at both edges are partly sound, and still count
    assert any(each.flags & FLAG_ARTEFACT for each in segments)


def test_under_a_label_a_sensor_fault_counts_the_base_rate_alone():
    def labelled_kcal(mg):
        wearing = Wearing("waist")
        wearing.meter.choose(WALKING, is_trusted=True)
        return kcal(wearing.move(mg).take())

    rails = np.random.default_rng(2).choice((-8000, 7996), (1500, 3))
    assert 0 < labelled_kcal(rails) < labelled_kcal(sine_mg(60))


def ride(readings):
    """A chosen ride, with one heart rate for each window."""
    wearing = Wearing("waist")
    wearing.meter.choose(CYCLING, is_trusted=True)
    for hr_bpm in readings:
        wearing.move(sine_mg(5.12, 300, 1.5625), hr_bpm=hr_bpm)
    return wearing.take()


@pytest.mark.parametrize("hr_bpm", [1, 55, 72, 85, 250, 255])
def test_a_reading_that_is_impossible_or_frozen_near_rest_is_as_none(hr_bpm):
    assert kcal(ride([hr_bpm] * 36)) == kcal(ride([0] * 36))


@pytest.mark.parametrize(("before", "windows"), [([150, 152, 155, 153], 44), ([], 84)])
def test_a_strap_that_sticks_at_a_working_rate_is_dropped_until_it_moves(before, windows):
    *_, stuck, live = ride(before + [170] * windows + [171, 172] * 6)
    assert (stuck.hr_bpm, stuck.flags & FLAG_PULSE_IGNORED) == (0, FLAG_PULSE_IGNORED)
    assert (live.hr_percent, live.flags & FLAG_PULSE_IGNORED) == (100, 0)


@each_placement
@pytest.mark.parametrize(
    ("choice", "motion", "km_h", "within_s"),
    [
        (CYCLING, "lying", None, 180),
        (CYCLING, "walking", None, 240),
        (CYCLING, "household", 90, 180),
        (RUNNING, "walking", None, 240),
        (WALKING, "lying", None, 180),
        (SITTING, "running", None, 240),
        (VEHICLE, "walking", None, 240),
    ],
)
def test_a_choice_is_suspended_when_the_motion_is_plainly_another(
    placement, choice, motion, km_h, within_s
):
    wearing = Wearing(placement)
    wearing.meter.choose(choice)
    assert 120 < chosen_s(wearing.do(motion, 400, km_h=km_h).take()) < within_s
    assert wearing.meter.choice_state == SUSPENDED
    assert wearing.meter.activity != choice


@each_placement
def test_a_choice_outlasts_a_short_stop_and_comes_back_after_a_long_one(placement):
    wearing = Wearing(placement)
    wearing.meter.choose(CYCLING)
    wearing.do("cycling", 120).rest(100).do("cycling", 120)
    assert chosen_s(wearing.take()) == 340
    wearing.rest(600).take()
    assert chosen_s(wearing.do("cycling", 300).take()) > 200
    assert wearing.meter.choice_state == HOLDS


def observe(monitor, recognised, duration_s):
    """Give a monitor windows without a pause, a speed or a heart rate, and return its state."""
    for _ in range(duration_s // 5):
        monitor.observe(5000, recognised, False, False, -1)
    return monitor.state


def test_a_choice_that_nothing_confirms_is_doubted_until_the_wearer_does():
    monitor = ChoiceMonitor()
    monitor.choose(CYCLING, "cycling", False)
    assert observe(monitor, STILL, 290) == HOLDS
    assert observe(monitor, STILL, 3600) == DOUBTED
    monitor.confirm()
    assert observe(monitor, STILL, 1700) == HOLDS
    assert observe(monitor, STILL, 200) == DOUBTED
    assert observe(monitor, CYCLING, 30) == HOLDS


@pytest.mark.parametrize(("sport", "rest_s"), [("ball_games", 450), ("yoga", 1800)])
def test_a_sport_with_rests_is_given_time(sport, rest_s):
    wearing = Wearing("wrist").do("walking", 30)
    wearing.meter.choose(FIRST_SPORT + SPORT_NAMES.index(sport))
    found_s = chosen_s(wearing.rest(rest_s + 100, breath_mg=10).take())
    assert found_s == pytest.approx(rest_s, abs=10)


def test_a_label_is_never_suspended():
    wearing = Wearing("wrist")
    wearing.meter.choose(CYCLING, is_trusted=True)
    assert chosen_s(wearing.do("walking", 400).take()) == 400


@pytest.mark.parametrize(("walk_s", "state"), [(400, DOUBTED), (1300, SUSPENDED)])
def test_unclear_motion_brings_a_choice_back_unless_it_is_long_over(walk_s, state):
    monitor = ChoiceMonitor()
    monitor.choose(CYCLING, "cycling", False)
    assert observe(monitor, WALKING, walk_s) == SUSPENDED
    assert observe(monitor, STILL, 30) == state
    assert observe(monitor, CYCLING, 30) == HOLDS


@each_placement
@pytest.mark.parametrize("hz", [5, 7, 10])
def test_a_faint_hum_is_no_exercise(placement, hz):
    assert kcal(Wearing(placement, TILT).move(noisy(sine_mg(120, 22, hz))).take()) < 0.4
