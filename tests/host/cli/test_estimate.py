import gzip
import json
import subprocess
import sys

import numpy as np
import pytest

from tests.support import samples
from tests.support.recordings import FORMATS, GRAVITY, WEARER, plain_csv, saved, walk

WALK = plain_csv(*walk(20, 50))


@pytest.fixture
def estimate(paee, tmp_path):
    def run(content, *flags):
        outcome = paee("estimate", saved(tmp_path, content), *WEARER, "--json", *flags)
        assert outcome.code == 0, outcome.err
        return json.loads(outcome.out)

    return run


def sine(frequency_hz, rate_hz, gravity_g=(0, 0, 1), jitter=0.0):
    t_s = np.arange(round(120 * rate_hz)) / rate_hz
    t_s += np.random.default_rng(0).uniform(0, jitter / rate_hz, len(t_s))
    swing_g = 0.5 * np.sin(2 * np.pi * frequency_hz * t_s + 0.3)
    return plain_csv(t_s, np.outer(swing_g, (1, 0, 0)) + gravity_g)


@pytest.mark.parametrize("rate_hz", [10, 12.5, 25, 50, 100, 500])
@pytest.mark.parametrize("frequency_hz", [1, 2, 3])
def test_ac_of_a_sine(estimate, frequency_hz, rate_hz):
    totals = estimate(sine(frequency_hz, rate_hz))["totals"]
    assert totals["duration_s"] == pytest.approx(120, abs=0.05)
    assert totals["ac_gs"] / 120 == pytest.approx(2 * 0.5 / np.pi, rel=0.05)


@pytest.mark.parametrize("rate_hz", [12.5, 25, 100])
def test_jitter_leaves_ac_as_it_is(estimate, rate_hz):
    ac_gs = estimate(sine(2, rate_hz, jitter=0.5))["totals"]["ac_gs"]
    assert ac_gs / 120 == pytest.approx(2 * 0.5 / np.pi, rel=0.05)


def test_vibration_does_not_fold_down_into_the_band(estimate):
    assert estimate(sine(23, 100))["totals"]["ac_gs"] < 0.01 * 120 / np.pi


@pytest.mark.parametrize("gravity_g", [(1, 0, 0), (0, -1, 0), (0.6, 0, -0.8), (-0.58, 0.58, 0.58)])
def test_gravity_adds_nothing(estimate, gravity_g):
    upright = estimate(sine(2, 50))["totals"]["ac_gs"]
    assert estimate(sine(2, 50, gravity_g))["totals"]["ac_gs"] == pytest.approx(upright, rel=0.002)
    still = plain_csv(np.arange(3000) / 50, np.tile(gravity_g, (3000, 1)))
    assert estimate(still)["totals"]["ac_gs"] == 0


def test_a_hole_in_the_recording_is_a_hole_in_the_segments(estimate):
    t_s, xyz_g = walk(100, 50, first_s=1000)
    kept = (t_s < 1033) | (t_s >= 1090)
    segments = estimate(plain_csv(t_s[kept], xyz_g[kept]), "--activity", "Walk")["segments"]
    spans = [(segment["start_s"], segment["duration_s"]) for segment in segments]
    assert spans == [(1000, 33), (1090, 10)]
    assert all(segment["paee_kcal"] > 0 for segment in segments)


@pytest.mark.parametrize("name", FORMATS)
def test_the_same_motion_gives_the_same_energy_in_each_format(estimate, name):
    motion = walk(60, 50)
    expected = estimate(plain_csv(*motion), "--activity", "walking")["totals"]
    totals = estimate(FORMATS[name][1](*motion, 50), "--activity", "walking")["totals"]
    assert expected["paee_kcal"] > 1
    assert totals["paee_kcal"] == pytest.approx(expected["paee_kcal"], rel=0.01)


def test_without_gravity_it_gives_the_same_ac_and_labelled_energy(estimate):
    t_s, xyz_g = walk(60, 50)
    expected = estimate(plain_csv(t_s, xyz_g), "--activity", "walking")["totals"]
    totals = estimate(plain_csv(t_s, xyz_g - xyz_g.mean(axis=0)), "--activity", "walking")["totals"]
    for key in ("ac_gs", "paee_kcal"):
        assert totals[key] == pytest.approx(expected[key], rel=0.01)


@pytest.mark.parametrize("filling", ["zeros", "repeats"])
def test_padding_earns_nothing_and_keeps_later_times(estimate, filling):
    t_s, xyz_g = walk(900, 30)
    xyz_g[1800:-1800] = 0 if filling == "zeros" else xyz_g[1799]
    segments = estimate(FORMATS["actilife"][1](t_s, xyz_g, 30))["segments"]
    within = [s for s in segments if s["start_s"] > 70 and s["start_s"] + s["duration_s"] < 835]
    assert sum(segment["paee_kcal"] for segment in within) == 0
    assert segments[-1]["start_s"] + segments[-1]["duration_s"] == pytest.approx(900, abs=0.05)


