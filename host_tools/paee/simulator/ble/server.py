"""The unit's GATT server: `gatts_*`, with the limits of the real stack."""

import errno
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from bumble import att, gatt
from bumble.core import UUID
from bumble.device import Connection, Device
from bumble.gatt_server import Server

from paee.simulator.ble.events import Event, Events
from paee.simulator.ble.medium import Medium
from paee.simulator.ble.security import Protection, Security
from paee.simulator.hardware.faults import Violation

_BUFFERS = 12  # notifications that the stack can hold
_INTERVAL_US = 30_000  # between connection events
_PER_INTERVAL = 4  # notifications that a typical central takes in one
_DEFAULT_SIZE = 20

# The flag that allows an access, and those that ask for encryption and for authentication.
_READ = (0x0002, 0x0200, 0x0400)
_WRITE = (0x000C, 0x1000, 0x2000)
_NOTIFY = 0x0010


@dataclass
class _Value:
    flags: int
    data: bytes = b""
    size: int = _DEFAULT_SIZE


class GattServer:
    def __init__(self, medium: Medium, device: Device, events: Events, security: Security) -> None:
        self.is_starved: Callable[[], bool] = lambda: False  # a fault: no buffer to be had
        self._medium, self._device, self._events, self._security = medium, device, events, security
        self._values: dict[int, _Value] = {}
        self._waiting: deque[tuple[Connection, bytes]] = deque()
        self._is_due = False

    def clear(self) -> None:
        server = self._device.gatt_server = Server(self._device)
        server.max_mtu = att.ATT_DEFAULT_MTU
        self._values.clear()
        self._waiting.clear()

    def gatts_register_services(self, services: list[Any]) -> list[list[int]]:
        mtu = self._device.gatt_server.max_mtu
        self.clear()
        self._device.gatt_server.max_mtu = mtu
        return [self._register(*service) for service in services]

    def gatts_set_buffer(self, handle: int, size: int) -> None:
        self._value(handle).size = size

    def gatts_read(self, handle: int) -> bytes:
        return self._value(handle).data

    def gatts_write(self, handle: int, data: str, send_update: bool) -> None:
        value = self._value(handle)
        value.data = bytes.fromhex(data)
        value.size = max(value.size, len(value.data))
        subscribers = self._device.gatt_server.subscribers if send_update else {}
        for link, switches in subscribers.items():
            if isinstance(link, Connection) and switches.get(handle, b"\0")[0] & 1:
                self._send(link, handle, value.data)

    def gatts_notify(self, link_handle: int, handle: int, data: str) -> None:
        """Whether the peer has subscribed, or is paired, makes no difference."""
        if not self._value(handle).flags & _NOTIFY:
            raise Violation(f"a notification of handle {handle}, which has no such flag")
        link = self._device.connections.get(link_handle)
        if link is None:
            raise OSError(errno.ENOTCONN)
        if len(self._waiting) >= _BUFFERS or self.is_starved():
            raise OSError(errno.ENOMEM)
        self._send(link, handle, bytes.fromhex(data))

    def _send(self, link: Connection, handle: int, data: bytes) -> None:
        if len(data) > link.att_mtu - 3:
            raise Violation(f"a notification of {len(data)} bytes is cut at MTU {link.att_mtu}")
        self._waiting.append((link, bytes(att.ATT_Handle_Value_Notification(handle, data))))
        self._await_interval()

    def _await_interval(self) -> None:
        world = self._medium.world
        if self._waiting and not self._is_due:
            self._is_due = True
            world.at((world.now_us // _INTERVAL_US + 1) * _INTERVAL_US, self._transmit)

    def _transmit(self) -> None:
        self._is_due = False
        for _ in range(min(len(self._waiting), _PER_INTERVAL)):
            link, pdu = self._waiting.popleft()
            if self._device.connections.get(link.handle) is link:
                link.send_l2cap_pdu(att.ATT_CID, pdu)
        self._await_interval()

    def _value(self, handle: int) -> _Value:
        if handle not in self._values:
            raise OSError(errno.EINVAL)
        return self._values[handle]

    def _register(self, uuid: str, members: list[Any]) -> list[int]:
        characteristics = [self._characteristic(*member) for member in members]
        self._device.add_service(
            gatt.Service(UUID.from_bytes(bytes.fromhex(uuid)), characteristics)
        )
        for characteristic, (_, flags) in zip(characteristics, members, strict=True):
            self._values[characteristic.handle] = _Value(flags)
        return [characteristic.handle for characteristic in characteristics]

    def _characteristic(self, uuid: str, flags: int) -> gatt.Characteristic[bytes]:
        async def read(link: Connection) -> bytes:
            value = self._permit(link, characteristic.handle, _READ)
            if await self._events.ask(Event.GATTS_READ_REQUEST, link.handle, characteristic.handle):
                raise att.ATT_Error(att.ErrorCode.READ_NOT_PERMITTED)
            return value.data

        async def write(link: Connection, data: bytes) -> None:
            value = self._permit(link, characteristic.handle, _WRITE)
            value.data = data[: value.size]
            await self._events.ask(Event.GATTS_WRITE, link.handle, characteristic.handle)

        characteristic: gatt.Characteristic[bytes] = gatt.Characteristic(
            UUID.from_bytes(bytes.fromhex(uuid)),
            gatt.Characteristic.Properties(flags & 0xFF),
            att.Attribute.READABLE | att.Attribute.WRITEABLE,
            att.AttributeValue(read, write),
        )
        return characteristic

    def _permit(self, link: Connection, handle: int, access: tuple[int, int, int]) -> _Value:
        value = self._values.get(handle, _Value(0))
        protection = self._security.links.get(link.handle, Protection())
        allowed, if_encrypted, if_authenticated = (value.flags & flag for flag in access)
        codes = att.ErrorCode
        if not allowed:
            code = codes.READ_NOT_PERMITTED if access is _READ else codes.WRITE_NOT_PERMITTED
            raise att.ATT_Error(code)
        if if_authenticated and not protection.authenticated:
            raise att.ATT_Error(codes.INSUFFICIENT_AUTHENTICATION)
        if if_encrypted and not protection.encrypted:
            raise att.ATT_Error(codes.INSUFFICIENT_ENCRYPTION)
        return value
