"""The GATT table and the advertisement, with the values of the standard services."""

import struct
from time import ticks_diff, ticks_ms

from bluetooth import UUID

from paee_device import VERSION, trace
from paee_device.native import const
from paee_device.records import calendar, messages

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.device import Device
    from paee_device.interfaces import Ble

_READ = const(0x0002)
_NOTIFY = const(0x0010)
_PRIVATE_READ = const(0x0602)  # encrypted and authenticated
_PRIVATE_WRITE = const(0x3008)

_TIME_LAYOUT = const("<H8B")
_ZONE_LAYOUT = const("<bB")  # quarters of an hour: from UTC, and of daylight saving


class Services:
    def __init__(self, ble: "Ble", device: "Device") -> None:
        self._ble = ble
        self._device = device
        self._name = b"paee" + device.calibration.serial.encode()[-4:]
        self._shown = (-1, -1, -1, -1)
        self._local_time = (0, 0, ticks_ms())  # seconds, ms and the ticks at that moment
        self._offset_min = device.clock.utc_offset_min  # kept here until the clock is set
        own = [UUID(messages.UUID % number) for number in range(4)]
        self._uuid = bytes(own[messages.SERVICE])  # type: ignore[call-overload]
        private = _PRIVATE_READ | _PRIVATE_WRITE
        handles = ble.gatts_register_services(
            (
                (own[0], ((own[1], _READ), (own[2], _PRIVATE_WRITE), (own[3], _NOTIFY))),
                (UUID(0x180F), ((UUID(0x2A19), _READ | _NOTIFY),)),
                (UUID(0x1805), ((UUID(0x2A2B), private | _NOTIFY), (UUID(0x2A0F), private))),
                (UUID(0x180A), [(UUID(number), _READ) for number in (0x2A24, 0x2A25, 0x2A26)]),
            )
        )
        self._access, self.command, self.stream = handles[0]
        (self._battery,) = handles[1]
        self._time, self._zone = handles[2]
        for handle, text in zip(handles[3], ("paee", device.calibration.serial, VERSION)):
            ble.gatts_write(handle, text.encode())
        # One byte over, so that a longer write is seen to be too long and is not cut to fit.
        ble.gatts_set_buffer(self.command, messages.MAX_COMMAND_SIZE + 1)
        ble.config(gap_name=self._name)

    def advertisement(self) -> bytes:
        name = bytes((len(self._name) + 1, 0x09)) + self._name
        return b"\x02\x01\x06\x11\x07" + self._uuid + name

    def update(self, may_notify: bool) -> None:
        device, ble, clock = self._device, self._ble, self._device.clock
        utc_s, ms = clock.now()
        offset_min = clock.utc_offset_min
        self._local_time = (utc_s + offset_min * 60 if clock.is_set else -1, ms, ticks_ms())
        before = self._shown
        self._shown = (
            device.status.battery_percent,
            device.pairing.is_open,
            offset_min,
            clock.is_set,
        )
        if self._shown == before:
            return
        ble.gatts_write(self._access, bytes((messages.PROTOCOL, device.pairing.is_open)))
        ble.gatts_write(
            self._battery,
            bytes((device.status.battery_percent,)),
            may_notify and device.status.battery_percent != before[0],
        )
        if self._shown[2:] != before[2:]:
            ble.gatts_write(self._time, self._current_time(), device.status.host_connected)

    def before_read(self) -> None:
        """Refresh the time. This runs on the stack's task, which must not use the unit's clock."""
        self._ble.gatts_write(self._time, self._current_time())
        self._ble.gatts_write(self._zone, struct.pack(_ZONE_LAYOUT, self._shown[2] // 15, 0))

    def take_write(self, handle: int, value: bytes) -> None:
        """Take a write to the Current Time service. An invalid one is ignored."""
        clock = self._device.clock
        try:
            if handle == self._time and len(value) == 10:
                offset_min = clock.utc_offset_min if clock.is_set else self._offset_min
                utc_s = _seconds(value) - offset_min * 60
                self._device.set_time(utc_s, value[8] * 1000 >> 8, offset_min)
            elif handle == self._zone and len(value) == 2 and value[1] in (0, 2, 4, 8):
                offset_min = sum(struct.unpack(_ZONE_LAYOUT, value)) * 15
                if clock.is_set:
                    self._device.set_time(*clock.now(), offset_min)
                elif -720 <= offset_min <= 840:
                    self._offset_min = offset_min
        except ValueError as error:
            trace.note("take the time from a host", error)

    def _current_time(self) -> bytes:
        local_s, ms, ticks = self._local_time
        if local_s < 0:
            return bytes(10)
        ms += ticks_diff(ticks_ms(), ticks)
        days, seconds = divmod(local_s + ms // 1000, 86_400)
        of_day = (seconds // 3600, seconds // 60 % 60, seconds % 60)
        rest = ((days + 2) % 7 + 1, ms % 1000 * 256 // 1000, 0)
        return struct.pack(_TIME_LAYOUT, *(calendar.date(days) + of_day + rest))


def _seconds(current_time: bytes) -> int:
    year, month, day, hour, minute, second = struct.unpack(_TIME_LAYOUT, current_time)[:6]
    days = calendar.days_before(year, month) + day - 1
    if calendar.date(days) != (year, month, day) or hour > 23 or minute > 59 or second > 59:
        raise ValueError("no such time")
    return days * 86_400 + hour * 3600 + minute * 60 + second
