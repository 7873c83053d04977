"""The base classes of the chip models."""

from collections.abc import Container
from dataclasses import dataclass
from typing import ClassVar, NoReturn

import numpy as np

from paee.simulator.hardware.charge_counter import ChargeCounter
from paee.simulator.hardware.cpu import Cpu
from paee.simulator.hardware.faults import Violation
from paee.simulator.hardware.gpio import Gpio
from paee.simulator.hardware.virtual_time import VirtualTime

# As MicroPython numbers them on the ESP32.
ENODEV = 19
ETIMEDOUT = 116


@dataclass(frozen=True)
class ChipContext:
    time: VirtualTime
    cpu: Cpu
    gpio: Gpio
    charge: ChargeCounter
    random: np.random.Generator


class Chip:
    def __init__(self, context: ChipContext) -> None:
        self.context = context
        self.powered = False

    @property
    def now_us(self) -> int:
        return self.context.time.now_us

    def supply(self, on: bool) -> None:
        if on != self.powered:
            self.powered = on
            self.restart()

    def restart(self) -> None:
        """Take the state that follows a change of supply."""
        raise NotImplementedError

    def refuse(self, reason: str) -> NoReturn:
        raise Violation(f"{type(self).__name__.upper()}: {reason}")


class I2cChip(Chip):
    RESET_VALUES: ClassVar[dict[int, int]] = {}
    WRITABLE: ClassVar[Container[int]] = ()
    START_UP_US: ClassVar[int] = 0

    def __init__(self, context: ChipContext) -> None:
        super().__init__(context)
        self.registers = bytearray(256)
        self.present = True  # False models a broken solder joint: the chip never acknowledges
        self._ready_us = 0

    def restart(self) -> None:
        self.registers = bytearray(self.RESET_VALUES.get(register, 0) for register in range(256))
        self._ready_us = self.now_us + self.START_UP_US

    def answers(self) -> bool:
        return self.present and self.powered and self.now_us >= self._ready_us

    def read(self, register: int, size: int) -> bytes:
        return bytes(self.load(register + i) for i in range(size))

    def write(self, register: int, data: bytes) -> None:
        for target, value in enumerate(data, register):
            if target not in self.WRITABLE:
                self.refuse(f"register {target:#04x} cannot be written")
            self.store(target, value)

    def load(self, register: int) -> int:
        return self.registers[register]

    def store(self, register: int, value: int) -> None:
        self.registers[register] = value
