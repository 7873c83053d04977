"""NXP PCF8563 and its twin the BM8563, after NXP's data sheet, revision 11."""

from datetime import UTC, datetime, timedelta
from typing import ClassVar

from paee.simulator.hardware.chips.chip import ChipContext, I2cChip

_CONTROL_1, _SECONDS, _YEARS, _CLKOUT = 0x00, 0x02, 0x08, 0x0D
_STOP = 0x20
_VOLTAGE_LOW = 0x80
_USED_BITS = (0x7F, 0x7F, 0x3F, 0x3F, 0x07, 0x1F, 0xFF)
_UNDEFINED_BITS = (0x00, 0x80, 0xC0, 0xC0, 0xF8, 0x60, 0x00)  # read as ones, to catch a lax mask
_BLANK_TIME = datetime(2047, 3, 9, 21, 17, 5, tzinfo=UTC)  # undefined, and so plausible


class Pcf8563(I2cChip):
    """It has a supply of its own, so it keeps time through a power cut. It starts blank."""

    RESET_VALUES: ClassVar = {_CONTROL_1: 0x08, _CLKOUT: 0x80}
    WRITABLE = range(0x10)

    def __init__(self, context: ChipContext) -> None:
        super().__init__(context)
        self.supply(True)

    @property
    def time(self) -> datetime:
        if self.registers[_CONTROL_1] & _STOP:
            return self._set_to
        return self._set_to + timedelta(microseconds=self.now_us - self._set_us)

    def set(self, time: datetime) -> None:
        self._set_to, self._set_us = time.astimezone(UTC), self.now_us
        self.voltage_low = False

    def restart(self) -> None:
        """Lose the time, as with a flat battery."""
        super().restart()
        self.set(_BLANK_TIME)
        self.voltage_low = True

    def read(self, register: int, size: int) -> bytes:
        self._check_whole(register, size)
        time = self.time
        fields = (time.second, time.minute, time.hour, time.day, time.isoweekday() % 7)
        for i, value in enumerate((*fields, time.month, time.year % 100)):
            self.registers[_SECONDS + i] = int(str(value), 16) | _UNDEFINED_BITS[i]
        self.registers[_SECONDS] |= _VOLTAGE_LOW * self.voltage_low
        return super().read(register, size)

    def write(self, register: int, data: bytes) -> None:
        sets_time = self._check_whole(register, len(data))
        self._set_to, self._set_us = self.time, self.now_us
        super().write(register, data)
        if sets_time:
            self._take_time()
        if self.registers[_CONTROL_1] & _STOP:
            # The prescaler is held, and the first second after its release is half as long.
            self._set_to = self._set_to.replace(microsecond=492_000)

    def _take_time(self) -> None:
        fields = self.registers[_SECONDS : _YEARS + 1]
        try:
            second, minute, hour, day, _, month, year = (
                int(f"{value & used:x}") for value, used in zip(fields, _USED_BITS, strict=True)
            )
            # A write leaves the prescaler running.
            fraction_us = self._set_to.microsecond
            self.set(datetime(2000 + year, month, day, hour, minute, second, fraction_us, UTC))
        except ValueError:
            self.refuse(f"{fields.hex(' ')} is no time")
        self.voltage_low = bool(fields[0] & _VOLTAGE_LOW)

    def _check_whole(self, register: int, size: int) -> bool:
        touches = register <= _YEARS and register + size > _SECONDS
        if touches and (register > _SECONDS or register + size <= _YEARS):
            self.refuse("the time can roll over between transfers: move all of it in one")
        return touches
