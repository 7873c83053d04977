"""The unit as the central of a standard heart-rate strap."""

from bluetooth import UUID

from paee_device import trace
from paee_device.native import const
from paee_device.radio.strap_schedule import StrapSchedule

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from paee_device.device import Device
    from paee_device.interfaces import Ble

_SCAN_RESULT = const(5)
_CONNECT = const(7)
_DISCONNECT = const(8)
_SERVICE_RESULT = const(9)
_SERVICE_DONE = const(10)
_CHARACTERISTIC_RESULT = const(11)
_CHARACTERISTIC_DONE = const(12)
_DESCRIPTOR_RESULT = const(13)
_DESCRIPTOR_DONE = const(14)
_NOTIFY = const(18)

_OFF = const(0)
_SCANNING = const(1)
_CONNECTING = const(2)
_LINKED = const(3)

_CONNECT_MS = const(3_000)
_NEAR_DBM = const(-70)  # a weaker one is likely to be on someone else


class Strap:
    def __init__(self, ble: "Ble", device: "Device") -> None:
        self._ble = ble
        self._schedule = StrapSchedule(device)
        self._state = _OFF
        self._address = b""  # of the last strap that was linked
        self._link = 0
        self._handles = [0, 0, 0]  # the first and last to search, then the descriptor
        self._bpm: int | None = None  # a measurement that the schedule has not seen yet
        self._events: list[tuple[int, Any]] = []

    @property
    def wants_radio(self) -> bool:
        return self._schedule.is_on

    def update(self) -> int:
        """Update the schedule, and return the time until the next update."""
        bpm, self._bpm = self._bpm, None
        return self._schedule.update(self._state >= _CONNECTING, bpm)

    def queue(self, event: int, data: "Any") -> None:
        if _SCAN_RESULT <= event <= _DESCRIPTOR_DONE:
            self._events.append((event, data))

    def poll(self) -> None:
        """Make the link follow the schedule. Only this method calls the stack."""
        try:
            while self._events:
                self._handle(*self._events.pop(0))
            if not self.wants_radio:
                self._disconnect()
            elif self._state == _OFF:
                self._ble.gap_scan(0, 30_000, 30_000, True)
                self._state = _SCANNING
        except OSError as error:  # the strap has gone, which must not cost a host its link
            trace.note("talk to the strap", error)
            self._disconnect()

    def filters(self, event: int, data: "Any") -> bool:
        """Take a measurement, and return True for an advertisement that is of no use.

        This runs on the stack's task.
        """
        if event == _SCAN_RESULT:
            is_known = bytes(data[1]) == self._address
            is_near = data[3] >= _NEAR_DBM and not self._schedule.is_reconnecting
            if self._state == _SCANNING and (is_known or (is_near and _is_strap(data[4]))):
                self._state = _CONNECTING
                return False
            return True
        if event == _NOTIFY and self._state == _LINKED and data[0] == self._link:
            self._bpm = read_bpm(data[2])
        return False

    def close(self) -> None:
        """Forget the link: the radio is off."""
        self._state = _OFF
        self._events.clear()

    def _handle(self, event: int, data: "Any") -> None:
        if event == _SCAN_RESULT and self._state == _CONNECTING:
            self._ble.gap_scan(None)
            self._ble.gap_connect(data[0], data[1], _CONNECT_MS)
        elif event == _CONNECT:
            self._link, _, self._address = data
            self._state = _LINKED
            self._handles = [0, 0, 0]
            self._ble.gattc_discover_services(self._link, UUID(0x180D))
        elif event == _DISCONNECT and self._state >= _CONNECTING:  # also for a failed attempt
            self._state = _OFF
        elif event >= _SERVICE_RESULT and self._state == _LINKED:
            self._discover(event, data)

    def _discover(self, event: int, data: "Any") -> None:
        """Narrow the range of handles down to the descriptor that enables notifications."""
        ble, handles = self._ble, self._handles
        if event == _SERVICE_RESULT:
            handles[:2] = data[1:3]
        elif event == _CHARACTERISTIC_RESULT:
            handles[0] = data[2]
        elif event == _DESCRIPTOR_RESULT:
            if data[2] == b"\x02\x29" and not handles[2]:
                handles[2] = data[1]
        elif event == _SERVICE_DONE and handles[0]:
            ble.gattc_discover_characteristics(self._link, handles[0], handles[1], UUID(0x2A37))
            handles[0] = 0
        elif event == _CHARACTERISTIC_DONE and handles[0]:
            ble.gattc_discover_descriptors(self._link, handles[0], handles[1])
        elif event == _DESCRIPTOR_DONE and handles[2]:
            ble.gattc_write(self._link, handles[2], b"\x01\x00", 1)
        else:
            self._disconnect()

    def _disconnect(self) -> None:
        state, self._state = self._state, _OFF
        try:
            if state == _LINKED:
                self._ble.gap_disconnect(self._link)
            elif state == _SCANNING:
                self._ble.gap_scan(None)
            elif state == _CONNECTING:
                self._ble.gap_scan(None)
                self._ble.gap_connect(None)
        except OSError as error:
            trace.note("disconnect the strap", error)


def read_bpm(measurement: "bytes | memoryview") -> int:
    """Read a Heart Rate Measurement. No skin contact, too few bytes or a wild value give 0."""
    if len(measurement) < 2 or len(measurement) < 2 + (measurement[0] & 1):
        return 0
    flags = measurement[0]
    bpm = measurement[1] | (measurement[2] << 8 if flags & 1 else 0)
    return bpm if flags & 6 != 4 and 25 <= bpm <= 240 else 0


def _is_strap(advertisement: memoryview) -> bool:
    """Return whether 0x180D is in a list of 16-bit services."""
    at = 0
    while at + 1 < len(advertisement):
        end = min(at + 1 + advertisement[at], len(advertisement))
        if advertisement[at + 1] in (2, 3):
            for low in range(at + 2, end - 1, 2):
                if advertisement[low] == 0x0D and advertisement[low + 1] == 0x18:
                    return True
        at = end
    return False
