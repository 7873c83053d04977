"""The flash that the ESP32 build takes, and the modelled time from power-on to measuring."""

import asyncio

from paee.core.boards import BLOCK_BYTES, board_names
from paee.image.filesystem import build_image, unpack
from paee.simulator.ble import VirtualBle
from paee.simulator.hardware import timing_model
from paee.simulator.world import World
from tests.bench.table import Row

_PARTS = {"code": (".mpy", ".py"), "typefaces and icons": ("/assets/",), "calibration": ("/cal/",)}


async def boot_s(board):
    """Until the accelerometer's FIFO fills, and until the display is lit."""
    with World(board, build_image(board)) as world:
        async with VirtualBle(world):
            times_s = {}

            def look():
                if world.accelerometer.is_filling():
                    times_s.setdefault("measuring", world.now_us / 1e6)
                if world.screen().any():
                    times_s.setdefault("first screen", world.now_us / 1e6)
                if len(times_s) < 2:
                    world.at(world.now_us + 10_000, look)

            world.power_on()
            world.at(timing_model.BOOT_US, look)
            await world.run_for(10)
            return times_s


def rows():
    for board in board_names():
        image = build_image(board, arch="xtensawin")
        blocks = (image[at : at + BLOCK_BYTES] for at in range(0, len(image), BLOCK_BYTES))
        used = sum(block != b"\xff" * BLOCK_BYTES for block in blocks)
        yield Row(f"flash in whole blocks, {board}", used * BLOCK_BYTES / 1000, "kB")
    files = unpack(image)
    for part, marks in _PARTS.items():
        size = sum(len(files[path]) for path in files if any(mark in path for mark in marks))
        yield Row(f"  bytes of {part}", size / 1000, "kB")
    for board in board_names():
        for event, time_s in asyncio.run(boot_s(board)).items():
            yield Row(f"power-on to {event}, {board}", time_s, "s, modelled")
