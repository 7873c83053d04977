"""The file-system partition: NOR flash that wears, takes time, and can lose power mid-write."""

import mmap
import random
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from paee.core.boards import BLOCK_BYTES
from paee.simulator.hardware import timing_model
from paee.simulator.hardware.cpu import Cpu
from paee.simulator.hardware.faults import Violation

_PAGE_BYTES = 256


class Flash:
    def __init__(
        self, path: Path, image: bytes, cpu: Cpu, seed: int, cut: Callable[[], None]
    ) -> None:
        path.write_bytes(image)
        with path.open("r+b") as file:
            self._cells = mmap.mmap(file.fileno(), 0)
        self.path = path
        self.blocks = len(image) // BLOCK_BYTES
        self.writes = 0  # programs and erases
        self.wear: Counter[int] = Counter()  # erases of each block
        self.erase_us = timing_model.FLASH_ERASE_US
        self._cpu = cpu
        self._random = random.Random(seed)
        self._cut = cut
        self._cut_at = 0

    @property
    def erases(self) -> int:
        return self.wear.total()

    def image(self) -> bytes:
        return self._cells[:]

    def cut_at(self, count: int) -> None:
        """Cut the power part of the way through the count-th write from now (1 is the next)."""
        self._cut_at = self.writes + count

    def program(self, address: int, data: bytes) -> None:
        held = self._cells[address : address + len(data)]
        if int.from_bytes(data) & ~int.from_bytes(held):
            raise Violation(f"flash at {address:#x} is programmed without an erase")
        pages = (address + len(data) - 1) // _PAGE_BYTES - address // _PAGE_BYTES + 1
        self._write(address, data, pages * timing_model.FLASH_PROGRAM_US)

    def erase(self, block: int) -> None:
        self.wear[block] += 1
        self._write(block * BLOCK_BYTES, b"\xff" * BLOCK_BYTES, self.erase_us)

    def close(self) -> None:
        self._cells.close()

    def _write(self, address: int, data: bytes, duration_us: int) -> None:
        self.writes += 1
        torn = self.writes == self._cut_at
        size = self._random.randrange(len(data)) if torn else len(data)
        self._cells[address : address + size] = data[:size]
        if torn:
            self._cut()
        else:
            self._cpu.run(duration_us)  # it polls the flash until the write is done
