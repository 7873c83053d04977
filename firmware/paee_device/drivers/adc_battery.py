"""A battery whose only gauge is its voltage, halved, on an ADC pin."""

from machine import ADC, Pin
from micropython import const

_EMPTY_MV = const(3300)  # the linear scale of M5Stack's own library
_MV_PER_PERCENT = const(8)
_READINGS = const(8)  # the ESP32's ADC is noisy


class AdcBattery:
    """The board cannot sense the cable or the charger."""

    def __init__(self, pin: int) -> None:
        self._adc = ADC(Pin(pin), atten=ADC.ATTN_11DB)

    def percent(self) -> int:
        return max(0, min((self.millivolts() - _EMPTY_MV) // _MV_PER_PERCENT, 100))

    def check(self) -> None:
        if not 2500 <= self.millivolts() <= 5000:
            raise OSError("the voltage is not that of a cell")

    def charging(self) -> bool:
        return False

    def on_usb(self) -> bool:
        return False

    def millivolts(self) -> int:
        total_uv = 0
        for _ in range(_READINGS):
            total_uv += self._adc.read_uv()
        return total_uv * 2 // (_READINGS * 1000)
