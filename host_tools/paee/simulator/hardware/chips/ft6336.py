"""FocalTech FT6336U touch controller, after its data sheet and register map."""

from typing import ClassVar

from paee.simulator.hardware.chips.chip import ChipContext, I2cChip

_TD_STATUS = 0x02
_THRESHOLD, _AUTO_MONITOR, _MONITOR_DELAY_S = 0x80, 0x86, 0x87
_CHIP_ID, _INT_MODE, _POWER_MODE, _VENDOR = 0xA3, 0xA4, 0xA5, 0xA8
_MONITOR, _HIBERNATE = 1, 3
_ACTIVE_MA = 4.0  # monitor mode is part of the board's `panel_standby_ma`
_PULSE_US = 100


class Ft6336(I2cChip):
    RESET_VALUES: ClassVar = {
        _THRESHOLD: 0x16,
        _AUTO_MONITOR: 1,
        _MONITOR_DELAY_S: 30,
        _CHIP_ID: 0x64,
        _INT_MODE: 1,
        _VENDOR: 0x11,
    }
    WRITABLE = frozenset({_THRESHOLD, _AUTO_MONITOR, _MONITOR_DELAY_S, 0x88, 0x89, 0xA4, 0xA5})
    START_UP_US = 300_000

    def __init__(self, context: ChipContext, irq_pin: int) -> None:
        super().__init__(context)
        self._irq_pin = irq_pin
        self._point: tuple[int, int] | None = None
        self._touched_us = 0

    def restart(self) -> None:
        super().restart()
        self.finger(None)

    def finger(self, point: tuple[int, int] | None) -> None:
        self._point = point if self.answers() else None
        self._touched_us = self.now_us
        self.registers[_POWER_MODE] = 0
        gpio = self.context.gpio
        gpio.drive(self._irq_pin, int(self.powered and self._point is None))
        if self._point and self.registers[_INT_MODE]:
            self.context.time.after(_PULSE_US, lambda: gpio.drive(self._irq_pin, self.powered))
        self._update_mode()

    def read(self, register: int, size: int) -> bytes:
        if self._point:
            x, y = self._point
            report = b"\x01" + (0x8000 | x).to_bytes(2) + y.to_bytes(2)
        else:
            report = b"\x00\xff\xff\xff\xff"
        self.registers[_TD_STATUS : _TD_STATUS + 5] = report
        return super().read(register, size)

    def store(self, register: int, value: int) -> None:
        if register == _POWER_MODE and value == _HIBERNATE:
            self.refuse("only the reset pin ends hibernation, and it is not wired")
        self.registers[register] = value
        self._update_mode()

    def _update_mode(self) -> None:
        registers = self.registers
        if registers[_AUTO_MONITOR] and not self._point and registers[_POWER_MODE] != _MONITOR:
            due_us = self._touched_us + registers[_MONITOR_DELAY_S] * 1_000_000
            if self.now_us >= due_us:
                registers[_POWER_MODE] = _MONITOR
            else:
                self.context.time.at(due_us, self._update_mode)
        active = self.powered and registers[_POWER_MODE] != _MONITOR
        self.context.charge.draw("touch", _ACTIVE_MA * active)
