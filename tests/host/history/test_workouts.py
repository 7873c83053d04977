"""`paee workouts`, and its FIT and TCX files as other libraries read them."""

import json
from datetime import UTC, datetime, timedelta
from xml.etree import ElementTree

import fitdecode
import pytest
from tcxreader.tcxreader import TCXReader

from paee.history import History
from paee_device.records.activities import CYCLING, SITTING
from paee_device.records.segment import FLAG_CLOCK_UNSET, FLAG_NO_ENERGY, SOURCE_CHOSEN
from paee_device.records.workouts import PAUSED
from tests.support.history import read_fit, run_of, store

START = datetime(2026, 1, 5, 7, tzinfo=UTC)


def ride():
    """Five minutes, a pause of two, and three more."""
    usual = {"activity": CYCLING, "source": SOURCE_CHOSEN, "steps": 0, "paee_cal": 8060}
    usual |= {"hr_percent": 100, "speed_cm_s": 500, "speed_percent": 100}
    return (
        run_of(1, "2026-01-05T08:00+01:00", 5, workout=3, hr_bpm=120, **usual)
        + run_of(6, "2026-01-05T08:05+01:00", 2, activity=SITTING, workout=3 | PAUSED)
        + run_of(8, "2026-01-05T08:07+01:00", 3, workout=3, hr_bpm=160, **usual)
    )


@pytest.fixture
def listed(paee):
    return lambda *flags: list(map(json.loads, paee("workouts", "--json", *flags).out.splitlines()))


@pytest.fixture
def export(paee, listed, tmp_path):
    def write(name):
        done = paee("export", "--workout", listed()[0]["id"], "--out", tmp_path / name)
        assert done.code == 0, done.err
        return tmp_path / name

    return write


def test_started_and_automatic_workouts_are_listed(paee, listed):
    store(
        ride() + run_of(20, "2026-01-06T09:00+01:00", 9) + run_of(40, "2026-01-07T09:00+01:00", 10)
    )
    keys = ("start", "activity", "duration_s", "paee_kcal", "hr_bpm", "distance_m", "automatic")
    assert [tuple(each[key] for key in keys) for each in listed()] == [
        ("2026-01-05T08:00:00+01:00", "cycling", 480, 64.48, 135, 2400, False),
        ("2026-01-07T09:00:00+01:00", "walking", 600, 30, None, None, True),
    ]
    assert listed("--from", "2026-01-06") == listed()[1:]
    line = paee("workouts").out.splitlines()[2].split()
    assert line == [
        listed()[0]["id"],
        "2026-01-05",
        "08:00",
        "cycling",
        "0:08:00",
        "64.5",
        "135",
        "2.40",
    ]


def test_a_fit_file_has_the_sport_the_times_the_energy_and_the_pulse(export):
    store(ride())
    fit = read_fit(export("ride.FIT"))
    assert fit["file_id"][0]["type"] == "activity"
    expected = {"start_time": START, "total_elapsed_time": 600, "total_timer_time": 480}
    expected |= {"total_calories": 64, "total_distance": 2400, "sport": "cycling"}
    expected |= {"avg_heart_rate": 135, "max_heart_rate": 160}
    for summary in fit["session"] + fit["lap"]:
        assert {key: summary[key] for key in expected} == expected
    events = [((each["timestamp"] - START).seconds, each["event_type"]) for each in fit["event"]]
    assert events == [(0, "start"), (300, "stop_all"), (420, "start"), (600, "stop_all")]
    assert [each["heart_rate"] for each in fit["record"]] == [120] * 6 + [160] * 4
    assert (fit["record"][-1]["distance"], fit["record"][-1]["speed"]) == (2400, 5)
    (activity,) = fit["activity"]
    assert activity["local_timestamp"] - activity["timestamp"] == timedelta(hours=1)


def test_the_reader_would_notice_a_wrong_checksum(export):
    store(ride())
    path = export("ride.fit")
    path.write_bytes(path.read_bytes()[:-2] + b"\0\0")
    with pytest.raises(fitdecode.FitCRCError):
        read_fit(path)


def test_a_tcx_file_has_the_same(export):
    store(ride())
    tcx = TCXReader().read(str(export("ride.tcx")), only_gps=False)
    assert (tcx.activity_type, tcx.calories, tcx.distance, tcx.hr_max) == ("Biking", 64, 2400, 160)
    assert (tcx.start_time.replace(tzinfo=UTC), tcx.duration) == (START, 600)
    assert ElementTree.parse(export("ride.tcx")).findtext(".//{*}TotalTimeSeconds") == "480.000"


def test_what_is_not_known_is_left_out_and_a_name_stays_text(export, listed):
    unknown = {"flags": FLAG_NO_ENERGY, "paee_cal": 0, "workout": 1, "activity": 32}
    store(run_of(1, "2026-01-05T08:00+01:00", 2, **unknown), activities={32: "<b>&\x01"})
    assert listed()[0]["paee_kcal"] is None
    (session,) = read_fit(export("a.fit"))["session"]
    assert [session[key] for key in ("total_calories", "avg_heart_rate", "total_distance")] == [
        None
    ] * 3
    assert ElementTree.parse(export("a.tcx")).findtext(".//{*}Notes") == "<b>& (energy not known)"


def test_corrections_change_the_workouts(listed):
    store(ride() + run_of(20, "2026-01-06T09:00+01:00", 15, activity=SITTING))
    with History() as history:
        history.relabel("2026-01-05T08:08", "2026-01-05T09:00", "not_worn")
        history.relabel("2026-01-06T09:00:30", "2026-01-06T09:12:30", "cycling")
    found = [(each["activity"], each["duration_s"], each["corrected_s"]) for each in listed()]
    assert found == [("cycling", 360, 0), ("cycling", 720, 720)]


def test_two_logs_never_join_into_one_workout(listed):
    store(run_of(1, "2026-01-05T08:00+01:00", 6))
    store(run_of(7, "2026-01-05T08:06+01:00", 6), log_id=8)
    assert listed() == []


def test_a_workout_without_a_date_is_listed_but_not_exported(paee, listed, tmp_path):
    store(run_of(1, "2025-01-09T08:00Z", 12, flags=FLAG_CLOCK_UNSET))
    assert listed()[0]["start"] is None
    done = paee("export", "--workout", listed()[0]["id"], "--out", tmp_path / "a.fit")
    assert done.code == 2 and "no date yet" in done.err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--out ride.fit", "Add --workout"),
        ("--out ride.tcx --format csv", "Name a .csv"),
        ("--out days.csv --json", "Name a .json"),
        ("--workout 1 --out ride.csv", "FIT or TCX"),
        ("--workout 1", "FIT or TCX"),
        ("--workout 1 --out ride.fit", "`paee workouts` lists"),
        ("--workout 1 --out ride.fit --by day", "Leave out --by"),
    ],
)
def test_a_name_gives_the_format_that_it_promises_or_is_refused(
    paee, tmp_path, monkeypatch, flags, message
):
    monkeypatch.chdir(tmp_path)
    store(ride())
    done = paee("export", *flags.split())
    assert done.code == 2 and message in done.err
    assert [path.name for path in tmp_path.iterdir()] == ["paee-home"]
