"""A simulated unit on a cable, and an operator who does what the doctor asks."""

import asyncio
import time
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from paee.core.boards import BoardSpec
from paee.doctor.base import SQUARE_PX
from paee.simulator.hardware.cable import Cable
from paee.simulator.hardware.motion import Stretch
from paee.simulator.world import World

_PSRAM_BYTES = 2_000_000
_NOISE_MG = 2
_MAX_WAIT_S = 120  # of real time, on a busy computer


class SimulatedOperator:
    is_present = True

    def __init__(self, world: World) -> None:
        self._world = world
        self._resets_before_sleep: int | None = None

    def tell(self, instruction: str) -> None:
        """The operator acts in `on_command`, in step with the unit's time."""

    def confirm(self, question: str) -> bool:
        picture = self._world.screen()
        expected = np.full_like(picture, 255)
        expected[2:-2, 2:-2] = 0
        for colour in range(3):
            left = 2 + colour * SQUARE_PX
            expected[2:SQUARE_PX, left : left + SQUARE_PX, colour] = 255
        return np.array_equal(picture, expected)

    def wait_for_restart(self, seconds: float) -> None:
        deadline_s = time.monotonic() + _MAX_WAIT_S
        while time.monotonic() < deadline_s:
            before = self._resets_before_sleep
            if before is not None and len(self._world.boot.resets) > before:
                return
            time.sleep(0.02)

    def on_command(self, source: bytes) -> None:
        """This runs on the cable's thread, which runs the world."""
        world, has_touch = self._world, self._world.circuit.touch is not None

        def touch() -> None:
            world.touch(SQUARE_PX // 2, SQUARE_PX // 2, 500)

        if b".wait_for_touch(" in source:
            world.at(world.now_us + 1_000_000, touch)
        elif b".sleep_and_wake(" in source:
            self._resets_before_sleep = len(world.boot.resets)
            world.at(world.now_us + 2_500_000, lambda: world.press("main", 500))
            second = touch if has_touch else lambda: world.press("side", 500)
            world.at(world.now_us + 4_500_000, second)


def new_unit(board: BoardSpec, image: bytes) -> World:
    """Make a unit that lies on a table. It is switched off."""
    world = World(board.name, image)
    world.boot.heap_bytes = _PSRAM_BYTES
    world.wear(_on_a_table(world))
    return world


@contextmanager
def on_cable(world: World) -> Iterator[tuple[str, SimulatedOperator]]:
    """Plug the unit in and switch it on. Yield its port and its operator."""
    world.plug(True)
    world.power_on()
    asyncio.run(world.run_for(5))
    operator, cable = SimulatedOperator(world), Cable(world)
    cable.on_command = operator.on_command
    with cable:
        yield cable.port, operator


def _on_a_table(world: World) -> Iterator[Stretch]:
    random, start_us = np.random.default_rng(0), 0.0
    while True:
        mg = np.rint(random.normal((0, 0, 1000), _NOISE_MG, (1500, 3))).astype(np.int16)
        yield round(start_us), mg
        start_us += len(mg) * 1e6 / world.sensor_rate_hz
