"""Faults that other trackers shipped, tried through `paee estimate`."""

import csv
import json

import numpy as np
import pytest

from tests.support.recordings import walk, write_recording

WEARER = ("--sex", "male", "--age", 35, "--weight", 70, "--height", 175)
GAITS = {"walking", "stairs_up", "stairs_down", "running"}


@pytest.fixture
def estimate(paee):
    def run(path, placement, *flags):
        outcome = paee("estimate", path, "--placement", placement, *WEARER, "--json", *flags)
        assert outcome.code == 0, outcome.err
        return json.loads(outcome.out)

    return run


@pytest.mark.parametrize("range_g", [2, 4, 8])
@pytest.mark.parametrize(("peak_share", "is_clipped"), [(0.9, False), (1.3, True)])
def test_a_run_is_flagged_only_if_it_was_clipped(
    estimate, tmp_path, range_g, peak_share, is_clipped
):
    t_s = np.arange(3000) / 100
    z_g = 1 + (peak_share * range_g - 1) * np.sin(2 * np.pi * 2.7 * t_s)
    xyz_g = np.outer(z_g, (0, 0, 1)) + np.random.default_rng(0).normal(0, 0.01, (len(t_s), 3))
    path = write_recording(tmp_path / "run.csv", t_s, xyz_g.clip(-range_g, range_g))
    [segment] = estimate(path, "waist", "--activity", "running")["segments"]
    assert ("clipped" in segment["flags"]) == is_clipped


def test_labels_in_milliseconds_draw_a_warning(estimate, tmp_path):
    path = write_recording(tmp_path / "walk.csv", *walk(120, 25))
    (tmp_path / "labels.csv").write_text("start,end,activity\n0,60000,walk\n60000,120000,run\n")
    [warning] = estimate(path, "waist", "--labels", tmp_path / "labels.csv")["warnings"]
    assert "start_ms" in warning


def segments_during(activity, folder, estimate):
    labels = csv.DictReader((folder / "labels.csv").read_text().splitlines())
    spans_s = [
        (float(r["start_s"]), float(r["end_s"])) for r in labels if r["activity"] == activity
    ]
    return [
        each
        for each in estimate(folder / "accel_wrist.csv.gz", "wrist")["segments"]
        if any(start <= each["start_s"] + each["duration_s"] / 2 < end for start, end in spans_s)
    ]


def seconds_of(activities, segments):
    return sum(each["duration_s"] for each in segments if each["activity"] in activities)


def test_drives_count_little_energy_without_gps(estimate, data):
    segments = segments_during("vehicle", data / "activity" / "bangle" / "b1", estimate)
    hours = sum(each["duration_s"] for each in segments) / 3600
    assert hours > 2
    assert 0.2 < sum(each["paee_kcal"] for each in segments) / hours / 70 < 0.6  # MET
    assert seconds_of(GAITS, segments) / hours < 120
    assert seconds_of({"cycling"}, segments) == 0


def test_seated_gestures_are_no_running_and_next_to_no_steps(estimate, data):
    folders = sorted((data / "activity" / "wisdm").glob("*/"))[:6]
    segments = [each for folder in folders for each in segments_during("sitting", folder, estimate)]
    minutes = sum(each["duration_s"] for each in segments) / 60
    assert minutes > 60
    assert seconds_of({"running"}, segments) == 0
    assert sum(each["steps"] for each in segments) / minutes < 1
