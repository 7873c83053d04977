"""Where the charge goes in a day of 40 glances and 4 syncs. Modelled, with the sensor 3% fast."""

import asyncio

from paee.core.boards import board_names
from paee.image.filesystem import build_image
from paee.simulator.ble import VirtualBle
from paee.simulator.scenario.ordinary_day import wear_ordinarily
from paee.simulator.world import World
from tests.bench.table import Row

LEAST_HOURS = {"m5stickc-plus2": 48, "twatch-s3": 96}


def rows():
    for board in board_names():
        yield from asyncio.run(board_rows(board))


async def board_rows(board):
    with World(board, build_image(board)) as world:
        world.sensor_rate_hz = 25.75
        async with VirtualBle(world) as air:
            await wear_ordinarily(world, air, 24)
        energy = world.energy
        return [
            Row(f"battery, {board}", energy.battery_hours, "h", at_least=LEAST_HOURS.get(board)),
            Row("  awake", energy.awake_percent, "%", at_most=3),
            Row("  samples lost", world.accelerometer.lost_samples, at_most=0),
            *(
                Row(f"  {load}, {use.time_us / 60e6:.0f} min", use.charge_mah, "mAh")
                for load, use in energy.uses.items()
            ),
        ]
