"""The unit as a central: `gap_scan`, `gap_connect` and `gattc_*`."""

import asyncio
import errno
from collections.abc import Awaitable, Callable
from typing import Any

from bumble import att, hci
from bumble.core import UUID
from bumble.device import Connection, Device
from bumble.gatt_client import ServiceProxy

from paee.simulator.ble.events import Event, Events, address_fields
from paee.simulator.ble.medium import Medium, Transceiver

_NO_LINK = (0xFFFF, 0xFF, bytes(6))
_NOT_CONNECTED = 7  # NimBLE's status
_ATT_ERROR = 0x100


class Central:
    def __init__(self, medium: Medium, device: Device, radio: Transceiver, events: Events) -> None:
        self.rssi_dbm: dict[hci.Address, int] = {}  # of peers that are not close by
        self._medium, self._device, self._radio, self._events = medium, device, radio, events
        self._scan: asyncio.Task[Any] | None = None
        self._attempt: asyncio.Task[Any] | None = None
        self._listening = self._heard = 0.0
        device.host.on("advertising_report", self._on_report)

    def clear(self) -> None:
        for task in (self._scan, self._attempt):
            if task:
                task.cancel()
        self._scan = self._attempt = None

    def watch(self, link: Connection) -> None:
        def on_notification(pdu: Any) -> None:
            self._events.post(Event.NOTIFY, link.handle, pdu.attribute_handle, pdu.attribute_value)

        link.gatt_client.on_att_handle_value_notification = on_notification  # type: ignore[method-assign, assignment]

    def gap_scan(self, duration_ms: int | None, interval_us: int, window_us: int) -> None:
        if duration_ms is None:
            self._end_scan()
            return
        if self._radio.le_scan_enable:
            raise OSError(errno.EALREADY)
        if self._attempt:
            raise OSError(errno.EBUSY)
        self._listening = window_us / interval_us
        self._radio.le_scan_enable = True
        self._medium.mark_busy()
        if duration_ms:
            self._scan = self._medium.spawn(self._end_scan_after(duration_ms))

    def gap_connect(self, address_type: int | None, address: str, duration_ms: int) -> None:
        if (address_type is None) != bool(self._attempt):
            raise OSError(errno.EALREADY)
        if address_type is None:
            self.clear()
            self._events.post(Event.PERIPHERAL_DISCONNECT, *_NO_LINK)
            return
        self._end_scan()
        peer = hci.Address(bytes.fromhex(address)[::-1], hci.AddressType(address_type))
        self._attempt = self._medium.spawn(self._connect(peer, duration_ms))

    def gattc_discover_services(self, handle: int, uuid: str) -> None:
        async def discover(client: Any) -> None:
            for found in await client.discover_service(_uuid(uuid)):
                span = (found.handle, found.end_group_handle)
                self._events.post(Event.SERVICE_RESULT, handle, *span, found.uuid)

        self._begin(handle, discover, Event.SERVICE_DONE)

    def gattc_discover_characteristics(self, handle: int, start: int, end: int, uuid: str) -> None:
        async def discover(client: Any) -> None:
            service = ServiceProxy(client, start, end, _uuid(uuid))
            for found in await client.discover_characteristics([_uuid(uuid)], service):
                fields = (found.end_group_handle, found.handle, int(found.properties), found.uuid)
                self._events.post(Event.CHARACTERISTIC_RESULT, handle, *fields)

        self._begin(handle, discover, Event.CHARACTERISTIC_DONE)

    def gattc_discover_descriptors(self, handle: int, start: int, end: int) -> None:
        async def discover(client: Any) -> None:
            for found in await client.discover_descriptors(None, start + 1, end):
                self._events.post(Event.DESCRIPTOR_RESULT, handle, found.handle, found.type)

        self._begin(handle, discover, Event.DESCRIPTOR_DONE)

    def gattc_write(self, handle: int, target: int, data: str, mode: int) -> None:
        def write(client: Any) -> Awaitable[None]:
            return client.write_value(target, bytes.fromhex(data), with_response=bool(mode))

        self._begin(handle, write, Event.WRITE_DONE if mode else None, target)

    def _begin(
        self, handle: int, work: Callable[[Any], Awaitable[None]], done: Event | None, *fields: int
    ) -> None:
        link = self._device.connections.get(handle)
        if link is None:
            raise OSError(errno.ENOTCONN)

        async def run() -> None:
            status = _NOT_CONNECTED
            try:
                await link.cancel_on_disconnection(work(link.gatt_client))
                status = 0
            except att.ATT_Error as error:
                status = _ATT_ERROR + error.error_code
            finally:
                if done:
                    self._events.post(done, handle, *fields, status)

        self._medium.spawn(run())

    async def _connect(self, peer: hci.Address, duration_ms: int) -> None:
        connecting = asyncio.ensure_future(self._device.connect(peer, timeout=None))
        giving_up = asyncio.ensure_future(self._medium.sleep(duration_ms / 1000))
        try:
            await asyncio.wait((connecting, giving_up), return_when=asyncio.FIRST_COMPLETED)
            self._attempt = None
            if not connecting.done():
                self._events.post(Event.PERIPHERAL_DISCONNECT, *_NO_LINK)
        finally:
            self._radio.pending_le_connection = None
            connecting.cancel()
            giving_up.cancel()

    async def _end_scan_after(self, duration_ms: int) -> None:
        await self._medium.sleep(duration_ms / 1000)
        self._end_scan()

    def _end_scan(self) -> None:
        if self._scan:
            self._scan.cancel()
        if self._radio.le_scan_enable:
            self._radio.le_scan_enable = False
            self._events.post(Event.SCAN_DONE)

    def _on_report(self, report: Any) -> None:
        self._heard += self._listening  # what comes outside the scan's window is missed
        if self._radio.le_scan_enable and self._heard >= 1:
            self._heard -= 1
            rssi_dbm = self.rssi_dbm.get(report.address, report.rssi)
            fields = (*address_fields(report.address), int(report.event_type), rssi_dbm)
            self._events.post(Event.SCAN_RESULT, *fields, report.data)


def _uuid(text: str) -> UUID:
    return UUID.from_bytes(bytes.fromhex(text))
