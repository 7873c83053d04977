"""Gravity calibration, ENMO, clipping and the guess of the placement."""

import numpy as np
import pytest

import paee
from paee.analysis import autocalibration
from paee.analysis.autocalibration import fit_sphere
from paee.analysis.placement import PlacementCheck
from paee.readers import open_recording
from tests.support.recordings import walk

HER = paee.Wearer("female", 35, 65, 168)
GAIN, OFFSET_G = np.array([1.04, 0.97, 1.02]), np.array([0.05, -0.03, 0.02])


def directions(count, seed=0):
    points = np.random.default_rng(seed).normal(size=(count, 3))
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def test_a_known_gain_and_offset_are_recovered_and_applied_to_enmo_and_energy():
    still = np.repeat(directions(20), 25 * 50, axis=0)
    true_g = np.concatenate((still, walk(300, 50)[1]))
    true_g += np.random.default_rng(1).normal(0, 0.003, true_g.shape)

    def estimate(xyz_g, **more):
        return paee.estimate(paee.Samples(xyz_g, 50), HER, "waist", **more)

    read_g = (true_g - OFFSET_G) / GAIN
    right, wrong, fixed = (
        estimate(true_g),
        estimate(read_g),
        estimate(read_g, calibrate_gravity=True),
    )
    fit = fixed.gravity_calibration
    assert fit.gain == pytest.approx(GAIN, abs=0.001)
    assert fit.offset_g == pytest.approx(OFFSET_G, abs=0.001)
    assert fit.error_before_mg > 20 and fit.error_after_mg < 0.3
    enmo = [each.minutes()["enmo_mg"].to_numpy() for each in (right, wrong, fixed)]
    assert enmo[2] == pytest.approx(enmo[0], abs=0.3)
    assert np.abs(enmo[1] - enmo[0]).max() > 10
    assert fixed.ac_gs == pytest.approx(right.ac_gs, rel=0.001)
    assert wrong.ac_gs != pytest.approx(right.ac_gs, rel=0.005)


@pytest.mark.parametrize(
    ("points", "outcome"),
    [
        (np.abs(directions(200)) * 1.03, autocalibration.FEW_ORIENTATIONS),
        (np.tile([[0.6] * 3, [-0.6] * 3], (50, 1)), autocalibration.FEW_ORIENTATIONS),
        (np.empty((0, 3)), autocalibration.FEW_ORIENTATIONS),
        (directions(200), autocalibration.NOT_NEEDED),
        (directions(200) * np.linspace(0.9, 1.1, 200)[:, None], autocalibration.POOR_FIT),
    ],
)
def test_samples_are_left_alone_where_no_fit_can_be_trusted_or_is_needed(points, outcome):
    fit = fit_sphere(points)
    assert (fit.outcome, fit.gain, fit.offset_g) == (outcome, [1, 1, 1], [0, 0, 0])
    assert fit.error_after_mg == fit.error_before_mg


def test_a_few_wrong_windows_do_not_move_the_fit():
    points = (directions(300) - OFFSET_G) / GAIN
    points[:6] *= 1.3
    assert fit_sphere(points).gain == pytest.approx(GAIN, abs=0.002)


def test_enmo_is_taken_at_the_stored_rate_and_is_unknown_without_gravity():
    z_g = 1 + 0.5 * np.sin(2 * np.pi * 21.3 * np.arange(12_000) / 100)  # too fast for 25 Hz
    xyz_g = np.outer(z_g, (0, 0, 1))
    result = paee.estimate(paee.Samples(xyz_g, 100), HER, "wrist")
    assert result.minutes()["enmo_mg"].to_pylist() == pytest.approx([500 / np.pi] * 2, rel=0.002)
    result = paee.estimate(paee.Samples(xyz_g - (0, 0, 1), 100), HER, "wrist")
    day = result.days().to_pylist()[0]
    assert (day["enmo_mg"], day["white_kj_per_kg"]) == (None, None)


def test_clipped_time_is_counted_in_its_minute():
    xyz_g = walk(180, 25)[1]
    xyz_g[2000:2050, 2] = 8
    result = paee.estimate(paee.Samples(xyz_g, 25), HER, "wrist")
    assert result.minutes()["clipped_s"].to_pylist() == [0, 2, 0]


@pytest.mark.parametrize(
    ("name", "placement"),
    [("daily/sphere/s1", "wrist"), ("daily/forth/p9", "wrist"), ("daily/sisfall/sa01", "waist")],
)
def test_real_motion_is_never_taken_for_the_other_placement(data, name, placement):
    check = PlacementCheck()
    for block in open_recording(data / name / f"accel_{placement}.csv.gz").blocks():
        check.add(block.mg)
    assert check.likely() in ({placement, None} if "forth" in name else {placement})
