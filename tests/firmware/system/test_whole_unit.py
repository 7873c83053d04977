"""The whole firmware, with a host in range."""

from paee.simulator.ble import VirtualBle
from paee.simulator.hardware import timing_model
from paee_device.records.activities import WALKING
from tests.support.power import FAST_HZ
from tests.support.world import NOON, each_board, in_loop, new_world, walk

pytestmark = each_board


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
