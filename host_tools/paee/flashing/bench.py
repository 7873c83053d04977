"""Where the units to flash come from: USB ports, or the simulator."""

from collections.abc import Generator
from typing import Protocol

from paee.core.boards import BoardSpec
from paee.flashing import bootloader, ports
from paee.image.compiler import Arch


class Bench(Protocol):
    arch: Arch  # what the image of a blank unit is compiled for
    is_simulated: bool

    def arrivals(self) -> Generator[str, None, None]:
        """Yield the port of each unit as it is plugged in."""

    def install(self, board: BoardSpec, port: str, parts: bootloader.Parts, erase: bool) -> str:
        """Write the flash, and return the port at which MicroPython then answers."""

    def turn_unit(self) -> None:
        """Rest the unit on another face."""


class UsbBench:
    arch: Arch = "xtensawin"
    is_simulated = False

    def arrivals(self) -> Generator[str, None, None]:
        yield from ports.arrivals()

    def install(self, board: BoardSpec, port: str, parts: bootloader.Parts, erase: bool) -> str:
        before = ports.unit_ports()
        loader_port = bootloader.install(board, port, parts, erase)
        before = [loader_port if name == port else name for name in before]
        return ports.after_reset(loader_port, before)

    def turn_unit(self) -> None:
        """The operator does this, and has been asked to."""
