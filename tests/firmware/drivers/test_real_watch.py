"""Ways in which real watches differ from their data sheets, as their makers and owners report."""

import numpy as np
import pytest

from paee.image.filesystem import unpack
from paee.simulator.hardware.processor import Reset
from tests.firmware.drivers.test_drivers import answer, script
from tests.support.world import STRIDE_MG, each_board, in_loop, new_world, state, stop, total, walk

WATCH = "twatch-s3"


@pytest.mark.parametrize("never_acknowledges", [False, True])
@in_loop
async def test_a_running_sensor_passes_the_self_test_though_it_loses_the_ack(never_acknowledges):
    main = script("""
from paee_device import selftest
board.accelerometer.start()
say(selftest.silent_chips(board))
""")
    with new_world(WATCH, main) as world:
        world.accelerometer.never_acknowledges_reset = never_acknowledges
        assert await answer(world) == []
        assert world.accelerometer.resets == 2


@in_loop
async def test_a_bma456_gives_milli_g_and_passes_its_own_self_test():
    main = script("""
from paee_device import selftest
board.accelerometer.start()
say([selftest.second_of_samples(board)[:3], board.accelerometer.is_alive()])
""")
    with new_world(WATCH, main) as world:
        world.accelerometer.is_bma456 = True
        world.wear([(0, np.tile(np.array([-1233, 57, 5001], np.int16), (500, 1)))])
        assert await answer(world) == [[-1233, 57, 5001], True]


@pytest.mark.parametrize("has_strong_pull_ups", [False, True])
@in_loop
async def test_light_sleep_lasts_and_wastes_nothing_in_the_wake_lines(has_strong_pull_ups):
    main = script("""
import machine
time.sleep(1)
began = time.ticks_ms()
machine.lightsleep(5000)
say(time.ticks_diff(time.ticks_ms(), began))
""")
    with new_world(WATCH, main) as world:
        world.gpio.has_strong_pull_ups = has_strong_pull_ups
        assert await answer(world) == pytest.approx(5000, abs=10)
        assert "leaks" not in world.energy.uses


@pytest.mark.parametrize(
    ("true_percent", "error_percent", "is_empty"), [(40, -39, False), (5, -3, True), (1, 50, True)]
)
@in_loop
async def test_the_voltage_overrules_a_wrong_gauge(true_percent, error_percent, is_empty):
    with new_world(WATCH, script("say(board.battery.percent())")) as world:
        world.battery.set(true_percent)
        world.circuit.pmu.gauge_error_percent = error_percent
        assert (await answer(world) <= 3) == is_empty


@pytest.mark.parametrize("rails", ["BLDO1", "DC3", "BLDO1+DC4"])
@in_loop
async def test_each_kind_of_receiver_is_switched_on_and_off(rails):
    main = script("board.gps_power(True)\ntime.sleep(3)\nboard.gps_power(False)\nsay(0)")
    with new_world(WATCH, main) as world:
        world.circuit.rails["gps"] = rails
        world.circuit.fit_gps()
        await answer(world)
        await world.run_for(10)
        assert world.energy.uses["gps"].time_us == pytest.approx(3e6, rel=0.01)


@each_board
@pytest.mark.parametrize("errno", [116, 259, 19])
@in_loop
async def test_a_locked_bus_is_recovered_whatever_the_error_code(board, errno):
    main = script("""
time.sleep(3)
try:
    board.clock_chip.read()
except OSError as error:
    say([error.errno, board.clock_chip.read()])
""")
    with new_world(board, main) as world:
        world.circuit.sensor_bus.stuck_errno = errno
        world.at(3_000_000, world.circuit.sensor_bus.lock)
        assert await answer(world) == [errno, None]


@in_loop
async def test_the_clocks_cell_is_charged_from_the_cable_only():
    main = script("while True:\n time.sleep_ms(100); board.controls.read()")
    with new_world(WATCH, main) as world:
        world.power_on()
        for plugged in (False, True, False):
            world.plug(plugged)
            await world.run_for(3)
            assert world.circuit.pmu.charges_backup_cell == plugged


@pytest.mark.parametrize("is_bma456", [False, True])
@in_loop
async def test_a_watch_that_lies_still_and_then_moves_logs_no_gap(is_bma456):
    with new_world(WATCH) as world:
        world.accelerometer.is_bma456 = is_bma456
        world.power_on()
        await world.run_for(700)
        walk(world, 100)
        await world.run_for(60)
        segments = await stop(world)
        assert world.accelerometer.resets > 2  # after each self-test
        assert state(world) == (0, 0)
        assert total(segments, "duration_ms") / 1000 == pytest.approx(758, abs=4)
        noise_mg = (total(segments, "ac_mgs") - 60 * STRIDE_MG) / 700
        assert 0 < noise_mg < 3


@in_loop
async def test_the_watchdog_reset_by_which_esptool_starts_a_new_watch_is_no_crash():
    with new_world(WATCH) as world:
        world.expect_crashes = True
        world.circuit.supply(True)
        world.boot.reset(Reset.WATCHDOG)
        await world.run_for(10)
        assert state(world) == (0, 0)
        assert "/data/crash.txt" not in unpack(world.flash_image())
