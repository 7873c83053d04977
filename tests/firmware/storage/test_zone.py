"""Summer time, and a clock that is set by hand."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from paee.link import zones
from tests.support.unit import on_unit

WITH_RULE = """
        rig = Rig(PARAMS)
        unit = rig.set_up(hour=8, utc_offset_min=60)
        spring_s, autumn_s = MONDAY_S + 9 * 3600, MONDAY_S + 100 * DAY_S
        unit.set_time(MONDAY_S + 8 * 3600, 0, 60, [(spring_s, 120), (autumn_s, 60)])
"""


def test_the_clocks_change_on_time_with_no_host_and_while_switched_off():
    on_unit(
        WITH_RULE
        + """
        rig.wear(WALKING, 3596)
        assert unit.clock.utc_offset_min == 60 and unit.poll() == 4000
        rig.wear(WALKING, 604)
        unit.flush()
        for segment in rig.segments():
            assert segment.utc_offset_min == (120 if segment.start_s >= spring_s else 60)
        assert spring_s in [segment.start_s for segment in rig.segments()]
        assert unit.day_totals().duration_ms() == 4_200_000
        unit.reset()
        time.true_ms += 101 * DAY_S * 1000
        assert rig.boot().clock.utc_offset_min == 60
        """
    )


@pytest.mark.parametrize(("offset_min", "later"), [(60, 120), (-300, -300)])
def test_a_host_without_a_rule_keeps_the_stored_one_only_if_they_agree(offset_min, later):
    assert later == on_unit(
        WITH_RULE
        + f"""
        rig.set_time({offset_min})
        rig.wait(7200)
        report(unit.clock.utc_offset_min)
        """
    )


def test_a_rule_that_cannot_be_true_is_refused():
    on_unit(
        WITH_RULE
        + """
        for changes in [(spring_s, 900)], [(autumn_s, 60), (spring_s, 120)]:
            assert isinstance(raised(unit.set_time, MONDAY_S, 0, 60, changes), ValueError)
        assert unit.clock.state.zone.offset_at(spring_s) == 120
        """
    )


@pytest.mark.parametrize("offset_min", [-480, 0, 330])
def test_what_was_logged_under_a_time_set_by_hand_gets_its_true_utc_from_the_first_sync(offset_min):
    on_unit(f"""
        time.true_ms = 20 * 3_600_000
        rig = Rig(PARAMS)
        rig.wear(WALKING, 60)
        rig.unit.timekeeper.set_local_time(MONDAY_S + time.true_ms // 1000 + 60 * {offset_min})
        rig.wear(WALKING, 120)
        rig.unit.flush()
        unit = rig.boot()
        assert not unit.status.faults & FAULT_CLOCK_UNSET
        days = [segment.day() for segment in rig.segments()]
        for _ in range(2):
            rig.set_time({offset_min})
            rig.wear(WALKING, 60)
            unit.flush()
            unit = rig.boot()
        at_ms = 20 * 3_600_000
        for segment in rig.segments():
            assert segment.utc_offset_min == {offset_min}
            assert abs((segment.start_s - MONDAY_S) * 1000 + segment.start_ms - at_ms) <= 1000
            at_ms += segment.duration_ms
        assert [segment.day() for segment in rig.segments()][: len(days)] == days
        assert_days_match_log(unit, rig.segments())
    """)


@pytest.mark.parametrize(
    ("change_s", "offset_min", "utc_step_s"),
    [(-6 * 3600 - 40, -300, 0), (300, 60, 300), (3 * 86_400, 120, 3 * 86_400 - 3600)],
)
def test_a_change_of_whole_hours_by_hand_is_a_change_of_zone(change_s, offset_min, utc_step_s):
    assert [offset_min, utc_step_s] == on_unit(
        WITH_RULE
        + f"""
        before_s = unit.clock.utc_s()
        unit.timekeeper.set_local_time(unit.clock.local_s() + {change_s})
        rig.settle()
        report([unit.clock.utc_offset_min, unit.clock.utc_s() - before_s])
        """
    )


@pytest.mark.parametrize(
    ("zone", "first", "hours", "count"),
    [
        ("Europe/Berlin", datetime(2026, 10, 25, 1, tzinfo=UTC), 1, 16),
        ("America/New_York", datetime(2026, 11, 1, 6, tzinfo=UTC), -5, 16),
        ("Australia/Lord_Howe", datetime(2026, 10, 3, 15, 30, tzinfo=UTC), 11, 16),
    ],
)
def test_the_host_finds_the_changes_of_its_zone(zone, first, hours, count):
    changes = zones.clock_changes(datetime(2026, 6, 15, tzinfo=ZoneInfo(zone)))
    assert len(changes) == count
    assert (changes[0][0].timestamp(), changes[0][1]) == (first.timestamp(), timedelta(hours=hours))


def test_a_zone_without_summer_time_has_no_changes():
    assert zones.clock_changes(datetime(2026, 6, 15, tzinfo=ZoneInfo("Asia/Tokyo"))) == []
