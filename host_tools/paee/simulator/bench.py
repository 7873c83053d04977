"""Simulated units for a production line. The real esptool and mpremote talk to them."""

import asyncio
from collections.abc import Generator
from contextlib import ExitStack
from itertools import cycle

import numpy as np

from paee.core.boards import BoardSpec
from paee.flashing import bootloader
from paee.image.compiler import Arch
from paee.image.filesystem import build_image
from paee.image.serials import serials_from
from paee.simulator.hardware.cable import Cable
from paee.simulator.hardware.motion import NOMINAL_RATE_HZ
from paee.simulator.hardware.rom import Rom
from paee.simulator.world import World

# Each sensor gets errors within these limits, which are about those of the data sheets.
_GAIN_ERROR = 0.03
_OFFSET_MG = 60
_FACES_MG = 1000 * np.kron(np.eye(3)[::-1], [[1], [-1]]).astype(np.int16)  # face up is first
_REST_S = 600


class SimulatedBench:
    """Units are blank, or flashed and numbered from `serial`. Unit `faulty` has a dead sensor."""

    arch: Arch = "simulator"
    is_simulated = True

    def __init__(self, board: BoardSpec, serial: str | None, faulty: int | None = None) -> None:
        self._board = board
        self._serials = serial and serials_from(serial)
        self._faulty = faulty
        self._number = 0
        self._unit = ExitStack()
        self._is_turn_due = False

    def arrivals(self) -> Generator[str, None, None]:
        board = self._board
        while True:
            self._number += 1
            with self._unit:
                if self._serials:
                    yield self._start(build_image(board.name, serial=next(self._serials)))
                else:
                    self._rom = Rom(board.chip, b"\xff" * board.flash_bytes)
                    yield self._unit.enter_context(self._rom).port

    def install(self, board: BoardSpec, port: str, parts: bootloader.Parts, erase: bool) -> str:
        bootloader.install(board, port, parts, erase)
        return self._start(bytes(self._rom.flash[board.fs_offset :]))

    def turn_unit(self) -> None:
        self._is_turn_due = True

    def _start(self, image: bytes) -> str:
        world = self._unit.enter_context(World(self._board.name, image, seed=self._number))
        random, sensor = np.random.default_rng(self._number), world.accelerometer
        sensor.gain += random.uniform(-_GAIN_ERROR, _GAIN_ERROR, 3)
        sensor.offset_mg += random.uniform(-_OFFSET_MG, _OFFSET_MG, 3)
        sensor.present = self._number != self._faulty
        world.plug(True)
        world.power_on()
        asyncio.run(world.run_for(2))
        faces_mg = cycle(np.roll(_FACES_MG, -1, axis=0))

        def turn_if_due(_: bytes) -> None:  # on the cable's thread, which runs the world
            if self._is_turn_due:
                self._is_turn_due = False
                rest_mg = np.tile(next(faces_mg), (round(_REST_S * NOMINAL_RATE_HZ), 1))
                world.wear([(world.now_us, rest_mg)])

        cable = Cable(world)
        cable.on_command = turn_if_due
        return self._unit.enter_context(cable).port
