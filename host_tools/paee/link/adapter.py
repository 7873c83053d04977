"""The computer's Bluetooth and its clock: all that differs when the unit is simulated."""

import asyncio
import sys
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from typing import TypeVar

from bleak import BleakClient, BleakScanner
from bleak.backends.device import BLEDevice
from bleak.backends.scanner import AdvertisementData

from paee.link.errors import PairingFailed
from paee_device.records import messages

_T = TypeVar("_T")

AskPasskey = Callable[[], Awaitable[int | None]]  # None: the user gave up
Pair = Callable[[BleakClient], Awaitable[None]]


class Adapter:
    @property
    def services(self) -> list[str]:
        return [messages.UUID % messages.SERVICE]

    def scanner(self, on_seen: Callable[[BLEDevice, AdvertisementData], None]) -> BleakScanner:
        return BleakScanner(on_seen, self.services)

    def client(self, device: BLEDevice, on_lost: Callable[[BleakClient], None]) -> BleakClient:
        return BleakClient(device, on_lost)

    @asynccontextmanager
    async def pairing(self, device: BLEDevice, ask: AskPasskey) -> AsyncIterator[Pair]:
        """Yield a function that pairs a connected client. Enter this before connecting.

        bleak takes no passkey on any system, so each needs its own way.
        """
        if sys.platform == "linux":
            from paee.link import bluez

            async with bluez.pairing_agent(device.details["path"], ask) as pair:
                yield lambda client: pair()
        else:
            yield lambda client: self.pair(client, device, ask)

    async def pair(self, client: BleakClient, device: BLEDevice, ask: AskPasskey | None) -> None:
        """Pair where no agent is needed. macOS asks by itself, at the first command."""
        if sys.platform == "win32":  # bleak offers Windows only Just Works
            raise PairingFailed(
                "on Windows, pair in Settings: Bluetooth & devices, Add device. Then run"
                " `paee sync`."
            )

    def has_removable_bond(self, device: BLEDevice) -> bool:
        return sys.platform == "linux" and bool(device.details["props"].get("Paired"))

    async def remove_bond(self, device: BLEDevice) -> None:
        from paee.link import bluez

        await bluez.remove_device(device.details["path"])

    async def within(self, seconds: float, work: Awaitable[_T]) -> _T:
        """Return the result of `work`, or raise TimeoutError if it takes longer."""
        return await first_of(work, asyncio.sleep(seconds))


async def first_of(work: Awaitable[_T], alarm: Awaitable[object]) -> _T:
    """Return the result of `work`, or raise TimeoutError if `alarm` comes first."""
    working, waiting = asyncio.ensure_future(work), asyncio.ensure_future(alarm)
    try:
        await asyncio.wait((working, waiting), return_when=asyncio.FIRST_COMPLETED)
        if not working.done():
            raise TimeoutError
        return working.result()
    finally:
        working.cancel()
        waiting.cancel()
