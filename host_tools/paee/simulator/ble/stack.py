"""The Bluetooth stack beneath the firmware's `bluetooth` module, on a Bumble device."""

import errno
import inspect
import json
from collections.abc import Callable
from typing import Any

from bumble import hci
from bumble.device import Connection, Device

from paee.simulator.ble.central import Central
from paee.simulator.ble.events import Event, Events, address_fields, encode
from paee.simulator.ble.medium import Medium, Transceiver
from paee.simulator.ble.security import Security
from paee.simulator.ble.server import GattServer
from paee.simulator.hardware.faults import Violation
from paee.simulator.hardware.no_ble import START_US

_ADVERTISEMENT_BYTES = 31
# ESP-IDF reports a host only once it has read its version and features (esp-nimble issue 117).
_CONNECT_LATE_US = 90_000
_PAIRING_SETTINGS = ("bond", "le_secure", "mitm", "io")
# The ESP32's numbers, where they can differ from this computer's.
_ERRNO = {errno.EALREADY: 120, errno.ENOTCONN: 128}


class Stack:
    def __init__(self, medium: Medium, device: Device, radio: Transceiver) -> None:
        self.radio = radio
        # Calls that could deadlock: NimBLE holds its lock while it asks Python for a key.
        self.calls_while_securing: list[str] = []
        self._reported: set[int] = set()
        self._is_scanning = False
        self._medium, self._device = medium, device
        self._events = events = Events(medium)
        self.security = Security(device, events, self._drop_after)
        self.server = GattServer(medium, device, events, self.security)
        self.central = Central(medium, device, radio, events)
        device.on("connection", self._on_connection)

    async def serve(self, request: bytes) -> bytes | None:
        """One call from the stand-in module."""
        name, arguments = json.loads(request)
        if name == "answer":
            self._events.answer(*arguments)
            return None
        if name != "active" and not self._events.is_on:
            raise OSError(errno.ENODEV)
        if _takes_lock(name, arguments) and any(map(self._is_securing, self._reported)):
            self.calls_while_securing.append(name)
        parts = (self.server, self.central, self.security, self)
        method = next(getattr(part, name) for part in parts if hasattr(part, name))
        try:
            result = method(*arguments)
            result = await result if inspect.isawaitable(result) else result
        except OSError as error:
            raise OSError(_ERRNO.get(error.args[0], error.args[0])) from None
        return None if result is None else json.dumps(result, default=encode).encode()

    async def draw_current(self) -> None:
        """Scanning and connecting keep the receiver on all the time."""
        is_scanning = bool(self.radio.le_scan_enable or self.radio.pending_le_connection)
        if is_scanning != self._is_scanning:
            self._is_scanning, world = is_scanning, self._medium.world
            extra_ma = world.cpu.currents.scanning - world.cpu.currents.radio
            world.energy.draw("scanning", extra_ma * is_scanning)

    def switch_off(self) -> None:
        self._events.switch_off()
        self.central.clear()
        self.server.clear()
        self.radio.go_silent()
        self._medium.world.radio_active = False

    async def active(self, on: bool) -> None:
        self.switch_off()
        await self._medium.settle()
        if on:
            self._medium.world.radio_active = self._events.is_on = True
            self._medium.world.spend(START_US)

    def config(self, name_hex: str, value: Any) -> None:
        name = bytes.fromhex(name_hex).decode()
        if name == "mtu":
            self._device.gatt_server.max_mtu = value
        elif name in _PAIRING_SETTINGS:
            self.security.settings[name] = value
        elif name != "gap_name":
            raise Violation(f"the ESP32's Bluetooth has no setting {name}")

    def gap_advertise(self, interval_us: int | None, data: str | None) -> None:
        if interval_us is None:
            self.radio.advertiser.stop()
            return
        payload = self.radio.advertiser.advertising_data if data is None else bytes.fromhex(data)
        if len(payload) > _ADVERTISEMENT_BYTES:
            raise Violation(f"an advertisement of {len(payload)} bytes")
        self.radio.advertise(payload, interval_us)

    def gap_disconnect(self, handle: int) -> bool:
        link = self.radio.find_le_connection_by_handle(handle)
        if link:
            self.radio.lose(link.peer_address, hci.HCI_REMOTE_USER_TERMINATED_CONNECTION_ERROR)
        return link is not None

    def _is_securing(self, handle: int) -> bool:
        return handle in self.security.links and not self.security.links[handle].encrypted

    def _drop_after(self, link: Connection, duration_us: int, if_still: Callable[[], bool]) -> None:
        def drop() -> None:
            if self._device.connections.get(link.handle) is link and if_still():
                self.radio.lose(link.peer_address, hci.HCI_AUTHENTICATION_FAILURE_ERROR)

        world = self._medium.world
        world.at(world.now_us + duration_us, drop)

    def _on_connection(self, link: Connection) -> None:
        events = self._events
        fields = (link.handle, *address_fields(link.peer_address))
        if link.role == hci.Role.PERIPHERAL:
            begun, ended = Event.CENTRAL_CONNECT, Event.CENTRAL_DISCONNECT
        else:
            begun, ended = Event.PERIPHERAL_CONNECT, Event.PERIPHERAL_DISCONNECT
        self._reported.discard(link.handle)
        self.central.watch(link)  # any peer can send a notification
        self.security.watch(link)
        link.on("disconnection", lambda _: events.post(ended, *fields))
        link.on(
            "connection_att_mtu_update",
            lambda: events.post(Event.MTU_EXCHANGED, link.handle, link.att_mtu),
        )

        def report() -> None:
            if self._device.connections.get(link.handle) is link:
                events.post(begun, *fields)
                if link.role == hci.Role.PERIPHERAL:
                    self._reported.add(link.handle)

        if link.role == hci.Role.PERIPHERAL:
            world = self._medium.world
            world.at(world.now_us + _CONNECT_LATE_US, report)
        else:
            report()


def _takes_lock(name: str, arguments: list[Any]) -> bool:
    """The answers to a host that is pairing, gap_passkey and gap_disconnect, cannot be put off."""
    if name == "gatts_write":
        return bool(arguments[2])
    return name.startswith("gattc_") or name in ("gatts_notify", "gap_scan", "gap_connect")
