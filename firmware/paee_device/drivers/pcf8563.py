"""NXP PCF8563 and BM8563 clocks. They hold UTC; times are seconds since 2025."""

from micropython import const

from paee_device.records.calendar import date, days_before

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.drivers.bus import Bus

_ADDRESS = const(0x51)
_CONTROL = const(0x00)
_SECONDS = const(0x02)
_VOLTAGE_LOW = const(0x80)
_MASKS = const(b"\x7f\x7f\x3f\x3f\x07\x1f\xff")
_LIMITS = const(b"\x3b\x3b\x17\x1f\x06\x0c\x63")
_RUN = const(b"\x00\x00\x01\x00\x0d\x00")  # counting; no interrupts; no clock output
_FIRST_YEAR = const(25)
_LAST_YEAR = const(58)  # after it, the seconds are no longer small integers
_DAY_S = const(86_400)


class Pcf8563:
    def __init__(self, bus: "Bus") -> None:
        self._bus = bus
        self._fields = bytearray(7)

    def read(self) -> "int | None":
        """Return the time, or None if the chip has lost it. Raise OSError if it is silent."""
        fields = self._fields
        self._bus.read(_ADDRESS, _SECONDS, fields)
        if fields[0] & _VOLTAGE_LOW:
            return None
        for i in range(7):
            bcd = fields[i] & _MASKS[i]
            fields[i] = bcd - 6 * (bcd >> 4)
            if fields[i] > _LIMITS[i]:
                return None
        second, minute, hour, day, _, month, year = fields
        if not (day and month and _FIRST_YEAR <= year <= _LAST_YEAR):
            return None
        days = days_before(2000 + year, month) + day - 1
        return days * _DAY_S + hour * 3600 + minute * 60 + second

    def write(self, utc_s: int) -> None:
        days, seconds = divmod(utc_s, _DAY_S)
        year, month, day = date(days)
        weekday = (days + 3) % 7
        fields = (
            seconds % 60,
            seconds // 60 % 60,
            seconds // 3600,
            day,
            weekday,
            month,
            year % 100,
        )
        # Stopping it clears the fraction of a second that it has counted.
        self._bus.put(_ADDRESS, _CONTROL, 0x20)
        self._bus.write(_ADDRESS, _SECONDS, bytes(field + 6 * (field // 10) for field in fields))
        self._bus.configure(_ADDRESS, _RUN)
