"""A bleak backend on a Bumble device: it takes the place of the operating system."""

import asyncio
import logging
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from typing import Any, TypeVar

from bleak import BleakClient, BleakScanner
from bleak.assigned_numbers import gatt_char_props_to_strs
from bleak.backends.characteristic import BleakGATTCharacteristic
from bleak.backends.client import BaseBleakClient
from bleak.backends.device import BLEDevice
from bleak.backends.scanner import AdvertisementData, BaseBleakScanner
from bleak.backends.service import BleakGATTService, BleakGATTServiceCollection
from bleak.exc import BleakError, BleakGATTProtocolError
from bleak.uuids import normalize_uuid_str
from bumble import att, core, hci
from bumble.device import Advertisement, Connection, Device
from bumble.pairing import PairingConfig, PairingDelegate

from paee.link.adapter import Adapter, AskPasskey, Pair

_T = TypeVar("_T")

# Bumble warns of every lost packet and failed pairing, which the callers here report themselves.
logging.getLogger("bumble").setLevel(logging.CRITICAL)


class BumbleAdapter(Adapter):
    def __init__(self, device: Device, mtu: int = 247) -> None:
        self.device = device
        self.mtu = mtu

    def scanner(self, on_seen: Callable[[BLEDevice, AdvertisementData], None]) -> BleakScanner:
        return BleakScanner(on_seen, self.services, backend=_Scanner, adapter_=self)

    def client(self, device: BLEDevice, on_lost: Callable[[BleakClient], None]) -> BleakClient:
        return BleakClient(device, on_lost, backend=_Client, adapter_=self)

    async def pair(self, client: BleakClient, _: BLEDevice, ask: AskPasskey | None) -> None:
        await client.pair(ask)

    @asynccontextmanager
    async def pairing(self, device: BLEDevice, ask: AskPasskey) -> AsyncIterator[Pair]:
        yield lambda client: self.pair(client, device, ask)

    def has_removable_bond(self, device: BLEDevice) -> bool:
        return False  # a bond that the unit has lost is dropped on connecting


class _Scanner(BaseBleakScanner):
    def __init__(self, callback: Any, services: Any, _mode: str, **options: Any) -> None:
        super().__init__(callback, services)
        self._device: Device = options["adapter_"].device

    async def start(self) -> None:
        self.seen_devices = {}
        self._device.on("advertisement", self._on_advertisement)
        await self._device.start_scanning(legacy=True)

    async def stop(self) -> None:
        self._device.remove_listener("advertisement", self._on_advertisement)
        await self._device.stop_scanning(legacy=True)

    def _on_advertisement(self, heard: Advertisement) -> None:
        kinds = core.AdvertisingData.Type
        listed = heard.data.get(kinds.COMPLETE_LIST_OF_128_BIT_SERVICE_CLASS_UUIDS) or []
        uuids = [_uuid(uuid) for uuid in listed]
        if self.is_allowed_uuid(uuids):
            raw_name = heard.data.get(kinds.COMPLETE_LOCAL_NAME, raw=True) or b""
            name, address = raw_name.decode(errors="replace"), str(heard.address)
            data = AdvertisementData(name, {}, {}, uuids, None, heard.rssi, ())
            device = self.create_or_update_device(address, address, name, heard.address, data)
            self.call_detection_callbacks(device, data)


