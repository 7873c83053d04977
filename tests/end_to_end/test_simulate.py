"""`paee simulate` against `paee estimate`, from files as a user gives them."""

import json
from itertools import pairwise

import numpy as np
import pytest

from paee.simulator.demo.motion import MOTIONS, make_up
from paee.simulator.scenario import run
from tests.support.recordings import walk, write_recording

WEARER = ("--sex", "female", "--age", 35, "--weight", 65, "--height", 168)
BOARDS = {"waist": "m5stickc-plus2", "wrist": "twatch-s3"}

# Start, length and activity: a change with no hole, a hole of 3 s, and one of two days and more.
PLAN = (
    (1000, 130, "walking"),
    (1130, 7, "stairs_up"),
    (1137, 100, "cycling"),
    (1240, 70, "running"),
    (175_000, 90, "sitting"),
)


@pytest.fixture(autouse=True)
def no_ordinary_day(request, monkeypatch):
    """It costs seconds, and only one test is about it."""
    if "battery" not in request.node.name:
        monkeypatch.setattr(run, "_ordinary_drain", lambda board, image: run.BatteryEstimate(0, 0))


@pytest.fixture(params=BOARDS)
def placement(request):
    return request.param


@pytest.fixture
def recording(tmp_path, placement):
    random = np.random.default_rng(1)
    t_s = np.concatenate([start_s + np.arange(25 * length_s) / 25 for start_s, length_s, _ in PLAN])
    mg = [make_up(MOTIONS[placement][activity], length_s, random) for _, length_s, activity in PLAN]
    return write_recording(tmp_path / "day.csv", t_s, np.concatenate(mg) / 1000)


@pytest.fixture
def labels(tmp_path):
    rows = [f"{start_s},{start_s + length_s},{activity}" for start_s, length_s, activity in PLAN]
    (tmp_path / "labels.csv").write_text("\n".join(["start_s,end_s,activity", *rows]))
    return "--labels", tmp_path / "labels.csv"


@pytest.fixture
def result(paee, recording, placement):
    def of(command, *flags):
        outcome = paee(command, recording, "--placement", placement, *WEARER, "--json", *flags)
        assert outcome.code == 0, outcome.err
        return json.loads(outcome.out)

    return of


def assert_agree(simulated, estimated, share=0.01):
    assert simulated["totals"] == pytest.approx(estimated["totals"], rel=share)
    for name, totals in estimated["activities"].items():
        found = simulated["activities"][name]
        assert found["duration_s"] == pytest.approx(totals["duration_s"], rel=share, abs=0.5)
        assert found["paee_kcal"] == pytest.approx(totals["paee_kcal"], rel=share, abs=0.02)


def assert_in_order(segments):
    for before, after in pairwise(segments):
        assert before["start_s"] + before["duration_s"] <= after["start_s"] + 0.002


def test_with_labels_it_agrees_with_estimate_and_keeps_the_holes(result, labels, placement):
    simulated, estimated = result("simulate", *labels), result("estimate", *labels)
    assert_agree(simulated, estimated)
    assert_in_order(simulated["segments"])
    assert simulated["device"]["board"] == BOARDS[placement]
    for start_s, _, activity in PLAN:
        first = next(each for each in simulated["segments"] if each["activity"] == activity)
        assert first["start_s"] == pytest.approx(start_s, abs=0.2)
        assert ("gap" in first["flags"]) == (activity in ("running", "sitting"))


def test_without_labels_it_recognises_what_estimate_does(result):
    simulated = result("simulate")
    assert_agree(simulated, result("estimate"))
    assert {"walking", "running"} <= set(simulated["activities"])


@pytest.mark.parametrize("placement", ["waist", pytest.param("wrist", marks=pytest.mark.soak)])
def test_speed_and_heart_rate_arrive_from_a_receiver_and_a_strap(result, tmp_path):
    seconds = range(1000, 1310)
    speeds = [f"{t_s},{7.5 if 1137 <= t_s < 1237 else 1.4}" for t_s in seconds]
    (tmp_path / "speed.csv").write_text("\n".join(["t_s,speed_mps", *speeds]))
    (tmp_path / "hr.csv").write_text("\n".join(["t_s,hr_bpm", *(f"{t},130" for t in seconds)]))
    flags = ("--speed", tmp_path / "speed.csv", "--heart-rate", tmp_path / "hr.csv")
    simulated = result("simulate", *flags)
    assert_agree(simulated, result("estimate", *flags))
    ride = [each for each in simulated["segments"] if each["activity"] == "cycling"]
    assert {each["hr_bpm"] for each in ride} == {130}
    assert "gps" in {each["source"] for each in ride}


