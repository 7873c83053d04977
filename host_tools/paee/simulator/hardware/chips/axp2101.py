"""X-Powers AXP2101, after its data sheet V1.4: rails, charger, gauge and the power key."""

from collections.abc import Callable
from typing import ClassVar

from paee.simulator.hardware.chips.battery import Battery
from paee.simulator.hardware.chips.chip import ChipContext, I2cChip

_STATUS_1, _STATUS_2, _CHIP_ID = 0x00, 0x01, 0x03
_COMMON, _MODULES, _KEY_TIMES, _ADC_ENABLE = 0x10, 0x18, 0x27, 0x30
_VBAT_H, _VBAT_L = 0x34, 0x35
_IRQ_ENABLE, _IRQ_STATUS = 0x40, 0x48
_TS_CONTROL, _CHARGE_CURRENT, _CHARGE_VOLTAGE = 0x50, 0x62, 0x64
_DCDC_ENABLE, _LDO_ENABLE, _LDO_VOLTAGE = 0x80, 0x90, 0x92
_PERCENT = 0xA4

_USB_IN, _USB_OUT, _SHORT_PRESS, _LONG_PRESS, _KEY_DOWN, _KEY_UP = 0x80, 0x40, 8, 4, 2, 1
_LDOS = ("ALDO1", "ALDO2", "ALDO3", "ALDO4", "BLDO1", "BLDO2")
_CODE_3V3 = 0x1C
# The enable bit, the voltage register, and the code that LilyGO's receivers need: 3.3 and 0.85 V.
_CONVERTERS = {"DC3": (0x04, 0x84, 0x69), "DC4": (0x08, 0x85, 0x23)}


class Axp2101(I2cChip):
    # The rails' defaults are fused at the factory and unpublished. The model takes the worst case:
    # what the firmware needs is off and at 1.8 V, and what it does not need is on.
    RESET_VALUES: ClassVar = {
        _CHIP_ID: 0x4A,
        _COMMON: 0x30,
        _MODULES: 0x0A,
        _KEY_TIMES: 0x14,
        _ADC_ENABLE: 0x03,
        _IRQ_ENABLE: 0xFF,
        _IRQ_ENABLE + 1: 0xFC,
        _IRQ_ENABLE + 2: 0x5F,
        _TS_CONTROL: 0x0A,
        _CHARGE_CURRENT: 0x09,
        0x63: 0x15,
        _CHARGE_VOLTAGE: 0x03,
        _DCDC_ENABLE: 0x01,
        0x84: 0x00,
        0x85: 0x00,
        _LDO_ENABLE: 0x29,
        **dict.fromkeys(range(_LDO_VOLTAGE, _LDO_VOLTAGE + 6), 0x0D),
    }
    WRITABLE = frozenset(RESET_VALUES) - {_CHIP_ID} | {0x48, 0x49, 0x4A, 0x61, 0x6A}

    def __init__(
        self,
        context: ChipContext,
        battery: Battery,
        irq_pin: int,
        on_rails: Callable[[], None],
        power_off: Callable[[], None],
    ) -> None:
        super().__init__(context)
        self.gauge_error_percent = 0  # new watches differ by tens (TTGO_TWatch_Library issue 256)
        self._battery = battery
        self._irq_pin = irq_pin
        self._on_rails = on_rails
        self._power_off = power_off
        self._pressed_us: int | None = None

    def rail_is_up(self, rail: str) -> bool:
        if rail in _CONVERTERS:
            bit, register, code = _CONVERTERS[rail]
            is_on = self.powered and self.registers[_DCDC_ENABLE] & bit
            return bool(is_on) and self.registers[register] == code
        index = _LDOS.index(rail)
        enabled = self.powered and self.registers[_LDO_ENABLE] >> index & 1
        return bool(enabled) and self.registers[_LDO_VOLTAGE + index] == _CODE_3V3

    @property
    def forced_off_us(self) -> int:
        """How long the key must be held to cut the power."""
        return (4 + 2 * (self.registers[_KEY_TIMES] >> 2 & 3)) * 1_000_000

    @property
    def charges_backup_cell(self) -> bool:
        return self.powered and bool(self.registers[_MODULES] & 0x04)

    @property
    def charging(self) -> bool:
        """No thermistor is fitted, so the charger stalls until it is told to ignore the pin."""
        allowed = self.registers[_TS_CONTROL] & 0x10 and self.registers[_MODULES] & 0x02
        return bool(allowed) and self._battery.plugged and self._battery.percent < 100

    def restart(self) -> None:
        super().restart()
        self._update_irq()

    def key(self, down: bool) -> None:
        pressed_us, self._pressed_us = self._pressed_us, self.now_us if down else None
        long_us = 1_000_000 + 500_000 * (self.registers[_KEY_TIMES] >> 4 & 3)
        if down:
            self._raise(_KEY_DOWN)
            since_us = self.now_us
            self.context.time.after(
                long_us, lambda: self._raise(_LONG_PRESS * (self._pressed_us == since_us))
            )
        elif pressed_us is not None:
            self._raise(_KEY_UP | _SHORT_PRESS * (self.now_us - pressed_us < long_us))

    def cable_changed(self) -> None:
        self._raise(_USB_IN if self._battery.plugged else _USB_OUT)

    def load(self, register: int) -> int:
        battery = self._battery
        if register == _STATUS_1:
            return 0x08 | 0x20 * battery.plugged
        if register == _STATUS_2:
            return 0x22 if self.charging else 0x04 if battery.plugged else 0x45
        if register in (_VBAT_H, _VBAT_L) and self.registers[_ADC_ENABLE] & 0x01:
            return battery.millivolts.to_bytes(2)[register - _VBAT_H]
        if register == _PERCENT and self.registers[_MODULES] & 0x08:
            return min(max(round(battery.percent + self.gauge_error_percent), 0), 100)
        return self.registers[register]

    def store(self, register: int, value: int) -> None:
        if register == _DCDC_ENABLE and not value & 0x01:
            self.refuse("DC1 feeds the processor")
        if register == _CHARGE_VOLTAGE and value & 0x07 not in (1, 2, 3):
            self.refuse("the cell is not known to take more than 4.2 V")
        if _LDO_VOLTAGE <= register < _LDO_VOLTAGE + len(_LDOS) and value > _CODE_3V3:
            self.refuse("a rail is set above 3.3 V")
        if any(register == at and value > code for _, at, code in _CONVERTERS.values()):
            self.refuse("a GPS rail is set above what the receiver takes")
        if _IRQ_STATUS <= register < _IRQ_STATUS + 3:
            value = self.registers[register] & ~value
        self.registers[register] = value
        self._update_irq()
        self._on_rails()
        if register == _COMMON and value & 0x01:
            self._power_off()

    def _raise(self, flags: int) -> None:
        self.registers[_IRQ_STATUS + 1] |= flags & self.registers[_IRQ_ENABLE + 1]
        self._update_irq()

    def _update_irq(self) -> None:
        registers = self.registers
        pending = any(registers[_IRQ_STATUS + i] & registers[_IRQ_ENABLE + i] for i in range(3))
        self.context.gpio.drive(self._irq_pin, int(not pending))
