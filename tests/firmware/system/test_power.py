"""Sleep and the battery."""

import pytest

from paee.image.filesystem import unpack
from paee_device.records.faults import FAULT_LOW_BATTERY
from tests.support.world import (
    each_board,
    in_loop,
    logged,
    new_world,
    probed_app,
    span_s,
    state,
    stop,
    total,
    walk,
)


@each_board
@in_loop
async def test_it_sleeps_between_reads_across_a_wrap_of_the_ticks(board):
    with new_world(board) as world:
        world.boot.ticks_start_ms = 2**30 - 300_000
        walk(world, 700, 26.25)  # 3% fast by make and 2% by temperature
        world.power_on()
        await world.run_for(10)
        world.energy.restart()
        await world.run_for(590)
        assert 0.5 < world.energy.awake_percent < 2.2
        assert state(world) == (0, 0)
        assert total(await stop(world), "duration_ms") / 1000 == pytest.approx(600, abs=5)
        assert world.accelerometer.lost_samples == 0


@each_board
@in_loop
async def test_a_key_ends_the_sleep_at_once_every_time(board):
    main = probed_app(on_key="print('key')")
    with new_world(board, main) as world:
        world.power_on()
        await world.run_for(10)
        world.energy.restart()
        for _ in range(20):
            await world.run_for(7.3)
            seen = world.console.count("key")
            world.press(duration_ms=40)
            await world.run_for(0.1)
            assert world.console.count("key") > seen
        assert world.energy.awake_percent < 10


@each_board
@in_loop
async def test_a_sleep_is_not_taken_for_a_key(board):
    main = probed_app(on_key="print('key')")
    with new_world(board, main) as world:
        world.power_on()
        await world.run_for(60)
        assert "key" not in world.console


@each_board
@in_loop
async def test_an_empty_battery_closes_the_segment_and_switches_off(board):
    with new_world(board) as world:
        walk(world, 1000)
        world.battery.set(9)
        world.power_on()
        await world.run_for(100)
        assert state(world)[0] == FAULT_LOW_BATTERY
        world.battery.set(2)
        while world.powered and world.now_us < 300e6:
            await world.run_for(0.5)
        assert not world.powered
        lived_s = world.now_us / 1e6
        assert total(logged(world), "duration_ms") / 1000 == pytest.approx(lived_s, abs=6)


@each_board
@in_loop
async def test_one_dip_in_the_voltage_does_not_switch_off(board):
    with new_world(board) as world:
        world.power_on()
        for percent, duration_s in ((40, 30), (1, 60), (40, 120)):
            world.battery.set(percent)
            await world.run_for(duration_s)
        assert world.powered
        assert state(world)[0] == 0


@each_board
@in_loop
async def test_a_flat_unit_runs_on_its_cable_and_outlives_it_once_charged(board):
    with new_world(board) as world:
        world.battery.set(0)
        world.plug(True)
        world.power_on()
        await world.run_for(200)
        world.battery.set(50)
        world.plug(False)
        await world.run_for(100)
        assert world.powered
        assert len(world.boot.resets) == 1


@in_loop
async def test_the_watch_charges_and_stays_awake_on_its_cable():
    with new_world("twatch-s3") as world:
        world.power_on()
        await world.run_for(20)
        for plugged, awake_percent in ((True, 100), (False, 1.5)):
            world.plug(plugged)
            await world.run_for(10)
            world.energy.restart()
            await world.run_for(60)
            assert world.circuit.pmu.charging == plugged
            assert world.energy.awake_percent == pytest.approx(awake_percent, abs=1)


@each_board
@in_loop
async def test_ticks_that_gain_in_sleep_do_not_move_the_segments(board):
    with new_world(board) as world:
        world.processor.sleep_clock_error = 0.005
        walk(world, 3700)
        world.power_on()
        await world.run_for(3600)
        assert span_s(await stop(world)) == pytest.approx(3599, abs=4)  # 18 s more, uncorrected
        assert state(world) == (0, 0)


@in_loop
async def test_the_watch_restarts_for_a_usb_port_that_sleep_has_killed_and_loses_nothing():
    with new_world("twatch-s3") as world:
        world.usb_survives_sleep = False
        walk(world, 200)
        world.power_on()
        await world.run_for(40)
        assert not world.usb_works
        world.plug(True)
        await world.run_for(30)
        assert world.usb_works
        assert len(world.boot.resets) == 2
        assert total(await stop(world), "duration_ms") / 1000 == pytest.approx(64, abs=4)
        assert "/data/crash.txt" not in unpack(world.flash_image())


@in_loop
async def test_a_gauge_that_reads_empty_does_not_switch_off_a_charged_watch():
    with new_world("twatch-s3") as world:
        world.battery.set(60)
        world.circuit.pmu.gauge_error_percent = -59
        world.power_on()
        await world.run_for(200)
        assert world.powered


@each_board
@in_loop
async def test_the_unit_measures_its_own_drain_and_time_awake(board):
    shown = "status.drain_percent_per_day or -1, status.awake_permille or -1, status.early_wakeups"
    with new_world(board, probed_app(shown=shown)) as world:
        world.battery.set(90, drains=True)
        world.energy.draw("a fault", 20)
        world.power_on()
        await world.run_for(5)
        world.energy.restart()
        await world.run_for(900)
        assert state(world)[0] == -1
        while world.battery.percent > 78:
            await world.run_for(600)
        drain, awake_permille, early_wakeups = state(world)
        assert drain == pytest.approx(2400 / world.energy.battery_hours, rel=0.1)
        assert awake_permille == pytest.approx(10 * world.energy.awake_percent, abs=2)
        assert early_wakeups == 0


@in_loop
async def test_sleeps_that_end_by_themselves_are_counted_and_key_presses_are_not():
    with new_world("twatch-s3", probed_app(shown="status.early_wakeups,")) as world:
        world.power_on()
        for _ in range(10):
            await world.run_for(7.3)
            world.press()
        assert state(world) == (0,)
        world.gpio.has_strong_pull_ups = False
        world.gpio.pulled_down_in_sleep.add(21)
        await world.run_for(8)
        world.gpio.has_strong_pull_ups = True
        await world.run_for(60)
        assert state(world)[0] > 50


@in_loop
async def test_a_unit_that_has_had_input_on_its_cable_listens_before_each_sleep():
    with new_world("m5stickc-plus2") as world:
        world.power_on()
        await world.run_for(16)
        awake_ms = []
        for has_input in (False, True):
            world.processor.has_unread_input = has_input
            world.energy.restart()
            await world.run_for(22)  # five passes
            awake_ms.append(world.energy.uses["awake"].time_us / 1000)
        assert awake_ms[1] - awake_ms[0] == pytest.approx(50, abs=15)
