"""The one rule for non-wear, as `paee.estimate` and `paee.inspect` show it."""

import numpy as np
import pytest

import paee
from paee.simulator.demo.motion import MOTIONS, make_up

WEARER = paee.Wearer(sex="female", age=35, weight_kg=65, height_cm=168)
FLAT, TILTED = (20, -15, 1010), (600, 600, -530)
MINUTE = 60 * 25


def walk(minutes=2):
    return make_up(MOTIONS["wrist"]["walking"], 60 * minutes, np.random.default_rng(0))


def lying(minutes, gravity_mg, noise_mg=4):
    return np.random.default_rng(1).normal(gravity_mg, noise_mg, (minutes * MINUTE, 3))


def samples(*parts):
    return paee.Samples(np.concatenate(parts) / 1000, rate_hz=25)


def segments(*parts, placement="wrist"):
    return paee.estimate(samples(*parts), WEARER, placement=placement).segments


def unworn_s(found):
    return sum(segment.duration_s for segment in found if segment.activity == "not_worn")


@pytest.mark.parametrize("placement", MOTIONS)
@pytest.mark.parametrize("gravity_mg", [FLAT, TILTED])
def test_the_whole_spell_is_marked_and_inspect_agrees(placement, gravity_mg):
    parts = walk(), lying(43, gravity_mg), walk()
    found = segments(*parts, placement=placement)
    assert unworn_s(found) == pytest.approx(43 * 60, abs=15)
    assert sum(segment.duration_s for segment in found) == pytest.approx(47 * 60)
    assert all(s.paee_kcal == 0 for s in found if s.activity == "not_worn")
    inspected = paee.inspect(samples(*parts))
    assert inspected.non_wear_s == pytest.approx(unworn_s(found), abs=0.01)
    assert np.allclose(inspected.non_wear, [[120, 45 * 60]], atol=16)


def test_less_than_half_an_hour_is_rest():
    assert unworn_s(segments(walk(), lying(28, FLAT), walk())) == 0


@pytest.mark.parametrize(("size_mg", "length"), [(60, 2), (400, 5), (2000, 12)])
@pytest.mark.parametrize("gravity_mg", [FLAT, TILTED])
def test_a_knock_each_minute_is_ignored(gravity_mg, size_mg, length):
    table = lying(45, gravity_mg)
    for first in range(MINUTE, len(table), MINUTE):
        table[first : first + length] += np.random.default_rng(first).normal(
            0, size_mg, (length, 3)
        )
    assert unworn_s(segments(walk(), table)) > 0.97 * 45 * 60


@pytest.mark.parametrize("gravity_mg", [FLAT, TILTED])
def test_breathing_that_is_weaker_than_the_noise_is_life(gravity_mg):
    night = lying(70, gravity_mg)
    night[:, 0] += 2.5 * np.sin(2 * np.pi * 0.25 * np.arange(len(night)) / 25)
    assert unworn_s(segments(walk(), night)) == 0


def test_a_wrist_that_sinks_slowly_is_life():
    night = lying(70, TILTED) + np.outer(np.arange(70 * MINUTE) / MINUTE, (0.5, -0.5, 0))
    assert unworn_s(segments(walk(), night)) == 0


def test_a_device_that_never_moved_is_found_in_minutes():
    assert unworn_s(segments(lying(5, FLAT))) == pytest.approx(300)
