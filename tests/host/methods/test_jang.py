import csv
import json

import numpy as np
import pytest
from scipy import constants, stats

from paee.methods import jang
from paee.readers import open_recording
from paee.readers.resample import Chunk
from tests.support.recordings import write_recording

WEARER = ("--sex", "male", "--age", 30, "--weight", 70, "--height", 175)

# The nearest entry of the 2011 Compendium of Physical Activities, by the label's detail.
COMPENDIUM_METS = {
    "lying_on_back": 1.3,
    "sitting": 1.3,
    "standing": 1.3,
    "treadmill_4kmh_flat": 3.0,
    "walking_in_parking_lot": 3.5,
    "descending_stairs": 3.5,
    "ascending_stairs": 4.0,
    "rowing": 4.8,
    "cross_trainer": 5.0,
    "basketball": 6.5,
    "exercise_bike_horizontal": 7.0,
    "exercise_bike_vertical": 7.0,
    "treadmill_4kmh_15deg": 8.0,
    "treadmill_8kmh": 8.3,
    "stepper": 9.0,
    "jumping": 12.3,
}


def swing(amplitude_m, hz, rate_hz=50, duration_s=120):
    """To and fro along a slanting line, under gravity."""
    t_s = np.arange(0, duration_s, 1 / rate_hz)
    along_g = amplitude_m * (2 * np.pi * hz) ** 2 / constants.g * np.sin(2 * np.pi * hz * t_s)
    return t_s, np.outer(along_g, (0.6, 0, 0.8)) + np.array([0, 1, 0])


def known_watts_per_kg(amplitude_m, hz):
    """Kinetic energy rises to v^2/2 and falls to nothing twice in a cycle."""
    return 4 * hz * (2 * np.pi * hz * amplitude_m) ** 2 / 2


@pytest.mark.parametrize("rate_hz", [25, 100])
@pytest.mark.parametrize("hz", [1, 2, 3])
def test_the_work_of_a_harmonic_swing(hz, rate_hz):
    work = list(jang.work_by_second([Chunk(*swing(0.03, hz, rate_hz))]))
    watts_per_kg = np.mean([work_j_kg for _, _, work_j_kg in work[10:-2]])
    assert watts_per_kg == pytest.approx(known_watts_per_kg(0.03, hz), rel=0.03)


def test_gravity_does_no_work():
    assert sum(work for _, _, work in jang.work_by_second([Chunk(*swing(0, 1))])) < 1e-9


def test_each_part_is_weighed_by_its_own_mass(paee, tmp_path):
    torso = write_recording(tmp_path / "chest.csv", *swing(0, 1))
    leg = write_recording(tmp_path / "accel_left_ankle.csv", *swing(0.1, 1))
    outcome = paee("estimate", torso, leg, "--method", "jang", "--json", *WEARER)
    both_legs_j = 2 * 0.161 * 70 * known_watts_per_kg(0.1, 1) * 120
    assert json.loads(outcome.out)["totals"]["paee_kcal"] == pytest.approx(both_legs_j / 4184, 0.03)


def test_a_part_with_no_sensor_rides_with_its_twin_or_the_torso():
    assert jang.carried_shares(["torso"]) == {"torso": pytest.approx(1)}
    assert jang.carried_shares(["torso", "left_arm"]) == pytest.approx(
        {"torso": 0.9, "left_arm": 0.1}
    )
    assert jang.carried_shares(list(jang.MASS_SHARES)) == jang.MASS_SHARES


def test_a_wrist_alone_is_said_to_be_too_little(paee, tmp_path):
    path = write_recording(tmp_path / "a.csv", *swing(0.1, 1, duration_s=10))
    outcome = paee("estimate", path, "--method", "jang", "--placement", "wrist", *WEARER)
    assert outcome.code == 0
    assert "90% of the body's mass" in outcome.err


@pytest.mark.parametrize(
    ("sites", "cause"),
    [
        ((), "does not say where"),
        (("--sites", "torso"), "1 sites for 2"),
        (("--sites", "waist,chest"), "two recordings are from the torso"),
    ],
)
def test_sites_that_cannot_be_told_are_refused(paee, tmp_path, sites, cause):
    paths = [write_recording(tmp_path / f"{n}.csv", *swing(0.1, 1, duration_s=10)) for n in "ab"]
    outcome = paee("estimate", *paths, "--method", "jang", *sites, *WEARER)
    assert outcome.code == 2
    assert cause in outcome.err
    assert "--sites" in outcome.err


@pytest.mark.soak
def test_it_orders_the_dsads_activities_much_as_published_mets_do(data):
    """Run with -s for the table in docs/researcher/methods.md."""
    people = sorted((data / "activity" / "dsads").glob("p*"))
    watts_per_kg = dict.fromkeys(COMPENDIUM_METS, 0.0)
    for person in people:
        labels = list(csv.DictReader((person / "labels.csv").read_text().splitlines()))
        for path in person.glob("accel_*"):
            share = jang.MASS_SHARES[jang.site_in(path.name)] / len(people)
            t_s, _, work_j_kg = np.array(list(jang.work_by_second(open_recording(path).chunks()))).T
            for label in labels:
                if label["detail"] in watts_per_kg:
                    within = (float(label["start_s"]) <= t_s) & (t_s < float(label["end_s"]))
                    watts_per_kg[label["detail"]] += share * work_j_kg[within].mean()
    rank_correlation = stats.spearmanr([*watts_per_kg.values()], [*COMPENDIUM_METS.values()])[0]
    for name in sorted(watts_per_kg, key=watts_per_kg.get):
        print(f"{name:26}{watts_per_kg[name] * 3600 / 4184:5.1f}{COMPENDIUM_METS[name] - 1:5.1f}")
    print(f"Spearman {rank_correlation:.2f}")
    assert rank_correlation > 0.6
