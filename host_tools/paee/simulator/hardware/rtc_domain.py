"""The addresses in the RTC domain that the firmware reaches through `machine.mem32`."""

from paee.simulator.hardware.faults import Violation
from paee.simulator.hardware.gpio import Gpio

_ULP_MEMORY = range(0x5000_0000, 0x5000_0000 + 2040, 4)  # stock images reserve it
_PULL_DOWN = 1 << 28
_PAD_RESET_VALUE = 2 << 29 | _PULL_DOWN  # ESP-IDF, soc/esp32s3 rtc_io_reg.h


class RtcDomain:
    """It keeps its contents through a reset, but not through a power cut."""

    def __init__(self, gpio: Gpio) -> None:
        first = gpio.pinout.first_rtc_pad
        self._gpio = gpio
        self._pins = {first + 4 * pin: pin for pin in gpio.pinout.can_wake} if first else {}
        self.clear()

    def clear(self) -> None:
        self._words = dict.fromkeys(_ULP_MEMORY, 0x2AAA_5555)
        for address in self._pins:
            self.write(address, _PAD_RESET_VALUE)

    def read(self, address: int) -> int:
        self._check(address)
        return self._words[address]

    def write(self, address: int, value: int) -> None:
        self._check(address)
        self._words[address] = value & 0xFFFF_FFFF
        if address in self._pins:
            pulled = self._gpio.pulled_down_in_sleep
            (pulled.add if value & _PULL_DOWN else pulled.discard)(self._pins[address])

    def _check(self, address: int) -> None:
        if address not in self._pins and address not in _ULP_MEMORY:
            raise Violation(f"address {address:#x} is not modelled")