def with_line(number, text):
    rows = WALK.split("\n")
    rows[number - 1] = text
    return "\n".join(rows)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", ["empty"]),
        ("t_s,x_g,y_g,z_g\n", ["no samples"]),
        (with_line(1, "t_s,x_g,y_g,w_g"), ["z_g", "--columns"]),
        (with_line(1, "n,x_g,y_g,z_g"), ["t_s", "--rate"]),
        ("t_s,x_g,y_g\n0,0,1\n0.02,0,1\n", ["z_g"]),
        (with_line(2, "0,nan,nan,nan"), ["line 2", "NaN"]),
        (with_line(2, "0,n/a,,1"), ["line 2", "x_g"]),
        (with_line(3, "0.02,0,NaN,1"), ["line 3", "y_g", "NaN"]),
        (with_line(700, "13.96,0,0,"), ["line 700", "z_g", "empty"]),
        (with_line(700, "13.96,0,inf,1"), ["line 700", "y_g", "inf"]),
        (with_line(700, "nan,0,0,1"), ["line 700", "t_s", "NaN"]),
        (with_line(700, "13.96,abc,0,1"), ["line 700", "x_g", "not a number"]),
        (with_line(700, "3,0,0,1"), ["line 700", "backwards"]),
        (with_line(1001, "3,0,0,1"), ["line 1001", "backwards"]),
        (plain_csv(walk(20, 50)[0][::-1], walk(20, 50)[1]), ["backwards"]),
        (with_line(1001, "1e9,0,0,1"), ["400 days"]),
        (plain_csv(walk(20, 50)[0], walk(20, 50)[1] * GRAVITY), ["m/s^2", "--units m/s2"]),
        (plain_csv(*walk(600, 1)), ["1 Hz"]),
        (samples.NMEA, ["a track", "--speed"]),
        (samples.CALORIMETRY["Parvo Medics"], ["paee study"]),
        (bytes(range(256)) * 20, ["format"]),
    ],
    ids=lambda value: "-".join(value) if isinstance(value, list) else "",
)
def test_a_bad_recording_is_refused_by_its_cause(paee, tmp_path, content, words):
    outcome = paee("estimate", saved(tmp_path, content), *WEARER)
    assert (outcome.code, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert [word for word in words if word not in outcome.err] == []


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (("--age", 200), "age"),
        (("--age", "nan"), "--age"),
        (("--weight", -5), "weight"),
        (("--height", 1.68), "1.75m"),
        (("--weight", 300, "--height", 100), "body mass index"),
        (("--sex", "x"), "female or male"),
        (("--labels", "absent.csv"), "absent.csv: no such file"),
        (("--rate", 0), "above zero"),
        (("--start", "soon"), "--start"),
    ],
)
def test_a_bad_flag_is_refused_by_its_cause(paee, tmp_path, flags, words):
    outcome = paee("estimate", saved(tmp_path, WALK), *WEARER, *flags)
    assert (outcome.code, outcome.out) == (2, "")
    assert words in outcome.err


def test_a_missing_file_and_a_missing_wearer(paee, tmp_path):
    assert "no such file" in paee("estimate", tmp_path / "absent.csv", *WEARER).err
    assert "--weight, --height" in paee("estimate", saved(tmp_path, WALK), *WEARER[:6]).err


def test_the_flags_that_a_refusal_names_mend_it(estimate):
    t_s, xyz_g = walk(20, 50)
    expected = pytest.approx(estimate(WALK)["totals"]["ac_gs"], rel=0.005)
    assert (
        estimate(plain_csv(t_s, xyz_g * GRAVITY), "--units", "m/s^2")["totals"]["ac_gs"] == expected
    )
    for line in ("13.96,nan,0,1", "3,0,0,1", "999,0,0,1"):
        result = estimate(with_line(700, line), "--skip-bad-rows")
        assert result["totals"]["ac_gs"] == expected
        assert "1, from line 700" in result["warnings"][0]


def test_a_folder_gives_one_table_in_spite_of_a_bad_file(tmp_path):
    saved(tmp_path, gzip.compress(WALK.encode()), "a.csv.gz")
    saved(tmp_path, with_line(9, "0.14,nan,0,1"), "b.csv")
    saved(tmp_path, FORMATS["cwa_packed"][1](*walk(24, 50), 50), "more/c.cwa")
    for stem, activity in (("a", "walking"), ("b", "walking"), ("more/c", "cycling")):
        saved(tmp_path, f"start_s,end_s,activity\n0,30,{activity}\n", f"{stem}-labels.csv")
    words = [tmp_path, *WEARER, "--labels", "{dir}/{stem}-labels.csv", "--jobs", 2]
    command = [sys.executable, "-m", "paee", "estimate", *map(str, words)]
    run = subprocess.run(command, capture_output=True, text=True)
    rows = [line.removeprefix(f"{tmp_path}/").split()[:3] for line in run.stdout.splitlines()[2:]]
    assert rows == [
        ["a.csv.gz", "walking", "0:00:20"],
        ["a.csv.gz", "total", "0:00:20"],
        ["b.csv", "failed"],
        ["more/c.cwa", "cycling", "0:00:24"],
        ["more/c.cwa", "total", "0:00:24"],
    ]
    assert run.returncode == 2
    assert "b.csv, line 9" in run.stderr


def test_several_recordings_give_a_line_of_json_each(paee, tmp_path):
    paths = [saved(tmp_path, WALK, name) for name in "ba"]
    outcome = paee("estimate", *paths, *WEARER, "--json", "--jobs", 1)
    assert [json.loads(line)["file"] for line in outcome.out.splitlines()] == list(map(str, paths))


def test_the_table_for_people(paee, tmp_path):
    outcome = paee("estimate", saved(tmp_path, WALK), *WEARER, "--activity", "bike", "--profile")
    assert [line.split()[0] for line in outcome.out.splitlines() if line[:1].isalpha()] == [
        *("activity", "cycling", "activity", "cycling", "total")
    ]