def test_a_poor_link_loses_nothing(result, labels):
    poor = result("simulate", *labels, "--mtu", 23, "--link-drops", 12)
    assert_agree(poor, result("estimate", *labels))
    assert_in_order(poor["segments"])


def test_a_power_cut_costs_no_more_than_the_open_segment(result, labels):
    flags = (*labels, "--power-cuts", 1, "--link-drops", 3, "--seed", 7)
    cut, whole = result("simulate", *flags), result("estimate", *labels)
    assert 2 < whole["totals"]["duration_s"] - cut["totals"]["duration_s"] < 95
    assert cut["totals"]["paee_kcal"] <= whole["totals"]["paee_kcal"]
    assert_in_order(cut["segments"])
    assert cut == result("simulate", *flags)


def test_a_recording_shorter_than_one_read_of_the_fifo_keeps_its_times(result, recording):
    write_recording(recording, *walk(3, 50, first_s=100))
    [segment] = result("simulate", "--activity", "walking")["segments"]
    assert (segment["start_s"], segment["duration_s"]) == pytest.approx((100, 3), abs=0.05)


def test_a_recording_without_any_noise_is_no_dead_sensor(result, recording):
    write_recording(recording, np.arange(2500) / 25, np.tile([0.0, 0.0, 1.0], (2500, 1)))
    totals = result("simulate")["totals"]
    assert totals == {
        "duration_s": pytest.approx(100, 0.01),
        "ac_gs": 0,
        "paee_kcal": 0,
        "steps": 0,
    }


@pytest.mark.parametrize("placement", ["waist"])
def test_clipping_at_the_recorders_range_is_flagged(result, recording, placement):
    t_s = np.arange(6000) / 50
    z_g = 1 + np.where(t_s < 70, 0.5, 2.5) * np.sin(2 * np.pi * 2.7 * t_s)
    write_recording(recording, t_s, np.outer(z_g.clip(-2, 2), (0, 0, 1)))
    segments = result("simulate", "--activity", "running")["segments"]
    assert [each["flags"] for each in segments] == [[], ["clipped"]]


@pytest.mark.soak  # tests/firmware/system/test_battery_life.py has the quick check
def test_the_battery_figures_are_those_of_an_ordinary_day(result, labels, placement):
    device = result("simulate", *labels)["device"]
    assert 0.5 < device["awake_percent"] < 2
    assert device["battery_hours"] >= {"waist": 58, "wrist": 129}[placement]
    assert device["battery_hours_saver"] > device["battery_hours"]
    assert device["streaming"]["battery_hours"] < device["battery_hours"] / 5
    assert 50_000 < device["heap_peak_bytes"] <= 400_000


@pytest.mark.parametrize("placement", ["waist"])
def test_a_bad_file_does_not_stop_the_others(paee, recording, placement, tmp_path, monkeypatch):
    monkeypatch.setattr("paee.cli.batch.cores", lambda: 1)
    missing = tmp_path / "missing.csv"
    outcome = paee("simulate", missing, recording, "--placement", placement, *WEARER)
    assert outcome.code == 2
    assert "missing.csv: no such file" in outcome.err
    assert "segments came over BLE" in outcome.out


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("--mtu", 22), "from 23 to 517"),
        (("--power-cuts", -1), "--power-cuts"),
        (("--board", "pebble"), "twatch-s3"),
        (("--serve", "--json"), "--serve shows one recording"),
        (("--screens", "/dev/null/screens"), "cannot make the folder"),
    ],
)
def test_wrong_flags_are_refused_before_the_run(paee, flags, cause):
    outcome = paee("simulate", "day.csv", "--placement", "waist", *WEARER, *flags)
    assert outcome.code == 2
    assert cause in outcome.err


def test_a_real_ride_agrees_with_estimate(paee, data):
    folder = data / "activity" / "harth" / "S009"
    words = (folder / "accel_waist.csv.gz", "--labels", folder / "labels.csv", "--json")
    simulated, estimated = (
        json.loads(paee(command, *words, "--placement", "waist", *WEARER).out)
        for command in ("simulate", "estimate")
    )
    assert_agree(simulated, estimated)
    assert simulated["activities"]["cycling"]["duration_s"] > 45 * 60
