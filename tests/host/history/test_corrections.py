"""`paee relabel`."""

import json
from datetime import date

import pytest

from paee.history import History, default_path
from paee.parameters import shipped_parameters
from paee.portable.corrections import Correction
from paee_device.meter.energy import recompute_cal
from paee_device.records.activities import CYCLING, SITTING
from paee_device.records.envelope import RecordError
from paee_device.records.params import WAIST
from paee_device.records.segment import FLAG_NO_ENERGY
from tests.support.history import run_of, segment, store, two_sets
from tests.support.meter import WEARER

(OWN,) = two_sets(("skiing", WAIST))
WALK = run_of(1, "2026-01-05T08:00+01:00", 20, params_id=OWN.id)
STRETCH = ("--from", "2026-01-05T08:05", "--to", "2026-01-05T08:10")


@pytest.fixture
def export(paee):
    return lambda *flags: json.loads(paee("export", "--json", *flags).out)["rows"]


def test_a_stretch_gets_the_energy_of_the_units_own_set_and_is_marked(paee, export):
    store(WALK, params=OWN)
    original = export()
    done = paee("relabel", *STRETCH, "--activity", "Skiing")
    assert (done.code, done.err) == (0, "")
    assert "2026-01-05 08:05:00 to 2026-01-05 08:10:00 (5.0 min measured) is skiing" in done.out
    rows = export()
    assert rows[:5] + rows[10:] == original[:5] + original[10:]
    # 70 kg * 0.001 kcal/kg * 30 g*s, times a k of 3
    marked = {(r["activity"], r["paee_kcal"], r["source"], *r["flags"]) for r in rows[5:10]}
    assert marked == {("skiing", 6.3, "corrected", "relabelled")}
    (day,) = export("--by", "day")
    assert (day["paee_kcal"], day["corrected_s"], day["skiing.duration_s"]) == (76.5, 300, 300)
    assert [row["corrected_s"] for row in export("--by", "minute")][4:6] == [0, 60]
    assert "(undone)" in paee("relabel", "--undo").out
    assert export() == original


def test_a_history_without_the_units_set_uses_the_shipped_one_and_says_so(paee, export):
    store(WALK)
    assert "shipped parameter set" in paee("relabel", *STRETCH, "--activity", "cycling").err
    expected_cal = recompute_cal(WALK[5], shipped_parameters("waist"), WEARER, CYCLING)
    assert (export()[5]["paee_kcal"], export()[5]["steps"]) == (expected_cal / 1000, 0)


def test_a_segment_is_split_where_the_stretch_ends(paee, export):
    store([segment(1, duration_s=600, activity=SITTING, paee_cal=1001)])
    times = ("--from", "2026-01-05T07:02Z", "--to", "2026-01-05 08:05")
    paee("relabel", *times, "--activity", "not worn")
    assert [(row["activity"], row["duration_s"], row["paee_kcal"]) for row in export()] == [
        ("sitting", 120, 0.2),
        ("not_worn", 180, 0),
        ("sitting", 300, 0.501),
    ]
    assert export("--by", "day")[0]["worn_s"] == 420


def test_the_later_correction_wins_and_any_can_be_undone(paee, export):
    store(WALK, params=OWN)
    first = json.loads(paee("relabel", *STRETCH, "--activity", "skiing", "--json").out)
    later = ("--from", "2026-01-05T08:08", "--to", "2026-01-05T08:12")
    paee("relabel", *later, "--activity", "cycling")
    assert "".join(row["activity"][0] for row in export()) == "wwwwwsssccccwwwwwwww"
    paee("relabel", "--undo", first["id"])
    assert "".join(row["activity"][0] for row in export()) == "wwwwwwwwccccwwwwwwww"
    listed = [json.loads(line) for line in paee("relabel", "--list", "--json").out.splitlines()]
    assert [each["is_undone"] for each in listed] == [True, False]


def test_a_local_time_follows_the_change_of_the_clocks():
    summer, winter = "2026-10-25T01:00+02:00", "2026-10-25T02:00+01:00"
    store(run_of(1, summer, 12, 600) + run_of(13, winter, 12, 600))
    with History() as history:
        assert (
            history.relabel("2026-10-25T01:30", "2026-10-25T03:30", "sitting").duration_s == 10_800
        )


