"""The uses that the battery figures stand for."""

import asyncio

from paee.image.filesystem import build_image
from paee.simulator.ble import VirtualBle
from paee.simulator.scenario.ordinary_day import wear_ordinarily
from paee.simulator.world import World
from paee_device.records import messages
from paee_device.records.activities import RUNNING

FAST_HZ = 25.75  # a sensor that is 3% fast


async def ordinary_use(board, hours=6, workout_min=0, **settings):
    """Return the world after that use. A workout is with a strap, and a host starts and ends it."""
    with World(board, build_image(board)) as world:
        world.sensor_rate_hz = FAST_HZ
        async with VirtualBle(world) as air:
            workout = asyncio.ensure_future(work_out(air, workout_min))
            host = await wear_ordinarily(world, air, hours, **settings)
            await workout
        world.segments = host.segments()
        return world


async def work_out(air, minutes):
    async def command(action):
        client = await air.connect()
        await client.workout(action, RUNNING)
        await client.disconnect()

    if minutes:
        await air.medium.sleep(3600)
        air.strap.play(lambda now_us: 140 + now_us // 1_000_000 % 23)
        await command(messages.WORKOUT_START)
        await air.medium.sleep(60 * minutes)
        await command(messages.WORKOUT_STOP)
        air.strap.play(lambda _: None)
