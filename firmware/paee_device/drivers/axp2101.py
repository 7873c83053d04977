"""X-Powers AXP2101 power management: rails, charger, gauge and the power key."""

from micropython import const

from paee_device import trace

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.drivers.bus import Bus

# Rails, as bits. The low byte is the linear rails' enable register, and all of those give 3.3 V.
ALDO1 = const(0x001)
ALDO2 = const(0x002)
ALDO3 = const(0x004)
BLDO1 = const(0x010)
DC3 = const(0x400)  # 3.3 V
DC4 = const(0x800)  # 0.85 V

_ADDRESS = const(0x34)
_STATUS_1 = const(0x00)
_STATUS_2 = const(0x01)
_CHIP_ID = const(0x03)
_COMMON = const(0x10)
_MODULES = const(0x18)
_VOLTAGE = const(0x34)
_IRQ_STATUS_1 = const(0x49)
_DCDC_ENABLE = const(0x80)
_LDO_ENABLE = const(0x90)
_LDO_VOLTAGE = const(0x92)
_PERCENT = const(0xA4)

_DC1 = const(0x01)  # feeds the processor
_GAUGE_AND_CHARGER = const(0x0A)
_BACKUP_CHARGER = const(0x04)
_KEY_DOWN = const(0x02)
_KEY_UP = const(0x01)

_SETTINGS = const(
    b"\x30\x01\x50\x10"  # measure the cell; no thermistor is fitted
    b"\x62\x05\x63\x11\x64\x03"  # 125 mA, ending at 25 mA and 4.2 V
    b"\x84\x69\x85\x23"  # the voltages of DC3 and DC4
    b"\x27\x1c"  # the key forces power off only after 10 s
    b"\x40\x00\x41\xc3\x42\x00"  # interrupts: the cable and the key's two edges
    b"\x48\xff\x49\xff\x4a\xff"
)

# The gauge has no table for the cell and can be far off, so the voltage sets limits to it.
_EMPTY_MV = const(3330)
_EMPTY_PERCENT = const(3)
_NOT_EMPTY_MV = const(3450)
_MV_PER_PERCENT = const(20)  # above that: well under the curve of a lithium-polymer cell


class Axp2101:
    """It serves as the board's battery. If the bus fails, the last readings are kept."""

    def __init__(self, bus: "Bus", rails: int) -> None:
        """Switch `rails` on, and all others off but the processor's."""
        self.key_down = False
        self._bus = bus
        self._rails = rails
        self._set_up = False
        self._percent: int | None = None
        self._status = bytearray(2)
        self._word = bytearray(2)
        self._refresh()

    def percent(self) -> "int | None":
        """Return the charge, or None if no battery is fitted or the gauge has never answered."""
        self._refresh()
        return self._percent

    def millivolts(self) -> int:
        self._bus.read(_ADDRESS, _VOLTAGE, self._word)
        return (self._word[0] & 0x3F) << 8 | self._word[1]

    def check(self) -> None:
        if self._bus.get(_ADDRESS, _CHIP_ID) != 0x4A:
            raise OSError("wrong chip")

    def charging(self) -> bool:
        return self._status[1] >> 5 & 3 == 1

    def on_usb(self) -> bool:
        return bool(self._status[0] & 0x20)

    def switch(self, rails: int, on: bool) -> None:
        self._rails = self._rails | rails if on else self._rails & ~rails
        try:
            self._apply_rails()
        except OSError as error:
            trace.note("switch a rail", error)
            self._set_up = False  # the next reading tries again

    def take_events(self) -> bool:
        """Clear the interrupt, and return whether the key went down since the last call."""
        try:
            flags = self._bus.get(_ADDRESS, _IRQ_STATUS_1)
            self._bus.put(_ADDRESS, _IRQ_STATUS_1, flags)
        except OSError as error:
            trace.note("read the key", error)
            self.key_down = False
            return False
        if flags & (_KEY_DOWN | _KEY_UP):
            # With both edges their order is unknown. Assume that the key is up, not stuck.
            self.key_down = not flags & _KEY_UP
        self._refresh()
        return bool(flags & _KEY_DOWN)

    def power_off(self) -> None:
        try:
            self._bus.put(_ADDRESS, _COMMON, self._bus.get(_ADDRESS, _COMMON) | 0x01)
        except OSError as error:
            trace.note("switch off", error)

    def _refresh(self) -> None:
        bus = self._bus
        try:
            if not self._set_up:
                bus.configure(_ADDRESS, _SETTINGS)
                self._apply_rails()
                self._set_up = True
            self._status[0] = bus.get(_ADDRESS, _STATUS_1)
            self._status[1] = bus.get(_ADDRESS, _STATUS_2)
            # The clock's own cell lasts for months, so it is charged only from the cable.
            bus.put(_ADDRESS, _MODULES, _GAUGE_AND_CHARGER | _BACKUP_CHARGER * self.on_usb())
            self._percent = self._read_percent() if self._status[0] & 0x08 else None
        except OSError as error:
            trace.note("read the battery", error)

    def _read_percent(self) -> int:
        percent, cell_mv = min(self._bus.get(_ADDRESS, _PERCENT), 100), self.millivolts()
        if self.on_usb() or not cell_mv:  # charging raises the voltage; 0 is no reading yet
            return percent
        if cell_mv >= _NOT_EMPTY_MV:
            return max(percent, _EMPTY_PERCENT + 1 + (cell_mv - _NOT_EMPTY_MV) // _MV_PER_PERCENT)
        return min(percent, _EMPTY_PERCENT) if cell_mv <= _EMPTY_MV else percent

    def _apply_rails(self) -> None:
        for i in range(6):
            if self._rails >> i & 1:
                self._bus.put(_ADDRESS, _LDO_VOLTAGE + i, 0x1C)
        self._bus.put(_ADDRESS, _LDO_ENABLE, self._rails & 0xFF)
        self._bus.put(_ADDRESS, _DCDC_ENABLE, _DC1 | self._rails >> 8)