class _Client(BaseBleakClient):
    def __init__(self, peer: BLEDevice, **options: Any) -> None:
        super().__init__(peer, **options)
        self._adapter: BumbleAdapter = options["adapter_"]
        self._peer = peer
        self._link: Connection | None = None

    @property
    def name(self) -> str:
        return self._peer.name or ""

    @property
    def mtu_size(self) -> int:
        return self._linked().att_mtu

    @property
    def is_connected(self) -> bool:
        return self._link is not None

    async def connect(self, pair: bool, **_: Any) -> None:
        device = self._adapter.device
        try:
            link = self._link = await device.connect(self._peer.details, timeout=None)
        except asyncio.CancelledError:
            await device.send_command(hci.HCI_LE_Create_Connection_Cancel_Command())
            raise
        link.on("disconnection", self._on_disconnection)
        await self._on_link(self._prepare)

    async def disconnect(self) -> None:
        if self._link:
            await self._link.disconnect()

    async def pair(self, ask: AskPasskey | None = None, **_: Any) -> None:
        """With no way to ask for the passkey, this is Just Works."""
        config = PairingConfig(mitm=ask is not None, delegate=_Keyboard(ask))
        self._adapter.device.pairing_config_factory = lambda _: config
        await self._on_link(lambda link: link.pair())

    async def unpair(self) -> None:
        assert self._adapter.device.keystore
        await self._adapter.device.keystore.delete(self.address)

    async def read_gatt_char(self, characteristic: BleakGATTCharacteristic, **_: Any) -> bytearray:
        return bytearray(await self._on_link(lambda _: characteristic.obj.read_value()))

    async def write_gatt_char(
        self, characteristic: BleakGATTCharacteristic, data: Any, response: bool
    ) -> None:
        await self._on_link(lambda _: characteristic.obj.write_value(bytes(data), response))

    async def start_notify(
        self, characteristic: BleakGATTCharacteristic, callback: Any, **_: Any
    ) -> None:
        proxy = characteristic.obj
        await self._on_link(lambda _: proxy.subscribe(lambda data: callback(bytearray(data))))

    async def stop_notify(self, characteristic: BleakGATTCharacteristic) -> None:
        await self._on_link(lambda _: characteristic.obj.unsubscribe())

    async def read_gatt_descriptor(self, descriptor: Any, **_: Any) -> bytearray:
        raise BleakError("this backend lists no descriptors")

    async def write_gatt_descriptor(self, descriptor: Any, data: Any) -> None:
        raise BleakError("this backend lists no descriptors")

    async def _prepare(self, link: Connection) -> None:
        if self._adapter.mtu != att.ATT_DEFAULT_MTU:
            await link.gatt_client.request_mtu(self._adapter.mtu)
        keystore = link.device.keystore
        if keystore and await keystore.get(self.address):
            try:
                await link.encrypt()
            except hci.HCI_Error:  # the unit has lost its half of the bond
                await self.unpair()
        self.services = BleakGATTServiceCollection()
        for found in await link.gatt_client.discover_services():
            service = BleakGATTService(found, found.handle, _uuid(found.uuid))
            self.services.add_service(service)
            for member in await found.discover_characteristics():
                properties = list(gatt_char_props_to_strs(int(member.properties)))
                fields = (member.handle, _uuid(member.uuid), properties)
                self.services.add_characteristic(
                    BleakGATTCharacteristic(member, *fields, lambda: link.att_mtu - 3, service)
                )

    async def _on_link(self, work: Callable[[Connection], Awaitable[_T]]) -> _T:
        """Bumble cancels what a lost link interrupts. bleak raises an error."""
        link = self._linked()
        try:
            return await link.cancel_on_disconnection(work(link))
        except att.ATT_Error as error:
            raise BleakGATTProtocolError(error.error_code) from error
        except core.ProtocolError as error:
            raise BleakError(f"Authentication Failed: {error.error_name}") from error
        except asyncio.CancelledError:
            task = asyncio.current_task()
            if task and task.cancelling():
                raise
            raise BleakError("Not connected") from None

    def _linked(self) -> Connection:
        if self._link is None:
            raise BleakError("Not connected")
        return self._link

    def _on_disconnection(self, _reason: int) -> None:
        self._link = None
        if self._disconnected_callback:
            self._disconnected_callback()


class _Keyboard(PairingDelegate):
    def __init__(self, ask: AskPasskey | None) -> None:
        keys = PairingDelegate.KeyDistribution.DISTRIBUTE_ENCRYPTION_KEY
        super().__init__(self.KEYBOARD_INPUT_ONLY if ask else self.NO_OUTPUT_NO_INPUT, keys, keys)
        self._ask = ask

    async def get_number(self) -> int | None:
        return await self._ask() if self._ask else None


def _uuid(uuid: core.UUID) -> str:
    return normalize_uuid_str(uuid.to_hex_str())
