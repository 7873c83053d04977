"""Minutes and days of one recording. Most are made from segments, with no samples behind them."""

import csv
import io
from datetime import date, datetime
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from pyarrow import parquet

import paee as api
from paee.analysis.minutes import join
from paee.analysis.tables import PersonTables
from paee.analysis.wear_rules import WearRules, in_bouts
from paee_device.records.activities import NOT_WORN, STILL, WALKING
from tests.support.cohorts import sums_of
from tests.support.recordings import WEARER, cwa, saved, walk

BERLIN = ZoneInfo("Europe/Berlin")


def days_of(sums, *names, **rules):
    rows = PersonTables(sums, WearRules(**rules), "wrist").day_rows()
    return [tuple(row[name] for name in names) for row in rows]


@pytest.mark.parametrize(("start", "hours"), [("2026-03-28", 23), ("2026-10-24", 25)])
def test_a_day_has_23_or_25_hours_when_the_clocks_change(start, hours):
    sums = sums_of(start, (STILL, 48 + hours), zone=BERLIN)
    expected = [(3600 * each, 3600 * each, True) for each in (24, hours, 24)]
    assert days_of(sums, "duration_s", "length_s", "valid", min_wear_hours=24) == expected
    starts = PersonTables(sums, WearRules(), "wrist").minutes()["start"]
    assert (starts.type.tz, len(starts.unique())) == ("Europe/Berlin", 60 * (48 + hours))


def test_the_start_of_the_day_can_be_moved():
    sums = sums_of("2026-03-06T22:00", (STILL, 4), (WALKING, 1), (STILL, 3))
    assert days_of(sums, "day", "weekend", "paee_kcal") == [
        ("2026-03-06", False, 0),
        ("2026-03-07", True, 180),
    ]
    assert days_of(sums, "paee_kcal", day_start_min=150) == [(90,), (90,)]


def test_a_day_is_valid_if_it_is_whole_and_was_worn_for_long_enough():
    sums = sums_of("2026-03-02T04:00", (STILL, 36), (NOT_WORN, 8), (None, 9), (STILL, 15))
    assert days_of(sums, "worn_s", "whole", "valid") == [
        (20 * 3600, False, False),
        (16 * 3600, True, True),
        (15 * 3600, True, False),
    ]
    assert days_of(sums, "valid", min_wear_hours=15) == [(False,), (True,), (True,)]


def test_time_without_wear_gets_the_mean_of_that_clock_time_in_separate_columns():
    def day(noon):
        return (NOT_WORN, 1), (STILL, 11), (noon, 1), (STILL, 11)

    sums = sums_of("2026-03-02", *day(WALKING), *day(STILL), *day(NOT_WORN), *day(None))
    names = ("paee_kcal", "paee_kcal_imputed", "mvpa_s_imputed", "imputed_s", "enmo_mg_imputed")
    assert days_of(sums, *names) == [
        (180, 180, 3600, 0, 10),  # the hour after midnight was never worn, and is not filled
        (0, 0, 0, 0, 10),
        (0, 90, 1800, 3600, 10),
        (0, 90, 1800, 3600, 10),
    ]


@pytest.mark.parametrize(
    ("minutes", "in_bout"),
    [
        ("." + "x" * 9 + ".", 0),
        ("x" * 10, 10),
        ("xxxx..xxxx...x", 10),
        ("xxxx...xxxx", 0),
        ("x", 0),
    ],
)
def test_a_bout_lasts_ten_minutes_of_which_eight_are_active(minutes, in_bout):
    assert in_bouts(np.array([each == "x" for each in minutes]), 10).sum() == in_bout


def test_without_a_date_days_are_counted_and_not_named():
    rows = days_of(sums_of(None, (STILL, 30)), "day", "weekend", "day_number", "valid")
    assert rows == [(None, None, 1, True), (None, None, 2, False)]


def test_recordings_are_joined_and_of_an_overlap_the_worn_one_counts():
    first = sums_of("2026-03-02", (STILL, 12), (WALKING, 1))
    second = sums_of("2026-03-02T10:00", (NOT_WORN, 3), (STILL, 11))
    joined, double_min = join([second, first])
    assert double_min == 180
    assert days_of(joined, "duration_s", "worn_s", "paee_kcal") == [(86_400, 86_400, 180)]
    with pytest.raises(api.InputError, match="no date"):
        join([first, sums_of(None, (STILL, 1))])


@pytest.fixture
def path(tmp_path):
    t_s, xyz_g = walk(900, 25)
    kept = (t_s < 320) | (t_s >= 448)
    return saved(tmp_path, cwa(t_s[kept], xyz_g[kept], 25), "walk.cwa")


def test_minutes_add_up_to_days_and_days_to_the_estimate(path):
    wearer = api.Wearer("female", 35, 65, 168)
    result = api.estimate(path, wearer, "waist", start="2026-03-06T23:52:41.5")
    minutes, days = result.minutes().to_pylist(), result.days().to_pylist()
    assert [day["day"] for day in days] == [date(2026, 3, 6), date(2026, 3, 7)]
    assert (minutes[0]["start"], minutes[0]["duration_s"]) == (datetime(2026, 3, 6, 23, 52), 18.5)
    for name in ("duration_s", "paee_kcal", "ac_gs", "steps"):
        for day in days:
            own = sum(row[name] for row in minutes if row["day"] == day["day"])
            assert own == pytest.approx(day[name], abs=1e-9)
        assert sum(day[name] for day in days) == pytest.approx(getattr(result, name), abs=1e-9)
    for day in days:
        levels = sum(day[f"{name}_s"] for name in ("inactive", "light", "moderate", "vigorous"))
        assert levels == pytest.approx(day["worn_s"])
        assert day["paee_kj_per_kg"] == pytest.approx(day["paee_kcal"] * 4.184 / 65, abs=1e-4)
        assert day["white_kj_per_kg"] is None


def test_the_command_prints_or_writes_either_table(paee, path, tmp_path):
    printed = paee("estimate", path, *WEARER, "--by", "day").out
    assert next(csv.DictReader(io.StringIO(printed)))["duration_s"] == "772"
    for by, name in [("day", "days.csv"), ("minute", "m.csv"), ("minute", "m.parquet")] * 2:
        assert paee("estimate", path, *WEARER, "--by", by, "--out", tmp_path / name).code == 0
    assert (tmp_path / "days.csv").read_text() == printed
    assert parquet.read_table(tmp_path / "m.parquet").num_rows == 14


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--out", "days.csv"], "--by"),
        (["--by", "day", "--json"], "--out"),
        (["--by", "day", "--day-start", "25:00"], "--day-start"),
        (["--by", "day", "--min-wear-hours", "30"], "--min-wear-hours"),
    ],
)
def test_flags_that_make_no_table_are_refused(paee, path, flags, words):
    outcome = paee("estimate", path, *WEARER, *flags)
    assert (outcome.code, outcome.out) == (2, "")
    assert words in outcome.err
