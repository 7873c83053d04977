"""Workouts on the device: restarts, forgetting, and the list of the latest."""

import pytest

from tests.support.unit import on_unit

START = """
        rig = Rig(PARAMS)
        unit = rig.set_up()
        unit.start_workout(RUNNING)
        rig.wear(None, 200)
"""


@pytest.mark.parametrize("is_paused", [False, True])
def test_a_workout_goes_on_after_a_power_cut_at_any_write(is_paused):
    on_unit(f"""
        for write in range(12):
            rig = Rig(PARAMS)
            rig.set_up().start_workout(RUNNING)
            rig.wear(None, 200)
            rig.cut_power_in(lambda: rig.unit.pause_workout({is_paused}), write, 4)
            unit = rig.unit
            assert unit.workout.is_active and unit.workout.activity == RUNNING
            unit.pause_workout(False)
            rig.wear(None, 100)
            summary = unit.stop_workout()
            assert 284_000 <= summary.duration_ms <= 300_000, summary.duration_ms
            assert summary.paee_cal == sum(s.paee_cal for s in rig.segments() if s.workout)
            assert [w.paee_cal for w in rig.boot().journal.workouts.newest_first()] == [
                summary.paee_cal
            ]
    """)


@pytest.mark.parametrize(
    "idle",
    [
        "rig.wear(None, seconds, 0)",
        "unit.pause_workout(); rig.wear(None, seconds)",
        "unit.shut_down(); time.true_ms += 1000 * seconds; rig.boot()",
    ],
)
def test_an_hour_at_rest_paused_or_switched_off_ends_a_workout(idle):
    assert on_unit(f"""
        active = []
        for seconds in 3000, 4400:
            rig = Rig(PARAMS)
            unit = rig.set_up()
            unit.start_workout(RUNNING)
            rig.wear(None, 200)
            {idle}
            active.append(rig.unit.workout.is_active)
        report(active)
    """) == [True, False]


def test_commands_that_make_no_sense_are_refused():
    on_unit(
        START
        + """
        for command in unit.start_workout, unit.choose:
            assert "in progress" in str(raised(command, WALKING))
        unit.stop_workout()
        for activity in SITTING, AUTOMATIC, 77:
            assert "no such workout" in str(raised(unit.start_workout, activity))
        for command in unit.stop_workout, unit.pause_workout:
            assert "no workout" in str(raised(command))
        unit.start_workout(RUNNING)
        assert unit.stop_workout() is None
        """
    )


def test_two_workouts_in_a_row_stay_two_and_a_reset_ends_one():
    on_unit(
        START
        + """
        unit.stop_workout()
        unit.start_workout(RUNNING)
        rig.wear(None, 40)
        unit.flush()
        assert [w.duration_ms for w in unit.journal.workouts.newest_first()] == [40_000, 200_000]
        unit.reset()
        rig.wear(None, 40)
        unit.flush()
        assert not unit.workout.is_active and not unit.journal.workouts.newest_first()
        """
    )


def test_the_ten_latest_outlive_a_restart_and_get_their_true_dates():
    minutes, start_s = on_unit("""
        rig = Rig(PARAMS)
        for count in range(10, 23):
            rig.log_quickly(count)
            rig.wait(600)
        rig.boot()
        rig.set_time()
        latest = rig.boot().journal.workouts.newest_first()
        assert not any(workout.flags for workout in latest)
        report([[w.duration_ms // 60_000 for w in latest], latest[-1].start_s - MONDAY_S])
    """)
    assert minutes == list(range(22, 12, -1))
    assert start_s == pytest.approx(60 * (10 + 11 + 12) + 3 * 600, abs=1)
