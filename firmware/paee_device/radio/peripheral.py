"""The unit as a host sees it: advertising, one link at a time, and who is trusted on it."""

import os
from time import ticks_add, ticks_diff, ticks_ms

from paee_device.native import const
from paee_device.radio.services import Services
from paee_device.radio.session import Session

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from paee_device.device import Device
    from paee_device.interfaces import Ble
    from paee_device.radio.bonds import Bonds

_CENTRAL_CONNECT = const(1)
_CENTRAL_DISCONNECT = const(2)
_GATTS_WRITE = const(3)
_PERIPHERAL_DISCONNECT = const(8)
_MTU_EXCHANGED = const(21)
_ENCRYPTION_UPDATE = const(28)
_PASSKEY_ACTION = const(31)
_SHOW_PASSKEY = const(3)

_IDLE_MS = const(60_000)
# A host must not hold the only link, nor keep the radio on, without using it.
_UNPAIRED_MS = const(15_000)
_SILENT_MS = const(60_000)  # with no command, no data to send and no live stream
_ADVERTISE_EVERY_US = const(100_000)
_KEY_BYTES = const(16)
_MAX_EARLY = const(8)


class Peripheral:
    """Created when BLE starts, and dropped when it stops."""

    _early: "list[tuple[int, Any]]"  # events that came before their link was reported

    def __init__(self, ble: "Ble", device: "Device", bonds: "Bonds") -> None:
        self.services = Services(ble, device)
        self.link: int | None = None  # the connection's handle
        self.has_timed_out = False  # the last host was disconnected for its silence
        self._ble = ble
        self._device = device
        self._bonds = bonds
        self._is_advertising = False
        self._forget_link()

    @property
    def is_securing(self) -> bool:
        """Whether the stack may be asking for keys. The loop must then leave it alone.

        NimBLE holds its lock while it waits to call Python, so a call that needs the lock would
        block both until the watchdog fires.
        """
        return self.link is not None and not self._session

    def handle(self, event: int, data: "Any") -> None:
        if event == _CENTRAL_CONNECT:
            early = self._early
            self._forget_link()
            self.link = data[0]
            self.has_timed_out = False
            self._is_advertising = False
            self._deadline = ticks_add(ticks_ms(), _UNPAIRED_MS)
            for held in early:
                self.handle(*held)
        elif event == _CENTRAL_DISCONNECT:  # also for a connection that never came about
            self.close()
        elif event == _PERIPHERAL_DISCONNECT:  # a host may be given the strap's handle
            self._early.clear()
        elif self.link is None:  # ESP-IDF reports a host late, maybe after its MTU and its key
            self._early = self._early[1 - _MAX_EARLY :] + [(event, data)]
        elif event == _MTU_EXCHANGED and data[0] == self.link:
            self._mtu = data[1]
        elif event == _PASSKEY_ACTION and data[0] == self.link:
            self._show_passkey(data[1])
        elif event == _ENCRYPTION_UPDATE and data[0] == self.link:
            self._check_encryption(*data[1:])
        elif event == _GATTS_WRITE and data[0] == self.link and self._session:
            self._deadline = ticks_add(ticks_ms(), _SILENT_MS)
            if self._device.pairing.is_for_sync and self._device.pairing.is_open:
                self._device.pairing.close()
            if data[1] == self.services.command:
                self._session.handle_command(data[2])
            else:
                self.services.take_write(data[1], data[2])

    def poll(self, is_wanted: bool) -> int:
        """Serve the host, or advertise for one if `is_wanted`. Return the time to the next poll."""
        self.services.update(may_notify=not self.is_securing)
        if self.link is None:
            if is_wanted != self._is_advertising:
                interval_us = _ADVERTISE_EVERY_US if is_wanted else None
                self._ble.gap_advertise(interval_us, self.services.advertisement())
                self._is_advertising = is_wanted
                if is_wanted:
                    self._early.clear()
            return _IDLE_MS
        if self._session:
            if self._is_new_host and self._bonds.is_changed:
                self._bonds.commit()
            wait_ms = self._session.poll(self._mtu)
            self._device.status.host_follows = self._session.is_following
            if self._session.is_following:
                self._deadline = ticks_add(ticks_ms(), _SILENT_MS)
        else:
            wait_ms = _IDLE_MS
            if self._device.pairing.is_open:
                self._deadline = ticks_add(ticks_ms(), _UNPAIRED_MS)
        left_ms = ticks_diff(self._deadline, ticks_ms())
        if left_ms > 0:
            return min(wait_ms, left_ms)
        self.has_timed_out = bool(self._session)
        self._disconnect()
        return _UNPAIRED_MS

    def close(self) -> None:
        if self._bonds.is_changed:
            if self._session and self._is_new_host:
                self._bonds.commit()
            else:
                self._bonds.revert()
        self.link = None
        self._is_advertising = False
        self._forget_link()

    def _forget_link(self) -> None:
        self._early = []
        self._mtu = 23
        self._deadline = ticks_ms()
        self._end_session()

    def _end_session(self) -> None:
        self._session: Session | None = None
        self._is_new_host = False  # it has been shown a passkey
        self._device.status.host_connected = self._device.status.host_follows = False
        self._device.pairing.show_passkey(None)

    def _show_passkey(self, action: int) -> None:
        device = self._device
        self._end_session()
        if device.pairing.is_open and action == _SHOW_PASSKEY:
            self._is_new_host = True
            passkey = (int.from_bytes(os.urandom(4), "little") >> 2) % 1_000_000
            device.pairing.show_passkey(passkey)
            self._ble.gap_passkey(self.link, action, passkey)
        else:
            self._disconnect()

    def _check_encryption(
        self, encrypted: int, authenticated: int, _bonded: int, key_size: int
    ) -> None:
        """The flags of a characteristic do not cover notifications, so trust is decided here."""
        device = self._device
        is_late = self._is_new_host and not (device.pairing.is_open or self._session)
        if is_late or not (encrypted and authenticated and key_size == _KEY_BYTES):
            self._end_session()
            if encrypted:  # else a wrong passkey or a lost key, which the host has been told
                self._disconnect()
            return
        if self._is_new_host:
            device.pairing.close()
        self._session = self._session or Session(device, self._notify)
        self._deadline = ticks_add(ticks_ms(), _SILENT_MS)
        device.status.host_connected = True

    def _notify(self, data: bytes) -> None:
        self._ble.gatts_notify(self.link, self.services.stream, data)
        self._deadline = ticks_add(ticks_ms(), _SILENT_MS)

    def _disconnect(self) -> None:
        self._ble.gap_disconnect(self.link)
