"""Whatever happens to the clock, nothing is lost and nothing is counted twice."""

import pytest

from paee_device.records.segment import FLAG_TIME_GUESSED
from tests.support.unit import on_unit

HOUR_MS = 3_600_000


def test_after_a_flat_battery_the_profile_survives_and_a_walk_lands_on_its_true_date():
    on_unit("""
        rig = Rig(PARAMS)
        unit = rig.set_up(hour=8, utc_offset_min=60)
        unit.set_settings(unit.settings.changed(goal_kcal=650))
        rig.wear(WALKING, 120)
        unit.shut_down()
        monday = unit.day_totals()
        rig.chip.ahead_ms = None
        time.true_ms += 3 * DAY_S * 1000
        walk_s = MONDAY_S + time.true_ms // 1000

        unit = rig.boot()
        assert unit.status.faults == FAULT_CLOCK_UNSET
        assert unit.profile.encode() == WEARER.encode() and unit.settings.goal_kcal == 650
        rig.wear(WALKING, 600)
        unit.flush()
        walked = unit.day_totals().rows
        assert walked[WALKING][0] == 600_000 and walked[WALKING][1] > 20_000

        rig.set_time(60)
        for _ in range(2):
            walk = [segment for segment in rig.segments() if segment.seq > monday.last_seq]
            assert walk[0].start_s == walk_s and {segment.flags for segment in walk} == {0}
            assert unit.status.faults == 0 and unit.day_totals().rows == walked
            assert unit.day_totals(3).rows == monday.rows
            unit = rig.boot()
    """)


@pytest.mark.parametrize(("chip_runs", "flags"), [(True, 0), (False, FLAG_TIME_GUESSED)])
def test_undated_segments_before_a_restart_are_exact_only_if_the_chip_ran(chip_runs, flags):
    found_flags, late_s = on_unit(f"""
        rig = Rig(PARAMS)
        rig.wear(WALKING, 40)
        rig.unit.shut_down()
        time.true_ms += 7_200_000
        if not {chip_runs}:
            rig.chip.ahead_ms = None
        rig.boot()
        rig.wear(WALKING, 40)
        rig.set_time()
        before, after = rig.segments()
        assert abs(after.start_s - MONDAY_S - 7240) <= 1 and not after.flags & FLAG_TIME_GUESSED
        report([before.flags & ~FLAG_NO_ENERGY, before.start_s - MONDAY_S])
    """)
    assert found_flags == flags
    assert late_s == pytest.approx(0 if chip_runs else 7200, abs=1)


def test_undated_days_are_shared_out_over_the_true_days():
    assert on_unit("""
        time.true_ms = 20 * 3_600_000
        rig = Rig(PARAMS)
        rig.log_quickly(3 * 144, SITTING, 600)
        rig.set_time()
        report([rig.unit.day_totals(ago).duration_ms() for ago in range(5)])
    """) == [14 * HOUR_MS, 24 * HOUR_MS, 24 * HOUR_MS, 10 * HOUR_MS, 0]


def test_while_a_backlog_is_counted_no_other_day_shows_as_today():
    on_unit("""
        rig = Rig(PARAMS)
        rig.log_quickly(200)
        rig.wait(3 * DAY_S)
        unit = rig.unit
        unit.set_time(MONDAY_S + time.true_ms // 1000, 0, 0)
        while not unit.poll():
            assert {unit.day_chart().activity(i) for i in range(96)} == {None}
        assert unit.day_totals(3).duration_ms() == 200 * 60_000
    """)


def test_the_day_turns_while_nobody_looks():
    today, yesterday = on_unit("""
        rig = Rig(PARAMS)
        unit = rig.set_up(hour=5)
        rig.wait(2400)
        rig.wear(WALKING, 1800)
        rig.wait(14 * 3600)
        report([unit.day_totals(ago).rows[WALKING] for ago in (0, 1)])
    """)
    assert (yesterday[0], today[0]) == (1_200_000, 600_000)
    assert yesterday[1] == pytest.approx(2 * today[1], rel=0.01)


@pytest.mark.parametrize(("before", "after", "hours"), [(60, 120, 23), (120, 60, 25)])
def test_daylight_saving_gives_days_of_23_and_25_hours_and_the_same_total(before, after, hours):
    days, logged_cal = on_unit(f"""
        rig = Rig(PARAMS)
        unit = rig.set_up(hour=6 - {before // 60}, utc_offset_min={before})
        rig.wear(WALKING, 20 * 3600)
        rig.set_time({after})
        rig.wear(WALKING, 6 * 3600)
        unit.flush()
        days = [unit.day_totals(ago).rows[WALKING] for ago in (1, 0)]
        report([days, sum(segment.paee_cal for segment in rig.segments())])
    """)
    assert [day[0] for day in days] == [hours * HOUR_MS, (26 - hours) * HOUR_MS]
    assert sum(day[1] for day in days) == logged_cal
    assert days[0][1] / hours == pytest.approx(logged_cal / 26, rel=1e-4)


