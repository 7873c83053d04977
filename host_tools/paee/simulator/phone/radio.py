"""A phone's Bluetooth stack on the simulated air, driven by the page over a WebSocket."""

import asyncio
import logging
from base64 import b64decode, b64encode
from contextlib import suppress
from io import BytesIO
from typing import Any

from aiohttp import web
from bleak import BleakClient
from bleak.backends.device import BLEDevice
from bleak.exc import BleakError, BleakGATTProtocolError
from PIL import Image

from paee.simulator.ble import VirtualAdapter, VirtualBle
from paee.simulator.world import HOLD_MS

log = logging.getLogger(__name__)

_LONGEST_REQUEST_BYTES = 2048
_SCAN_S = 0.4
_NEEDS_PAIRING = (0x05, 0x0F)  # ATT: insufficient authentication, or encryption


class WebBluetoothError(Exception):
    """Its arguments are the name and the message of the DOMException that Chrome would give."""


class PhoneRadio:
    """One phone, which keeps its bond from one connection to the next.

    With `opens_pairing`, the unit's key is held for a visitor who has not paired yet.
    """

    def __init__(self, air: VirtualBle, opens_pairing: bool = False) -> None:
        self.air = air
        self.opens_pairing = opens_pairing
        self.is_on = True
        self.seen: dict[str, BLEDevice] = {}
        self._pages = 0
        self._adapter: VirtualAdapter | None = None

    async def adapter(self) -> VirtualAdapter:
        self._adapter = self._adapter or await self.air.add_host()
        return self._adapter

    async def attend(self, request: web.Request) -> web.WebSocketResponse:
        """Serve one page, for as long as it uses the radio."""
        socket = web.WebSocketResponse(max_msg_size=_LONGEST_REQUEST_BYTES, compress=False)
        await socket.prepare(request)
        page = _Page(self, socket)
        self._pages += 1
        self.air.has_guests = True  # a served unit then runs in real time
        try:
            async for message in socket:
                page.start(message.json())
        finally:
            await asyncio.shield(self._leave(page))
        return socket

    async def _leave(self, page: "_Page") -> None:
        try:
            await page.close()
        finally:
            self._pages -= 1
            self.air.has_guests = self._pages > 0


class _Page:
    def __init__(self, radio: PhoneRadio, socket: web.WebSocketResponse) -> None:
        self._radio = radio
        self._socket = socket
        self._client: BleakClient | None = None
        self._passkeys: asyncio.Queue[int | None] = asyncio.Queue()
        self._outbox: asyncio.Queue[dict[str, Any]] = asyncio.Queue()
        self._tasks = {asyncio.create_task(self._send_in_order())}

    def start(self, request: Any) -> None:
        task = asyncio.create_task(self._answer(request))
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    async def close(self) -> None:
        for task in self._tasks:
            task.cancel()
        await asyncio.wait(self._tasks)
        if self._client:
            await self._client.disconnect()

    async def _send_in_order(self) -> None:
        with suppress(ConnectionError):
            while True:
                await self._socket.send_json(await self._outbox.get())

    async def _answer(self, request: Any) -> None:
        try:
            reply = {"result": await self._do(request)}
        except WebBluetoothError as error:
            reply = {"error": error.args}
        except BleakError as error:
            log.debug("%s failed: %s", request, error)
            reply = {"error": ("NetworkError", "GATT operation failed for unknown reason.")}
        self._outbox.put_nowait({"id": request["id"]} | reply)

    async def _do(self, request: Any) -> object:
        client = self._client
        match request:
            case {"do": "is_on"}:
                return self._radio.is_on
            case {"do": "scan"}:
                return await self._scan()
            case {"do": "hold_key"}:
                self._radio.air.world.make_reachable()
            case {"do": "screen"}:
                return self._screen()
            case {"do": "passkey", "passkey": int() | None as passkey}:
                self._passkeys.put_nowait(passkey)
            case {"do": "connect", "address": str(address)}:
                return await self._connect(address)
            case {"do": "read", "uuid": str(uuid)} if client:
                return _text(await client.read_gatt_char(uuid))
            case {"do": "write", "uuid": str(uuid), "value": str(value)} if client:
                await self._write(client, uuid, b64decode(value))
            case {"do": "subscribe", "uuid": str(uuid)} if client:
                await client.start_notify(uuid, lambda _, data: self._notify(uuid, data))
            case _:
                raise WebBluetoothError("NotSupportedError", "GATT operation not permitted.")
        return None

    async def _scan(self) -> list[dict[str, object]]:
        async with (await self._radio.adapter()).scanner(lambda _device, _heard: None) as scanner:
            await self._radio.air.medium.sleep(_SCAN_S)
        found = scanner.discovered_devices_and_advertisement_data.values()
        self._radio.seen |= {device.address: device for device, _ in found}
        return [
            {"address": device.address, "name": device.name, "services": heard.service_uuids}
            for device, heard in found
        ]

    async def _connect(self, address: str) -> dict[str, list[str]]:
        """Wait until the unit advertises, as a phone does. Return its services."""
        if not self._radio.is_on or address not in self._radio.seen:
            raise WebBluetoothError("NetworkError", "Connection attempt failed.")
        adapter = await self._radio.adapter()
        client = self._client = adapter.client(
            self._radio.seen[address], lambda _: self._outbox.put_nowait({"event": "disconnected"})
        )
        await client.connect()
        keys = adapter.device.keystore
        if self._radio.opens_pairing and not (keys and await keys.get(address)):
            self._radio.air.world.make_reachable()
            await self._radio.air.medium.sleep(HOLD_MS / 1000 + 0.5)
        return {
            service.uuid: [each.uuid for each in service.characteristics]
            for service in client.services
        }

    async def _write(self, client: BleakClient, uuid: str, value: bytes) -> None:
        try:
            await client.write_gatt_char(uuid, value, response=True)
        except BleakGATTProtocolError as error:
            if error.args[0] not in _NEEDS_PAIRING:
                raise
            try:
                await client.pair(self._ask_passkey)
            except BleakError as failure:
                raise WebBluetoothError("NetworkError", "Authentication failed.") from failure
            # Some phones do not repeat the write after pairing, so neither does this one.
            raise WebBluetoothError("NetworkError", "GATT Error: Not paired.") from error

    async def _ask_passkey(self) -> int | None:
        self._outbox.put_nowait({"event": "passkey"})
        return await self._passkeys.get()

    def _notify(self, uuid: str, data: bytearray) -> None:
        self._outbox.put_nowait({"event": "notification", "uuid": uuid, "value": _text(data)})

    def _screen(self) -> dict[str, object]:
        air, png = self._radio.air, BytesIO()
        Image.fromarray(air.world.screen()).save(png, "PNG", compress_level=1)
        return {"png": _text(png.getvalue()), "passkey": air.passkey}


def _text(data: bytes | bytearray) -> str:
    return b64encode(data).decode()
