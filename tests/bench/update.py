"""How long an update over the air takes, from the first byte until the new release answers."""

import asyncio

from paee.core.boards import load_board
from paee.image.contents import firmware_files
from paee.simulator.scenario.scene import Faults
from paee.simulator.scenario.updating import INSTALLED, rehearse_update
from tests.bench.table import Row
from tests.support.updates import signed, unit_in_the_field

_BOARD = "twatch-s3"
_PACKET_S = 0.03  # the simulated link takes no time, so each packet is given a connection interval


async def _duration_s(update):
    async with unit_in_the_field(_BOARD) as air:
        packets, start_us = air.traffic.packets, air.world.now_us
        assert await rehearse_update(air, update, Faults()) == INSTALLED
        return (air.world.now_us - start_us) / 1e6 + (air.traffic.packets - packets) * _PACKET_S


def rows():
    files = firmware_files(load_board(_BOARD), "simulator")
    del files["/boot.py"], files["/install.py"]
    all_changed = {path: content + b"\n" for path, content in files.items()}
    for what, update, most_s in (
        ("new factors alone", signed(_BOARD), 20),
        ("new factors, with unchanged firmware", signed(_BOARD, firmware={}), 20),
        ("every file of the firmware", signed(_BOARD, firmware=all_changed), 180),
    ):
        yield Row(
            f"update at MTU 247, modelled: {what}", asyncio.run(_duration_s(update)), "s", most_s
        )
