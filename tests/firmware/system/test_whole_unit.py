"""The whole firmware, with a host in range: its battery, its FIFO and its heap."""

import ast

import pytest

from paee.core.boards import load_board
from paee.image.filesystem import build_image
from paee.simulator.ble import VirtualBle
from paee.simulator.hardware import timing_model
from paee.simulator.scenario.ordinary_day import wear_ordinarily
from paee.simulator.world import World
from paee_device.records.activities import WALKING
from paee_device.records.settings import Settings
from tests.support.world import NOON, each_board, in_loop, new_world, walk

pytestmark = each_board

LEAST_HOURS = {"m5stickc-plus2": 56, "twatch-s3": 115}
FAST_HZ = 25.75


def shown_hours(board):
    """What the settings screen says: with ordinary use, and while streaming."""
    source = (load_board(board).folder / "board.py").read_text()
    return ast.literal_eval(source.split("BATTERY_HOURS = ")[1].splitlines()[0])


@pytest.mark.parametrize("hours", [6, pytest.param(24, marks=pytest.mark.soak)])
@in_loop
async def test_an_ordinary_day_is_mostly_sleep(board, hours):
    with World(board, build_image(board)) as world:
        world.sensor_rate_hz = FAST_HZ
        async with VirtualBle(world) as air:
            await wear_ordinarily(world, air, hours)
        assert world.energy.awake_percent < 3
        assert world.energy.battery_hours >= LEAST_HOURS.get(board, 0)
        assert world.energy.battery_hours == pytest.approx(shown_hours(board)[0], rel=0.1)
        assert world.energy.uses["display"].time_us > hours * 40 / 24 * 5e6
        assert world.accelerometer.lost_samples == 0


@in_loop
async def test_streaming_costs_what_the_settings_screen_says(board):
    files = {"/data/settings.bin": Settings(stream_always=1).encode()}
    with new_world(board, None, files) as world:
        world.power_on()
        await world.run_for(100)
        world.energy.restart()
        await world.run_for(100)
        assert round(world.energy.battery_hours) == shown_hours(board)[1]


@in_loop
async def test_no_sample_is_lost_to_redraws_slow_erases_and_a_sync_at_once(board):
    with new_world(board, None) as world:
        walk(world, 2000, FAST_HZ)
        world.power_on()
        async with VirtualBle(world, mtu=23) as air:
            client = await air.connect()
            await client.set_time(NOON)
            await client.choose(WALKING)
            await world.run_for(600)
            client = await air.connect()
            world.flash.erase_us = timing_model.FLASH_SLOWEST_ERASE_US
            erases, pixels = world.flash.erases, world.display.pixels_written
            for press in range(100):
                world.at(world.now_us + press * 1_370_000, world.press)
            for _ in range(14):
                await client.flush()
                assert len(await client.sync()) > 8
                await world.run_for(9.1)
        assert world.flash.erases > erases + 10
        assert world.display.pixels_written > pixels + 20 * world.screen().size // 3
        assert world.accelerometer.lost_samples == 0


@in_loop
async def test_the_host_fetches_the_crash_log(board):
    with new_world(board, None) as world:
        world.expect_crashes = True
        world.power_on()
        await world.run_for(5)
        world.spend(40_000_000)  # as if a driver had hung
        await world.run_for(5)
        async with VirtualBle(world) as air:
            client = await air.connect()
            assert "The watchdog fired" in await client.crash_log()
