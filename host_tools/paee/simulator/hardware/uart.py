"""The serial port to which a GPS receiver is wired."""

from paee.simulator.hardware.faults import Violation
from paee.simulator.hardware.gpio import Gpio


class Uart:
    def __init__(self, gpio: Gpio, wiring: dict[str, int]) -> None:
        self.sent = bytearray()  # by the firmware
        self._gpio = gpio
        self._wiring = wiring
        self._buffer = bytearray()
        self._capacity = 0

    def init(self, baud: int, tx: int, rx: int, capacity: int) -> None:
        if {"baud": baud, "tx": tx, "rx": rx} != self._wiring:
            raise Violation(f"no GPS receiver talks to GPIO{rx} and GPIO{tx} at {baud} baud")
        self._gpio.claim(tx, "uart")
        self._gpio.claim(rx, "uart", drives=False)
        self._capacity = capacity

    def close(self) -> None:
        self._buffer.clear()
        self._capacity = 0

    def arrive(self, data: bytes, awake: bool) -> None:
        """What comes in light sleep, or finds the buffer full, is lost."""
        if awake:
            self._buffer += data[: self._capacity - len(self._buffer)]

    def waiting(self) -> int:
        return len(self._buffer)

    def read(self, size: int) -> bytes:
        data = bytes(self._buffer[:size])
        del self._buffer[:size]
        return data
