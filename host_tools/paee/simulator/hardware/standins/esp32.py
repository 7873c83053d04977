"""The ESP32's wake sources and its flash partition."""

import _sim
from machine import Pin
from micropython import const

WAKEUP_ALL_LOW = False
WAKEUP_ANY_HIGH = True

_BLOCK_BYTES = const(4096)
_BLOCK_COUNT = const(4)
_BLOCK_SIZE = const(5)
_BLOCK_ERASE = const(6)


def wake_on_ext0(pin: "Pin | None", level: bool) -> None:
    _sim.numbers("wake_on", 0, level, *([pin.number] if pin else []))


def wake_on_ext1(pins: "tuple[Pin, ...] | None", level: bool) -> None:
    _sim.numbers("wake_on", 1, level, *[pin.number for pin in pins or ()])


class Partition:
    """Reads come straight from the host's file. Writes go through the host, which may tear them."""

    def __init__(self, path: str, blocks: int, read_us: int) -> None:
        self._file = open(path, "rb")
        self._blocks = blocks
        self._read_us = read_us

    def readblocks(self, block: int, buffer: bytearray, offset: int = 0) -> None:
        _sim.spent_us += self._read_us + len(buffer) // 8
        self._file.seek(block * _BLOCK_BYTES + offset)
        self._file.readinto(buffer)

    def writeblocks(self, block: int, buffer: bytearray, offset: int) -> None:
        _sim.tell(_sim.FLASH_PROGRAM, block * _BLOCK_BYTES + offset, 0, 0, 0, buffer)
        _sim.receive()

    def ioctl(self, operation: int, block: int) -> int:
        if operation == _BLOCK_COUNT:
            return self._blocks
        if operation == _BLOCK_SIZE:
            return _BLOCK_BYTES
        if operation == _BLOCK_ERASE:
            _sim.tell(_sim.FLASH_ERASE, block)
            _sim.receive()
        return 0