def test_a_clock_set_backwards_overwrites_nothing():
    assert on_unit("""
        rig = Rig(PARAMS)
        unit = rig.set_up(hour=5)
        rig.wear(WALKING, 7200)
        unit.flush()
        before = rig.packed()
        for utc_offset_min, error_s in (-480, 0), (0, 0), (0, -600):
            rig.set_time(utc_offset_min, error_s)
            rig.wear(WALKING, 600)
        unit.flush()
        unit = rig.boot()
        assert rig.packed().startswith(before)
        assert_days_match_log(unit, rig.segments())
        report([unit.day_totals(ago).duration_ms() // 60_000 for ago in (1, 0)])
    """) == [70, 80]


def test_a_clock_set_far_wrong_and_back_costs_no_day():
    on_unit("""
        rig = Rig(PARAMS)
        unit = rig.set_up()
        for error_days in 0, 32, 512, -64, 3200, 0:
            rig.set_time(0, error_days * DAY_S)
            rig.wear(WALKING, 120)
        unit.flush()
        assert_days_match_log(rig.boot(), rig.segments())
        assert rig.unit.day_totals().duration_ms() == 240_000
    """)


# Two axes swing by 6.5 g: 2 * 13 / pi g*s a second, at 0.0012 kcal/kg for each, and 70 kg. That
# is near the most that the meter accepts. At full scale it is a sensor fault, and only time counts.
@pytest.mark.parametrize(("swing_mg", "paee_cal"), [(6500, 62_567_000), (8000, 0)])
def test_25_hours_of_extreme_motion_across_a_wrap_of_the_ticks(swing_mg, paee_cal):
    shown, logged, peak_cal_min = on_unit(f"""
        time.ticks_skew_ms = (1 << 30) - 15 * 3_600_000
        rig = Rig(PARAMS)
        unit = rig.set_up(hour=4, utc_offset_min=120)
        rig.wear(RUNNING, 20 * 3600, {swing_mg})
        rig.set_time(60)
        rig.wear(RUNNING, 5 * 3600 - 4, {swing_mg})
        unit.flush()
        assert unit.clock.utc_s() == MONDAY_S + 29 * 3600 - 4
        shown = unit.day_totals().rows[RUNNING]
        assert rig.boot().day_totals().rows[RUNNING] == shown
        logged = list(rows_by_day(rig.segments()).values())
        report([shown, [rows[RUNNING] for rows in logged], unit.day_chart().rate_cal_min(40)])
    """)
    assert [shown] == logged
    assert shown[0] == 25 * HOUR_MS - 4000
    assert shown[1] == pytest.approx(paee_cal, rel=0.03)
    assert peak_cal_min == pytest.approx(shown[1] / 1500, rel=0.01)


def test_a_new_start_of_the_day_moves_no_past_segment():
    on_unit("""
        rig = Rig(PARAMS)
        unit = rig.set_up(hour=3)
        rig.wear(WALKING, 600)
        unit.set_settings(unit.settings.changed(day_start_min=0))
        rig.wear(WALKING, 120)
        assert [unit.day_totals(ago).duration_ms() for ago in (1, 0)] == [600_000, 117_760]
    """)


def test_ticks_that_drift_are_held_to_the_chip():
    worst_s = on_unit("""
        rig = Rig(PARAMS)
        unit = rig.set_up()
        worst_s = 0
        for _ in range(120):
            time.ticks_skew_ms += 600  # 1%, as from an RC oscillator in light sleep
            rig.wear(WALKING, 60)
            worst_s = max(worst_s, abs(unit.clock.utc_s() - MONDAY_S - time.true_ms // 1000))
        unit.flush()
        assert unit.day_totals().duration_ms() == 7_200_000
        report(worst_s)
    """)
    assert worst_s <= 3


def test_a_chip_that_is_slow_to_answer_dates_what_was_logged_meanwhile():
    on_unit("""
        rig = Rig(PARAMS)
        rig.set_up()
        rig.chip.answers = False
        unit = rig.boot()
        rig.wear(WALKING, 200)
        assert unit.status.faults == FAULT_CLOCK_UNSET
        rig.chip.answers = True
        rig.wear(WALKING, 100)
        assert unit.status.faults == 0
        assert abs(rig.segments()[0].start_s - MONDAY_S - 8 * 3600) <= 1
    """)


def test_a_time_left_in_the_chip_by_other_firmware_is_not_believed():
    on_unit("""
        rig = Rig(PARAMS)
        os.remove("/data/clock.bin")
        rig.chip.ahead_ms = 1000 * MONDAY_S
        assert rig.boot().status.faults & FAULT_CLOCK_UNSET
    """)


def test_the_time_that_flash_takes_shifts_no_segment():
    assert (
        on_unit("""
        rig = Rig(PARAMS)
        rig.flash.on_write = lambda torn: setattr(time, "true_ms", time.true_ms + 30)
        rig.wear(WALKING, 8)
        drained_ms = time.true_ms
        rig.set_time()
        assert time.true_ms > drained_ms + 100
        rig.wear(WALKING, 8)
        running = rig.unit.recorder.meter.running()
        report((running.start_s - MONDAY_S) * 1000 + running.start_ms - drained_ms)
    """)
        == 0
    )


def test_an_impossible_time_is_refused():
    on_unit("""
        unit = Rig(PARAMS).unit
        for given in (-1, 0, 0), (1 << 31, 0, 0), (MONDAY_S, 1000, 0), (MONDAY_S, 0, 900):
            assert isinstance(raised(unit.set_time, *given), ValueError)
        assert not unit.clock.is_set
    """)
