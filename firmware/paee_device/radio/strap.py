"""The unit as the central of a standard heart-rate strap."""

from time import ticks_add, ticks_diff, ticks_ms

from bluetooth import UUID

from paee_device import trace
from paee_device.native import const
from paee_device.records.activities import is_idle

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from paee_device.device import Device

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

_SEARCH_MS = const(3_000)  # straps advertise about once a second
_RECONNECT_MS = const(30_000)
_SEARCH_MOVING_MS = const(60_000)  # between searches
_SEARCH_IDLE_MS = const(300_000)
_READING_MS = const(1_000)  # a strap sends about one a second
_STALE_MS = const(5_000)  # a reading counts for this long
_GIVE_UP_MS = const(60_000)  # on a strap that gives none: it has been taken off
_NEAR_DBM = const(-70)  # a weaker one is likely to be on someone else


class Strap:
    def __init__(self, ble: "Any", device: "Device") -> None:
        self._ble = ble
        self._device = device
        self._state = _OFF
        self._address = b""  # of the last strap that was linked
        self._link = 0
        self._handles = [0, 0, 0]  # the first and last to search, then the descriptor
        self._bpm = 0
        self._is_reconnecting = self._has_given_up = False
        self._heard_at = self._search_until = ticks_ms()
        self._search_for(_SEARCH_MS)

    def wants_radio(self, is_cheap: bool) -> bool:
        """`is_cheap`: the radio is on anyway, or the wearer has pressed a key."""
        if not self._device.settings.strap:
            self._let_go()
            self._search_for(_SEARCH_MS)  # as soon as the setting is on again
            return False
        since_ms = ticks_diff(ticks_ms(), self._search_until)
        if since_ms >= 0:
            self._is_reconnecting = False
            is_unlikely = self._has_given_up or is_idle(self._device.recorder.activity)
            if is_cheap or since_ms >= (_SEARCH_IDLE_MS if is_unlikely else _SEARCH_MOVING_MS):
                self._has_given_up = False
                self._search_for(_SEARCH_MS)
            elif self._state <= _SCANNING:
                self._let_go()
                return False
        return True

    def poll(self) -> int:
        if self._state == _OFF:
            try:
                self._ble.gap_scan(0, 30_000, 30_000, True)
                self._state = _SCANNING
            except OSError as error:  # the last attempt to connect has not ended yet
                trace.note("look for a strap", error)
        if self._state != _LINKED:
            return _SEARCH_MS
        silent_ms = ticks_diff(ticks_ms(), self._heard_at)
        self._device.status.hr_bpm = self._bpm if silent_ms < _STALE_MS else 0
        if silent_ms >= _GIVE_UP_MS:
            self._let_go()
            self._search_for(0)
            self._has_given_up = True
        return _READING_MS

    def filters(self, event: int, data: "Any") -> bool:
        """On the stack's task: takes a reading, and is True for an advertisement of no use."""
        if event == _SCAN_RESULT:
            is_known = bytes(data[1]) == self._address
            is_near = data[3] >= _NEAR_DBM and not self._is_reconnecting
            if self._state == _SCANNING and (is_known or (is_near and _is_strap(data[4]))):
                self._state = _CONNECTING
                return False
            return True
        if event == _NOTIFY and self._state == _LINKED and data[0] == self._link:
            self._bpm = read_bpm(data[2])
            if self._bpm:
                self._heard_at = ticks_ms()
        return False

    def handle(self, event: int, data: "Any") -> None:
        try:
            if event == _SCAN_RESULT and self._state == _CONNECTING:
                self._ble.gap_scan(None)
                self._ble.gap_connect(data[0], data[1], _SEARCH_MS)
            elif event == _CONNECT:
                self._link, _, self._address = data
                self._state = _LINKED
                self._heard_at = ticks_ms()
                self._handles = [0, 0, 0]
                self._ble.gattc_discover_services(self._link, UUID(0x180D))
            elif event == _DISCONNECT and self._state >= _CONNECTING:  # also for a failed attempt
                self._is_reconnecting = self._device.status.strap_connected
                if self._is_reconnecting:
                    self._search_for(_RECONNECT_MS)
                self.close()
            elif _SERVICE_RESULT <= event <= _DESCRIPTOR_DONE and self._state == _LINKED:
                self._discover(event, data)
        except OSError as error:  # the strap has gone, which must not cost a host its link
            trace.note("talk to the strap", error)
            self._let_go()

    def close(self) -> None:
        self._state = _OFF
        self._device.status.hr_bpm = self._bpm = 0
        self._device.status.strap_connected = False

    def _discover(self, event: int, data: "Any") -> None:
        """Narrow the range of handles down to the switch for the measurement's notifications."""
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
            self._device.status.strap_connected = True
        else:
            self._let_go()

    def _let_go(self) -> None:
        state = self._state
        if state == _OFF:
            return
        self.close()
        try:
            if state == _LINKED:
                self._ble.gap_disconnect(self._link)
            else:
                self._ble.gap_scan(None)
                self._ble.gap_connect(None)
        except OSError as error:
            trace.note("disconnect the strap", error)

    def _search_for(self, duration_ms: int) -> None:
        self._search_until = ticks_add(ticks_ms(), duration_ms)


def read_bpm(measurement: "bytes | memoryview") -> int:
    """Of a Heart Rate Measurement. 0 if it has no skin contact, is cut short, or cannot be true."""
    if len(measurement) < 2 or len(measurement) < 2 + (measurement[0] & 1):
        return 0
    flags = measurement[0]
    bpm = measurement[1] | (measurement[2] << 8 if flags & 1 else 0)
    return bpm if flags & 6 != 4 and 25 <= bpm <= 240 else 0


def _is_strap(advertisement: memoryview) -> bool:
    """Whether 0x180D is in a list of 16-bit services."""
    at = 0
    while at + 1 < len(advertisement):
        end = min(at + 1 + advertisement[at], len(advertisement))
        if advertisement[at + 1] in (2, 3):
            for low in range(at + 2, end - 1, 2):
                if advertisement[low] == 0x0D and advertisement[low + 1] == 0x18:
                    return True
        at = end
    return False
