"""The MicroPython process, and the framing of its requests. The other end is standins/_sim.py."""

import socket
import struct
import subprocess
from enum import IntEnum
from pathlib import Path
from typing import NamedTuple

from paee.image.micropython import binary
from paee.simulator.hardware.faults import FirmwareError

STANDINS = Path(__file__).parent / "standins"

_REQUEST = struct.Struct("8q")
_REPLY = struct.Struct("5q")
_STANDIN_HEAP_BYTES = 320_000  # to compile them in; _heap.py then fills what they leave
_HUNG_S = 120


class Op(IntEnum):
    CALL = 0
    WAIT = 1
    LIGHT_SLEEP = 2
    FEED = 3
    PIN_INIT = 4
    PIN_WRITE = 5
    I2C = 6
    SPI = 7
    FLASH_PROGRAM = 8
    FLASH_ERASE = 9


class Request(NamedTuple):
    op: int
    spent_us: int
    allocated_bytes: int
    a: int
    b: int
    c: int
    d: int
    data: bytes


class Child:
    def __init__(self, console: Path, heap_bytes: int) -> None:
        heap = f"heapsize={heap_bytes + heap_bytes // 32 + _STANDIN_HEAP_BYTES}"
        command = [str(binary()), "-X", heap, str(STANDINS / "_start.py")]
        self._socket, theirs = socket.socketpair()
        # Python's own timeout would add a poll to every read.
        self._socket.setsockopt(
            socket.SOL_SOCKET, socket.SO_RCVTIMEO, struct.pack("ll", _HUNG_S, 0)
        )
        self._reader = self._socket.makefile("rb")
        with theirs, console.open("ab") as output:
            self._process = subprocess.Popen(
                [*command, str(theirs.fileno())],
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                pass_fds=[theirs.fileno()],
                start_new_session=True,  # Ctrl-C at the terminal is for the host
            )

    def receive(self) -> Request:
        head = self._reader.read(_REQUEST.size)
        if head is None:
            raise FirmwareError(f"the firmware ran for {_HUNG_S} s without touching the hardware")
        if len(head) < _REQUEST.size:
            raise FirmwareError(f"MicroPython ended with status {self._process.wait()}")
        op, spent_us, allocated, a, b, c, d, size = _REQUEST.unpack(head)
        return Request(op, spent_us, allocated, a, b, c, d, self._reader.read(size))

    def reply(self, error: int, uptime_us: int, value: int, levels: int, data: bytes) -> None:
        self._socket.sendall(_REPLY.pack(error, uptime_us, value, levels, len(data)) + data)

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()
        self._reader.close()
        self._socket.close()
