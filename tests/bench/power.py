"""Where the charge goes in a day of 40 glances and 4 syncs. Modelled, with the sensor 3% fast."""

import asyncio

from paee.core.boards import board_names
from tests.bench.table import Row
from tests.support.power import ordinary_use


def rows():
    for board in board_names():
        yield from asyncio.run(board_rows(board))


async def board_rows(board):
    world = await ordinary_use(board)
    energy = world.energy
    saver = (await ordinary_use(board, battery_saver=1)).energy
    no_strap = (await ordinary_use(board, strap=1)).energy
    workout = (await ordinary_use(board, 24, 60, strap=1)).energy
    return [
        Row(f"battery, {board}", energy.battery_hours, "h"),
        Row("  awake", energy.awake_percent, "%"),
        Row("  samples lost", world.accelerometer.lost_samples, at_most=0),
        Row("  heap", world.heap_peak_bytes / 1000, "kB", at_most=400),
        *(
            Row(f"  {load}", use.charge_mah * 24e6 * 3600 / energy.elapsed_us, "mAh a day")
            for load, use in energy.uses.items()
        ),
        Row("  with the battery saver", saver.battery_hours, "h"),
        Row("  with an hour's workout and a strap", workout.battery_hours, "h"),
        Row("  a strap set and none near", no_strap.mean_ma - energy.mean_ma, "mA", at_most=0.1),
    ]
