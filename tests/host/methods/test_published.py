import json

import numpy as np
import pytest

from paee.methods import equations

WEARER = ["--sex", "male", "--age", 30, "--weight", 60, "--height", 175]
AMPLITUDE_G = 0.4  # of a vertical sine at 2 Hz, for a minute, in which 1 MET is 1 kcal


def test_the_equations_by_hand():
    assert equations.hildebrand_met(0.1, "waist") == pytest.approx(12.21 / 3.5 - 1)
    assert equations.hildebrand_met(0.1, "wrist") == pytest.approx(10.48 / 3.5 - 1)
    assert equations.hildebrand_met(0.044, "wrist") == equations.hildebrand_met(0.047, "waist") == 0
    assert equations.white_j_min_kg(np.array([0, 100])) == pytest.approx([0, 124.67], abs=0.01)
    assert equations.white_met(2.0) >= equations.white_met(0.9)  # the parabola must not turn down
    assert equations.ohkawara_met(0.3, "walking") == pytest.approx(2.6928)
    assert equations.ohkawara_met(0.1, "household") == pytest.approx(2.3035)
    assert equations.ohkawara_met(0.001, "sitting") == 0
    assert equations.brandes_met(0.3, "stairs_up") == pytest.approx(483.945 * 60 / 4184)
    assert equations.brandes_met(0.1, "cycling") == pytest.approx(219.353 * 60 / 4184)
    assert equations.pebble_met(1) == pytest.approx(1.8036)
    assert equations.pebble_met(2.5) == pytest.approx(9.018)
    assert equations.pebble_speed_mps(100, 1.75) == pytest.approx(1.3351, abs=1e-4)


@pytest.mark.parametrize(
    ("method", "expected_met"),
    [
        ("hildebrand", equations.hildebrand_met(AMPLITUDE_G / np.pi, "waist")),
        ("ohkawara", equations.ohkawara_met(2 * AMPLITUDE_G / np.pi, "walking")),
        ("brandes", equations.brandes_met(2 * AMPLITUDE_G / np.pi, "walking")),
        ("single-slope", 0.0017 * 3600 * 2 * AMPLITUDE_G / np.pi),
    ],
)
def test_each_takes_its_own_measure_from_a_recording(paee, tmp_path, method, expected_met):
    t_s = np.arange(3000) / 50
    t_s[1500:] += 600  # a hole must neither count nor disturb a filter
    columns = [t_s, 0 * t_s, 0 * t_s, 1 + AMPLITUDE_G * np.sin(4 * np.pi * t_s)]
    path = tmp_path / "walk.csv"
    np.savetxt(path, np.transpose(columns), "%.3f", ",", header="t_s,x_g,y_g,z_g", comments="")
    flags = ["--placement", "waist", "--activity", "walking", "--method", method, "--json"]
    totals = json.loads(paee("estimate", path, *WEARER, *flags).out)["totals"]
    assert totals["paee_kcal"] == pytest.approx(expected_met, rel=0.04)


@pytest.mark.parametrize(
    ("method", "active_met"),
    [("white", 155.27 * 60 / 4184), ("hildebrand", (7.28 + 0.032 * 127.3) / 3.5 - 1)],
)
def test_enmo_counts_by_epoch_so_that_rest_costs_nothing(paee, tmp_path, method, active_met):
    """One minute in five moves, with an ENMO of 127.3 mg, and all of it is in one segment."""
    t_s = np.arange(7500) / 25
    z_g = 1 + AMPLITUDE_G * np.sin(4 * np.pi * t_s) * (t_s < 60)
    path = tmp_path / "desk.csv"
    columns = np.transpose([t_s, 0 * t_s, 0 * t_s, z_g])
    np.savetxt(path, columns, "%.3f", ",", header="t_s,x_g,y_g,z_g", comments="")
    flags = ["--placement", "wrist", "--activity", "sitting", "--method", method, "--json"]
    totals = json.loads(paee("estimate", path, *WEARER, *flags).out)["totals"]
    assert totals["paee_kcal"] == pytest.approx(active_met, rel=0.03)
