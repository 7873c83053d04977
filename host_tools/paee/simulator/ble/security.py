"""Pairing and bonds on the unit's side. The firmware stores the keys, as with NimBLE."""

import asyncio
import errno
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from bumble.device import Connection, Device
from bumble.keys import KeyStore, PairingKeys
from bumble.pairing import PairingConfig, PairingDelegate

from paee.simulator.ble.events import Event, Events, address_fields
from paee.simulator.hardware.faults import Violation

_SECRET_TYPES = (1, 2)  # our keys and the peer's
_SECRET_BYTES = 88
_KEY_BYTES = 16
_SHOW_PASSKEY = 3
_PAIRING_TIMEOUT_US = 30_000_000  # of the Security Manager protocol (NimBLE, ble_sm.c)
# The order of MicroPython's `io`, which is the standard's.
_IO = tuple(PairingDelegate.IoCapability(number) for number in range(5))

DropAfter = Callable[[Connection, int, Callable[[], bool]], None]


@dataclass
class Protection:
    """The security of one link. Bumble's own flag counts Just Works as authenticated."""

    encrypted: bool = False
    authenticated: bool = False
    is_pairing: bool = False
    key_is_authenticated: bool = False


class Security(KeyStore):
    def __init__(self, device: Device, events: Events, drop_after: DropAfter) -> None:
        self.settings: dict[str, int] = {}
        self.passkey: int | None = None  # the last that the firmware gave the stack
        self.links: dict[int, Protection] = {}
        self._device, self._events, self._drop_after = device, events, drop_after
        self._passkeys: dict[int, asyncio.Future[int]] = {}
        device.keystore = self
        device.pairing_config_factory = self._configure

    def watch(self, link: Connection) -> None:
        protection = self.links[link.handle] = Protection()

        def report(encrypted: bool, authenticated: bool) -> None:
            protection.encrypted, protection.authenticated = encrypted, authenticated
            protection.is_pairing = False
            self.passkey = None
            state = (encrypted, authenticated, encrypted, _KEY_BYTES * encrypted)
            self._events.post(Event.ENCRYPTION_UPDATE, link.handle, *map(int, state))

        def on_encryption() -> None:
            if not protection.is_pairing:
                report(bool(link.encryption), protection.key_is_authenticated)

        link.on("pairing_start", lambda: setattr(protection, "is_pairing", True))
        link.on("pairing", lambda keys: report(True, _long_term_key(keys).authenticated))
        link.on("pairing_failure", lambda _: report(False, False))
        link.on("connection_encryption_change", on_encryption)
        link.on("disconnection", lambda _: self._forget(link.handle))

    def gap_passkey(self, handle: int, action: int, passkey: int) -> None:
        if action != _SHOW_PASSKEY or not 0 <= passkey <= 999_999:
            raise Violation(f"{passkey} does not answer passkey action {_SHOW_PASSKEY}")
        if handle not in self._passkeys:
            raise OSError(errno.ENOTCONN)
        self.passkey = passkey
        self._passkeys.pop(handle).set_result(passkey)

    async def ask_passkey(self, link: Connection) -> int:
        answer = self._passkeys[link.handle] = asyncio.get_running_loop().create_future()
        self._events.post(Event.PASSKEY_ACTION, link.handle, _SHOW_PASSKEY, 0)
        protection = self.links[link.handle]
        self._drop_after(link, _PAIRING_TIMEOUT_US, lambda: protection.is_pairing)
        return await answer

    def delete_bond(self, link: Connection) -> None:
        for kind in _SECRET_TYPES:
            self._events.post(Event.SET_SECRET, kind, _key(link), None)

    async def get(self, name: str) -> PairingKeys | None:
        link = self._link_to(name)
        found = link and await self._events.ask(Event.GET_SECRET, _SECRET_TYPES[0], 0, _key(link))
        if not link or not found or len(found) != 2 * _SECRET_BYTES:
            return None
        secret = bytes.fromhex(found)
        self.links.get(link.handle, Protection()).key_is_authenticated = bool(secret[_KEY_BYTES])
        return PairingKeys(ltk=PairingKeys.Key(secret[:_KEY_BYTES]))

    async def update(self, name: str, keys: PairingKeys) -> None:
        link, key = self._link_to(name), _long_term_key(keys)
        secret = (key.value + bytes([key.authenticated])).ljust(_SECRET_BYTES, b"\0")
        if link and self.settings.get("bond"):
            for kind in _SECRET_TYPES:
                self._events.post(Event.SET_SECRET, kind, _key(link), secret)

    def _forget(self, handle: int) -> None:
        self.links.pop(handle, None)
        self._passkeys.pop(handle, None)
        self.passkey = None

    def _link_to(self, name: str) -> Connection | None:
        links = self._device.connections.values()
        return next((link for link in links if str(link.peer_address) == name), None)

    def _configure(self, link: Connection) -> PairingConfig:
        sc, mitm, bond = (bool(self.settings.get(name)) for name in ("le_secure", "mitm", "bond"))
        return PairingConfig(sc, mitm, bond, _Display(self, link, _IO[self.settings.get("io", 3)]))


class _Display(PairingDelegate):
    def __init__(self, security: Security, link: Connection, io: Any) -> None:
        keys = PairingDelegate.KeyDistribution.DISTRIBUTE_ENCRYPTION_KEY
        super().__init__(io, keys, keys)
        self._security, self._link = security, link

    async def accept(self) -> bool:
        """NimBLE takes every request, and first deletes the bond that it has with that address."""
        self._security.delete_bond(self._link)
        return True

    async def generate_passkey(self) -> int:
        return await self._security.ask_passkey(self._link)


def _key(link: Connection) -> bytes:
    kind, address = address_fields(link.peer_address)
    return bytes([kind]) + address


def _long_term_key(keys: PairingKeys) -> PairingKeys.Key:
    key = keys.ltk or keys.ltk_central
    assert key
    return key
