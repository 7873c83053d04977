"""X-Powers AXP2101 power management: rails, charger, gauge and the power key."""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.drivers.bus import Bus

# Rails, as bits of the enable register. Their voltage registers come in the same order.
ALDO1 = const(0x01)
ALDO2 = const(0x02)
ALDO3 = const(0x04)
BLDO1 = const(0x10)

_ADDRESS = const(0x34)
_STATUS_1 = const(0x00)
_STATUS_2 = const(0x01)
_CHIP_ID = const(0x03)
_COMMON = const(0x10)
_IRQ_STATUS_1 = const(0x49)
_LDO_ENABLE = const(0x90)
_LDO_VOLTAGE = const(0x92)
_PERCENT = const(0xA4)
_KEY_DOWN = const(0x02)
_KEY_UP = const(0x01)

_SETTINGS = const(
    b"\x18\x0e"  # gauge on; charge the battery and the clock's cell
    b"\x30\x01\x50\x10"  # no thermistor is fitted
    b"\x62\x05\x63\x11\x64\x03"  # 125 mA, ending at 25 mA and 4.2 V
    b"\x80\x01"  # of the switching rails, only the processor's
    b"\x27\x1c"  # the key forces power off only after 10 s
    b"\x40\x00\x41\xc3\x42\x00"  # interrupts: the cable and the key's two edges
    b"\x48\xff\x49\xff\x4a\xff"
)


class Axp2101:
    """It serves as the board's battery. If the bus fails, the last readings stand."""

    def __init__(self, bus: "Bus", rails: int) -> None:
        """`rails` are set to 3.3 V, and the other linear rails are switched off."""
        self.key_down = False
        self._bus = bus
        self._rails = rails
        self._set_up = False
        self._percent: int | None = None
        self._status = bytearray(2)
        self._refresh()

    def percent(self) -> "int | None":
        """None if no battery is fitted, or the gauge has never answered."""
        self._refresh()
        return self._percent

    def check(self) -> None:
        if self._bus.get(_ADDRESS, _CHIP_ID) != 0x4A:
            raise OSError("wrong chip")

    def charging(self) -> bool:
        return self._status[1] >> 5 & 3 == 1

    def on_usb(self) -> bool:
        return bool(self._status[0] & 0x20)

    def switch(self, rail: int, on: bool) -> None:
        self._rails = self._rails | rail if on else self._rails & ~rail
        try:
            self._apply_rails()
        except OSError:
            self._set_up = False

    def take_events(self) -> bool:
        """Clear the interrupt. True if the key went down since the last call."""
        try:
            flags = self._bus.get(_ADDRESS, _IRQ_STATUS_1)
            self._bus.put(_ADDRESS, _IRQ_STATUS_1, flags)
        except OSError:
            self.key_down = False
            return False
        if flags & (_KEY_DOWN | _KEY_UP):
            # With both edges their order is unknown, and a key taken for stuck is the worse guess.
            self.key_down = not flags & _KEY_UP
        self._refresh()
        return bool(flags & _KEY_DOWN)

    def power_off(self) -> None:
        try:
            self._bus.put(_ADDRESS, _COMMON, self._bus.get(_ADDRESS, _COMMON) | 0x01)
        except OSError:
            pass  # the caller finds that it still runs

    def _refresh(self) -> None:
        bus = self._bus
        try:
            if not self._set_up:
                bus.configure(_ADDRESS, _SETTINGS)
                self._apply_rails()
                self._set_up = True
            self._status[0] = bus.get(_ADDRESS, _STATUS_1)
            self._status[1] = bus.get(_ADDRESS, _STATUS_2)
            fitted = self._status[0] & 0x08
            self._percent = min(bus.get(_ADDRESS, _PERCENT), 100) if fitted else None
        except OSError:
            pass

    def _apply_rails(self) -> None:
        for i in range(6):
            if self._rails >> i & 1:
                self._bus.put(_ADDRESS, _LDO_VOLTAGE + i, 0x1C)
        self._bus.put(_ADDRESS, _LDO_ENABLE, self._rails)
