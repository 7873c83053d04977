import json
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest

from paee import build_study
from paee_device.records.activities import NOT_WORN, STILL, WALKING
from tests.support.history import segment, store
from tests.support.studies import read_rows, write_rows

BOUT_S = 300
# The activity, the amplitude of a 2 Hz sine in g, and VO2 in ml/min
PROTOCOL = [
    ("sitting", 0, 250),
    ("walking", 0.5, 800),
    ("walking", 0.9, 1250),
    ("sawing", 0.3, 1500),
]
KCAL_LITRE = 3.941 + 1.106 * 0.9
ANN = {"subject": "a", "sex": "female", "age": 35, "weight_kg": 65, "height_cm": 168}
LAB = ["--recording", "{subject}.csv", "--labels", "labels.csv"]


@pytest.fixture(autouse=True)
def lab(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_rows("subjects.csv", [ANN])
    write_rows(
        "labels.csv",
        [
            {"start_s": n * BOUT_S, "end_s": (n + 1) * BOUT_S, "activity": bout[0]}
            for n, bout in enumerate(PROTOCOL)
        ],
    )
    record("a.csv")
    breathe("gas.csv")


def record(path, scale=1.0):
    t_s = np.arange(25 * BOUT_S * len(PROTOCOL)) / 25
    amplitude_g = scale * np.repeat([bout[1] for bout in PROTOCOL], 25 * BOUT_S)
    columns = [t_s, amplitude_g * np.sin(4 * np.pi * t_s), 0 * t_s, 0 * t_s + 1]
    np.savetxt(path, np.transpose(columns), "%.3f", ",", header="t_s,x_g,y_g,z_g", comments="")


def breathe(path, late_s=0, scale=1.0):
    """VO2 follows each step with a time constant of 25 s."""
    rows, vo2 = [], PROTOCOL[0][2]
    for t_s in range(2, BOUT_S * len(PROTOCOL) + 1, 2):
        vo2 += (PROTOCOL[(t_s - 1) // BOUT_S][2] - vo2) * 2 / 25
        gas = {"vo2_ml_min": scale * vo2, "vco2_ml_min": 0.9 * scale * vo2}
        rows.append({"t_s": t_s + late_s, **gas, "hr_bpm": round(50 + vo2 / 20)})
    write_rows(path, rows)


@pytest.fixture
def study(paee):
    def run(*flags):
        return paee("study", "subjects.csv", "--placement", "waist", "--out", "study.csv", *flags)

    return run


def per_second(name):
    return [float(row[name]) / float(row["duration_s"]) for row in read_rows("study.csv")]


@pytest.mark.parametrize("late_s", [0, 200])
def test_bouts_are_steady_state_above_the_persons_rest(study, late_s):
    breathe("gas.csv", late_s)
    assert study(*LAB, "--calorimetry", "gas.csv", "--offset", -late_s).code == 0
    rows = read_rows("study.csv")
    assert [row["activity"] for row in rows] == [bout[0] for bout in PROTOCOL]
    assert [float(row["duration_s"]) for row in rows] == pytest.approx([180] * 4, abs=0.1)
    lying_vo2 = 250 / 1.15  # the zero is lying, and only sitting was measured
    expected = [(vo2 - lying_vo2) * KCAL_LITRE / 60_000 for _, _, vo2 in PROTOCOL]
    assert per_second("paee_kcal") == pytest.approx(expected, rel=0.005, abs=1e-5)
    expected = [2 * amplitude_g / np.pi for _, amplitude_g, _ in PROTOCOL]
    assert per_second("ac_gs") == pytest.approx(expected, rel=0.03, abs=0.002)
    assert (float(rows[1]["hr_bpm"]), float(rows[1]["hr_rest_bpm"])) == (90, 62)


def test_a_study_goes_on_into_a_fit_and_an_estimate(study, paee):
    people = [ANN | {"subject": f"s{n}", "calorimetry": f"gas{n}.csv"} for n in range(5)]
    write_rows("subjects.csv", people)
    for n in range(5):
        record(f"s{n}.csv", 1 + n / 50)
        breathe(f"gas{n}.csv", scale=1 + n / 50)
    assert study(*LAB).code == 0
    assert paee("fit", "study.csv", "--out", "set.toml", "--resamples", 50).code == 0
    wearer = [
        "--sex",
        "female",
        "--age",
        35,
        "--weight",
        65,
        "--height",
        168,
        "--placement",
        "waist",
    ]
    outcome = paee(
        "estimate", "a.csv", "--labels", "labels.csv", "--params", "set.toml", "--json", *wearer
    )
    sawing_kcal = json.loads(outcome.out)["activities"]["sawing"]["paee_kcal"]
    assert sawing_kcal == pytest.approx((1.5 - 0.25 / 1.15) * KCAL_LITRE * BOUT_S / 60, rel=0.02)


def test_a_total_spans_several_activities_and_rest_is_predicted_if_need_be(study):
    write_rows("totals.csv", [{"subject": "a", "start_s": 450, "end_s": 1050, "total_kj": 251.04}])
    outcome = study(*LAB, "--totals", "totals.csv")
    rows = read_rows("study.csv")
    assert [(row["activity"], row["duration_s"]) for row in rows] == [
        ("walking", "450"),
        ("sawing", "150"),
    ]
    assert float(rows[0]["paee_kcal"]) == pytest.approx(60 - 1364 * 600 / 86_400, abs=1e-3)
    assert "Mifflin" in outcome.err


@pytest.fixture
def synced(paee):
    def export(hours_worn):
        """A unit's days from 06:00 on 5 January, each begun with two hours of walking."""
        segments = []
        for day, worn in enumerate(hours_worn):
            start = datetime.fromisoformat("2026-01-05T06:00+01:00") + timedelta(days=day)
            for hour in range(24):
                activity = NOT_WORN if hour >= worn else WALKING if hour < 2 else STILL
                when, ac_mgs = start + timedelta(hours=hour), 1_800_000 if hour < 2 else 36_000
                segments.append(segment(len(segments) + 1, when, 3600, activity, ac_mgs=ac_mgs))
        store(segments)
        Path("a.csv").unlink(missing_ok=True)  # the recording that was there is not overwritten
        assert paee("export", "--out", "a.csv").code == 0

    return export


@pytest.mark.parametrize("days", [("2026-01-05", "2026-01-06"), (1, 2), (46027, 46028)])
def test_synced_segments_and_daily_totals_make_a_study(study, synced, days):
    synced([16, 9])
    write_rows("subjects.csv", [ANN | {"rest_kcal": 1400, "fat": 27.5, "town": "Ulm"}])
    write_rows("totals.csv", [{"subject": "a", "day": day, "total_mj": 10.46} for day in days])
    outcome = study("--recording", "a.csv", "--totals", "totals.csv")
    rows = read_rows("study.csv")
    assert [(row["activity"], row["duration_s"], row["ac_gs"]) for row in rows] == [
        ("walking", "7200", "3600"),
        ("still", "50400", "504"),
        ("not_worn", "28800", "0"),
    ]
    assert float(rows[0]["paee_kcal"]) == pytest.approx(0.9 * 2500 - 1400)
    assert (rows[0]["fat"], "town" in rows[0]) == ("27.5", False)
    assert f"period '{days[1]}' is left out, as 38%" in outcome.err


@pytest.mark.parametrize("times", [{}, {"start": "2026-01-05 06:00", "end": "2026-01-08 06:00"}])
@pytest.mark.parametrize("energy", [{"TEE (MJ/d)": 10.46}, {"paee_kcal_per_day": 850}])
def test_a_mean_for_each_day_is_multiplied_by_the_days(study, synced, times, energy):
    synced([16, 16, 16])
    write_rows("subjects.csv", [ANN | {"RMR (kcal/day)": 1400}])
    totals = write_rows("totals.csv", [{"subject": "a"} | times | energy])
    assert study("--recording", "a.csv", "--totals", totals).code == 0
    assert float(read_rows("study.csv")[0]["paee_kcal"]) == pytest.approx(3 * (0.9 * 2500 - 1400))


@pytest.mark.parametrize(
    ("total", "said"),
    [
        ({"subject": "b", "paee_kcal": 500}, "line 2: subject 'b' is not in subjects.csv"),
        ({"subject": "a", "day": 1, "total_kcal": 10_460}, "line 2: total_kcal is 10460"),
        ({"subject": "a", "day": 1, "total_kcal": 10.46}, "kJ or MJ"),
        ({"subject": "a", "day": "soon", "total_kcal": 2500}, "line 2: day 'soon' is not a date"),
        ({"subject": "a", "start_s": 90, "end_s": 30, "paee_kcal": 5}, "ends before it starts"),
        ({"subject": "a", "day": 1}, "no column named paee_kcal or total_kcal"),
        ({"subject": "a", "day": 9, "paee_kcal": 500}, "no period is left"),
    ],
)
def test_bad_totals_are_refused_and_the_old_table_stays(study, synced, total, said):
    synced([24])
    Path("study.csv").write_text("the old table")
    outcome = study("--recording", "a.csv", "--totals", write_rows("totals.csv", [total]))
    assert outcome.code == 2
    assert said in outcome.err
    assert Path("study.csv").read_text() == "the old table"


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (LAB, "no measured energy"),
        (["--calorimetry", "gas.csv"], "line 2: no recording is named"),
        ([*LAB, "--calorimetry", "{visit}.csv"], "needs the column visit"),
        ([*LAB, "--calorimetry", "lost.csv"], "lost.csv: there is no such file"),
        ([*LAB, "--calorimetry", "gas.csv", "--offset", "9000"], "Move it with --offset"),
        ([*LAB, "--calorimetry", "gas.csv", "--offset=-300"], "3.6 MET, which is not rest"),
        ([*LAB, "--calorimetry", "gas.csv", "--out", "labels.csv"], "would be lost"),
    ],
)
def test_files_that_do_not_fit_together_are_refused(study, flags, said):
    outcome = study(*flags)
    assert outcome.code == 2
    assert said in outcome.err


def test_a_name_never_becomes_a_formula(study):
    write_rows("subjects.csv", [ANN | {"subject": "=1+1", "recording": "a.csv"}])
    assert study("--labels", "labels.csv", "--calorimetry", "gas.csv").code == 0
    assert read_rows("study.csv")[0]["subject"] == "'=1+1"


def test_the_library_gives_what_the_command_prints(study):
    printed = json.loads(study(*LAB, "--calorimetry", "gas.csv", "--json").out)
    files = {"recording": "{subject}.csv", "labels": "labels.csv", "calorimetry": "gas.csv"}
    built = build_study("subjects.csv", placement="waist", **files)
    assert built.to_dict() | {"out": "study.csv"} == printed
    assert printed["activities"]["walking"]["periods"] == 2
    assert "4 periods; sitting, walking, sawing" in repr(built)
