"""Finding a unit, connecting to it and pairing with it."""

import asyncio
import logging

from bleak.backends.device import BLEDevice
from bleak.backends.scanner import AdvertisementData
from bleak.exc import BleakBluetoothNotAvailableError, BleakError
from bleak.exc import BleakBluetoothNotAvailableReason as Reason

from paee.link.adapter import Adapter, AskPasskey, Pair
from paee.link.channel import Channel
from paee.link.client import Client
from paee.link.errors import (
    OPEN_PAIRING,
    LinkError,
    LinkLost,
    NoAdapter,
    NotPaired,
    NoUnit,
    PairingFailed,
)
from paee_device.records import messages

log = logging.getLogger(__name__)

_PASSKEY_S = 29  # Bluetooth gives up on a pairing after 30 s
_PAIRING_S = 40
_PAIR_AGAIN = (
    f"To try again, {OPEN_PAIRING}, run `paee pair`, and type the six new digits that it shows."
)
_NAME_PREFIX = "paee"

_NO_ADAPTER = (
    "this computer has no Bluetooth LE adapter that can be used. Plug one in and start the"
    " Bluetooth service, or try a simulated unit with `simulator`."
)
_DENIED = "this program may not use Bluetooth. Allow it in the system's privacy settings."
_UNAVAILABLE = {
    Reason.POWERED_OFF: "this computer's Bluetooth is off. Switch it on.",
    Reason.DENIED_BY_USER: _DENIED,
    Reason.DENIED_BY_SYSTEM: _DENIED,
    Reason.DENIED_BY_UNKNOWN: _DENIED,
}


async def connect(
    adapter: Adapter, unit: str | None, search_s: float, ask_passkey: AskPasskey | None = None
) -> Client:
    """Connect to the unit of this serial number or address, or to any. Given a way to ask, pair."""
    device = await find(adapter, unit, search_s)
    if not ask_passkey:
        return await _connect(adapter, device, unit, None)
    if adapter.has_removable_bond(device):
        try:
            return await _connect_and_pair(adapter, device, unit, ask_passkey)
        except (LinkLost, NotPaired) as error:
            log.info("The unit no longer has its half of the bond (%s). Pairing anew.", error)
        await adapter.remove_bond(device)
        device = await find(adapter, device.address, _PAIRING_S)
    return await _connect_and_pair(adapter, device, unit, ask_passkey)


async def _connect(
    adapter: Adapter, device: BLEDevice, unit: str | None, pair: Pair | None
) -> Client:
    channel = Channel(adapter, device)
    client = Client(channel)
    try:
        await channel.wait(channel.gatt.connect())
        access = await channel.wait(channel.gatt.read_gatt_char(messages.UUID % messages.ACCESS))
        if access[:1] != bytes([messages.PROTOCOL]):
            raise LinkError("the unit's firmware speaks a newer protocol. Update paee.")
        if unit and unit.lower() not in (device.address.lower(), (device.name or "").lower()):
            serial = (await client.about()).serial
            if serial.lower() != unit.lower():
                raise NoUnit(
                    f"unit {serial} answered in place of {unit}. Check the serial number, or wait"
                    " until only that unit has its radio on."
                )
        if pair:
            await _pair(channel, pair, is_open=access[1:2] == b"\1")
        else:
            await _greet(channel)
    except BaseException:
        await channel.close()
        raise
    return client


async def find(adapter: Adapter, unit: str | None, search_s: float) -> BLEDevice:
    found: asyncio.Future[BLEDevice] = asyncio.get_running_loop().create_future()
    others: set[str] = set()

    def on_seen(device: BLEDevice, advertisement: AdvertisementData) -> None:
        name = advertisement.local_name or device.name or ""
        if not _is_wanted(unit, name, device.address):
            others.add(name or device.address)
        elif not found.done():
            found.set_result(device)

    try:
        async with adapter.scanner(on_seen):
            return await adapter.within(search_s, found)
    except TimeoutError:
        what = f"unit {unit} is not" if unit else "no unit is"
        seen = f" (found {', '.join(sorted(others))})" if others else ""
        raise NoUnit(
            f"{what} in range{seen}. Its radio is off until it is needed: {OPEN_PAIRING},"
            " close to this computer."
        ) from None
    except BleakBluetoothNotAvailableError as error:
        raise NoAdapter(_UNAVAILABLE.get(error.reason, _NO_ADAPTER)) from error
    except (BleakError, OSError) as error:  # as with no D-Bus or no BlueZ
        raise NoAdapter(_NO_ADAPTER) from error


def _is_wanted(unit: str | None, name: str, address: str) -> bool:
    """An advertisement has room for only the end of the serial number."""
    if unit is None:
        return True
    short = _NAME_PREFIX + unit.encode()[-4:].decode(errors="replace")
    return unit.lower() == address.lower() or name.lower() in (unit.lower(), short.lower())


async def _greet(channel: Channel) -> None:
    try:
        await channel.open()
    except LinkLost:  # most systems try to pair by themselves here, and the unit hangs up
        raise LinkLost(
            "the link ended at the first command, as it does if the unit is too far or is not"
            " paired (see `paee pair`)"
        ) from None


async def _connect_and_pair(
    adapter: Adapter, device: BLEDevice, unit: str | None, ask: AskPasskey
) -> Client:
    is_late = False

    async def ask_in_time() -> int | None:
        nonlocal is_late
        try:
            return await adapter.within(_PASSKEY_S, ask())
        except TimeoutError:
            is_late = True
            return None

    try:
        async with adapter.pairing(device, ask_in_time) as pair:
            return await _connect(adapter, device, unit, pair)
    except (BleakError, OSError) as error:
        raise PairingFailed(f"this computer's Bluetooth cannot pair: {error}.") from error
    except LinkError:
        if is_late:
            raise PairingFailed(f"the passkey was not typed within 30 s. {_PAIR_AGAIN}") from None
        raise


async def _pair(channel: Channel, pair: Pair, is_open: bool) -> None:
    if not is_open:
        raise PairingFailed(f"the unit is not open to pairing. First {OPEN_PAIRING}.")

    async def pair_or_explain() -> None:
        try:
            await pair(channel.gatt)
        except BleakError as error:
            if "authenticationfailed" in str(error).lower().replace(" ", ""):
                raise PairingFailed(f"the passkey was wrong. {_PAIR_AGAIN}") from error
            if not channel.gatt.is_connected and "authentication" not in str(error).lower():
                raise LinkLost from error
            raise PairingFailed(f"pairing failed: {error}. {_PAIR_AGAIN}") from error

    await channel.wait(pair_or_explain(), _PAIRING_S)
    await channel.open(_PAIRING_S)
