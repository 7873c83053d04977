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
_STRANGER_MS = const(15_000)  # a stranger must not hold the only link, nor keep the radio on
_ADVERTISE_EVERY_US = const(100_000)
_KEY_BYTES = const(16)
_MAX_EARLY = const(8)


class Peripheral:
    """Created when BLE starts, and dropped when it stops."""

    _early: "list[tuple[int, Any]]"  # events that came before their link was reported

    def __init__(self, ble: "Any", device: "Device", bonds: "Bonds") -> None:
        self.services = Services(ble, device)
        self.link: int | None = None  # the connection's handle
        self._ble = ble
        self._device = device
        self._bonds = bonds
        self._is_advertising = False
        self._forget_link()

    def handle(self, event: int, data: "Any") -> None:
        if event == _CENTRAL_CONNECT:
            early = self._early
            self._forget_link()
            self.link = data[0]
            self._is_advertising = False
            self._stranger_until = ticks_add(ticks_ms(), _STRANGER_MS)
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
            if data[1] == self.services.command:
                self._session.handle_command(data[2])
            else:
                self.services.take_write(data[1], data[2])

    def poll(self, is_wanted: bool) -> int:
        """`is_wanted`: whether to be there for a host that is not yet connected."""
        self.services.update()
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
            return self._session.poll(self._mtu)
        if self._device.pairing.is_open:
            self._stranger_until = ticks_add(ticks_ms(), _STRANGER_MS)
        wait_ms = ticks_diff(self._stranger_until, ticks_ms())
        if wait_ms <= 0:
            self._hang_up()
        return wait_ms if wait_ms > 0 else _STRANGER_MS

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
        self._stranger_until = ticks_ms()
        self._distrust()

    def _distrust(self) -> None:
        self._session: Session | None = None
        self._is_new_host = False  # it has been shown a passkey
        self._device.status.host_connected = False
        self._device.pairing.show_passkey(None)

    def _show_passkey(self, action: int) -> None:
        device = self._device
        self._distrust()
        if device.pairing.is_open and action == _SHOW_PASSKEY:
            self._is_new_host = True
            passkey = (int.from_bytes(os.urandom(4), "little") >> 2) % 1_000_000
            device.pairing.show_passkey(passkey)
            self._ble.gap_passkey(self.link, action, passkey)
        else:
            self._hang_up()

    def _check_encryption(
        self, encrypted: int, authenticated: int, _bonded: int, key_size: int
    ) -> None:
        """The flags of a characteristic do not cover notifications, so trust is decided here."""
        device = self._device
        is_late = self._is_new_host and not (device.pairing.is_open or self._session)
        if is_late or not (encrypted and authenticated and key_size == _KEY_BYTES):
            self._distrust()
            if encrypted:  # else a wrong passkey or a lost key, which the host has been told
                self._hang_up()
            return
        if self._is_new_host:
            device.pairing.close()
        self._session = self._session or Session(device, self._notify)
        device.status.host_connected = True

    def _notify(self, data: bytes) -> None:
        self._ble.gatts_notify(self.link, self.services.stream, data)

    def _hang_up(self) -> None:
        self._ble.gap_disconnect(self.link)
