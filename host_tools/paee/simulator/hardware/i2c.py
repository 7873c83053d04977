"""An I2C bus, with its timing and the two ways in which it locks."""

from paee.simulator.hardware import timing_model
from paee.simulator.hardware.chips.chip import ENODEV, ETIMEDOUT, I2cChip
from paee.simulator.hardware.faults import Violation
from paee.simulator.hardware.gpio import PULL_UP, Gpio
from paee.simulator.hardware.virtual_time import VirtualTime

_FASTEST_HZ = 400_000
_CLOCKS_TO_FREE = 8


class I2cBus:
    def __init__(self, time: VirtualTime, gpio: Gpio, sda: int, scl: int) -> None:
        self.chips: dict[int, I2cChip] = {}
        self.stuck_errno = ETIMEDOUT  # ESP-IDF's newer I2C driver gives other codes
        self._time = time
        self._gpio = gpio
        self._sda, self._scl = sda, scl
        self._clock_hz = _FASTEST_HZ
        self._jammed_until_us = 0
        self._clocks_needed = 0
        gpio.drive(sda, 1)
        gpio.drive(scl, 1)
        gpio.watch(scl, self._on_clock)

    def jam(self, duration_us: int) -> None:
        """Every transfer times out for this long, whatever the firmware does."""
        self._jammed_until_us = self._time.now_us + duration_us

    def lock(self) -> None:
        """A chip that was cut off mid-byte holds SDA low until SCL clocks the byte out."""
        self._clocks_needed = _CLOCKS_TO_FREE
        self._gpio.drive(self._sda, 0)

    def init(self, scl: int, clock_hz: int) -> None:
        if scl != self._scl:
            raise Violation(f"GPIO{scl} is not the clock of the bus on GPIO{self._sda}")
        if clock_hz > _FASTEST_HZ:
            raise Violation(f"the chips take I2C up to 400 kHz, not {clock_hz} Hz")
        self._clock_hz = clock_hz
        for pin in (self._sda, scl):
            self._gpio.claim(pin, "i2c")
            self._gpio.set_pull(pin, PULL_UP)

    def transfer(self, address: int, register: int, read_size: int, data: bytes) -> bytes:
        functions = self._gpio.functions
        connected = functions.get(self._sda) == functions.get(self._scl) == "i2c"
        if not connected or self._clocks_needed or self._time.now_us < self._jammed_until_us:
            self._time.spend(timing_model.I2C_TIMEOUT_US)
            raise OSError(self.stuck_errno, "the bus is stuck")
        self._time.spend(timing_model.I2C_TRANSFER_US)
        chip = self.chips.get(address)
        if chip is None or not chip.answers():
            raise OSError(ENODEV, "no acknowledge")
        answer = chip.read(register, read_size) if read_size else b""
        self._time.spend((3 + read_size + len(data)) * 9_000_000 // self._clock_hz)
        if data:
            chip.write(register, data)
        return answer

    def _on_clock(self) -> None:
        if self._clocks_needed and not self._gpio.level(self._scl):
            self._clocks_needed -= 1
            if not self._clocks_needed:
                self._gpio.drive(self._sda, 1)