def test_time_without_a_wearer_gets_no_energy(paee, export):
    store([segment(1, flags=FLAG_NO_ENERGY, paee_cal=0)], profile=None)
    done = paee("relabel", "--from", "2026-01-05", "--to", "2026-01-06", "--activity", "cycling")
    assert "has no energy" in done.err and export()[0]["paee_kcal"] is None


def test_a_moved_stretch_is_found_under_its_new_date_and_keeps_a_later_label(paee, export):
    store(WALK, params=OWN)
    paee("relabel", *STRETCH, "--move-to", "2026-03-01T12:00")
    assert len(export("--to", "2026-01-31")) == 15
    paee("relabel", "--from", "2026-03-01T12:00", "--to", "2026-03-02", "--activity", "skiing")
    moved = export("--from", "2026-03-01")
    assert (len(moved), moved[0]["start"]) == (5, "2026-03-01T12:00:00.000+01:00")
    assert moved[0]["flags"] == ["relabelled", "moved"]
    with History() as history:
        history.undo(history.corrections()[0].id)
    assert [row["activity"] for row in export("--to", "2026-01-31")].count("skiing") == 5


def test_a_move_onto_other_time_is_warned_of(paee):
    store(WALK)
    assert "overlaps" in paee("relabel", *STRETCH, "--move-to", "2026-01-05T08:12").err


def test_a_unit_with_a_date_in_the_future_is_not_the_one_worn_last():
    store([segment(1, f"{date.today().year + 10}-01-05T08:00+01:00")], serial="WRONG")
    store([segment(1, "2025-06-01T08:00+01:00")], serial="RIGHT")
    with History() as history:
        assert history.units() == ["RIGHT", "WRONG"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([*STRETCH, "--activity", "flying", "--unit", "U1"], "no activity 'flying'. Choose from"),
        ([*STRETCH, "--activity", "cycling"], "Pick one with --unit"),
        (
            ["--from", "2026-01-05T09:00", "--to", "2026-01-05T08:00", "--activity", "x"],
            "is not before",
        ),
        (["--from", "2026-02-05", "--to", "2026-02-06", "--activity", "cycling"], "no segment"),
        (["--from", "5/1/26 8:00", "--to", "2026-02-06", "--activity", "cycling"], "not a time"),
        (["--from", "0001-01-01", "--to", "9999-12-31", "--activity", "cycling"], "not a time"),
        (["--from", "2026-01-05", "--activity", "cycling"], "--to TIME"),
        ([*STRETCH, "--move-to", "2016-01-01", "--unit", "U1"], "from 2025 to 2058"),
        ([*STRETCH, "--move-to", "auto", "--unit", "U1"], "clock was not changed"),
        (["--undo"], "no correction to undo"),
        ([*STRETCH, "--undo"], "take no times"),
    ],
)
def test_a_correction_that_cannot_work_is_refused_and_changes_nothing(paee, flags, message):
    store(WALK)
    store(WALK, serial="U2")
    before = default_path().read_bytes()
    done = paee("relabel", *flags)
    assert done.code == 2 and message in done.err
    assert default_path().read_bytes() == before


@pytest.mark.parametrize(
    "text",
    [
        *("", "{}", "[1]", '["1"]', '[1, "a", "U1", 0, "x", false, []]'),
        '[1, "a", "U1", 0, 5, false, [[7, 1, 2, 0, 9, 0]]]',
        '[1, "a", "U1", 0, "x", false, [[7, 1, 99999999999, 0, 9, 0]]]',
        '[1, "a", "U1", 0, null, false, [[7, 1, 2, 0, 9, -5]]]',
        '[1, "a", "U1", 0, "x", false, [[7, 1, 2, 0.5, 9, 0]]]',
        '[2, "a newer layout"]',
    ],
)
def test_a_malformed_correction_is_refused(text):
    with pytest.raises(RecordError):
        Correction.decode(text)
