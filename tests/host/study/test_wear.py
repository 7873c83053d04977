"""`paee study --totals` under the wear rules."""

from datetime import datetime, timedelta

import pytest

import paee
from tests.support.cohorts import BODY
from tests.support.studies import write_rows

WORN = "s" * 6 + "ww" + "s" * 16  # a letter for each hour: still, walking, not worn or no samples
ACTIVITIES = {"s": "still", "w": "walking", "n": "not_worn"}
START = datetime(2026, 1, 5, 6)


@pytest.fixture
def study(tmp_path):
    def build(hours, total, **rules):
        segments = [
            {"start": START + timedelta(hours=n), "duration_s": 3600, "activity": ACTIVITIES[code]}
            | {"ac_gs": 1800 * (code == "w")}
            for n, code in enumerate(hours)
            if code != "."
        ]
        write_rows(tmp_path / "a.csv", segments)
        write_rows(tmp_path / "totals.csv", [{"subject": "a", **total}])
        write_rows(tmp_path / "subjects.csv", [{"subject": "a", "recording": "a.csv", **BODY}])
        totals = tmp_path / "totals.csv"
        found = paee.build_study(
            tmp_path / "subjects.csv", placement="wrist", totals=totals, **rules
        )
        rows = found.periods[0].entries
        hours = {row.activity: (round(row.duration_s / 3600, 3), round(row.ac_gs)) for row in rows}
        return hours, found.warnings

    return build


def days(count):
    return {"start_s": 0, "end_s": count * 86_400, "paee_kcal_day": 700}


def test_a_week_of_wear_stands_for_a_fortnight_of_doubly_labelled_water(study):
    off_while_walking = WORN.replace("w", "n")
    hours, warnings = study(WORN * 5 + off_while_walking + "." * 24 + WORN, days(14))
    assert hours == {"still": (14 * 22, 0), "walking": (14 * 2, 14 * 3600)}
    assert "170.0 h without wear. Of these, 170.0 h are imputed" in warnings[0]


@pytest.mark.parametrize(
    ("hours", "total", "words"),
    [
        (WORN[:14] + "n" * 10, days(1), "16 h of wear: 0 of 1,"),
        (WORN[:14], {"paee_kcal": 700}, "lasts 14.0 h"),
        (WORN[:4], {"paee_kcal_day": 700}, "lasts 4.0 h"),
        (WORN * 2, days(10), "2 of 10, and it needs 3"),
    ],
)
def test_a_period_with_too_little_wear_is_left_out_and_named(study, hours, total, words):
    with pytest.raises(paee.InputError, match=words):
        study(hours, total)


def test_the_rules_can_be_set_and_time_that_was_never_worn_is_reported(study):
    hours, warnings = study(WORN[:14] + "n" * 10, days(1), min_wear_hours=10)
    assert hours["not_worn"] == (10, 0)
    assert "10.0 h count as rest" in warnings[0]
    assert study(WORN * 2, days(10), min_valid_days=2)[0]["walking"] == (20, 36_000)
