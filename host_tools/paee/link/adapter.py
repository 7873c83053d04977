"""The computer's Bluetooth and its clock: all that differs when the unit is simulated."""

import asyncio
import sys
from collections.abc import Awaitable, Callable
from typing import TypeVar

from bleak import BleakClient, BleakScanner
from bleak.backends.device import BLEDevice
from bleak.backends.scanner import AdvertisementData

from paee.link.errors import PairingFailed
from paee_device.records import messages

_T = TypeVar("_T")

AskPasskey = Callable[[], Awaitable[int | None]]  # None: the user gave up


class Adapter:
    @property
    def services(self) -> list[str]:
        return [messages.UUID % messages.SERVICE]

    def scanner(self, on_seen: Callable[[BLEDevice, AdvertisementData], None]) -> BleakScanner:
        return BleakScanner(on_seen, self.services)

    def client(self, device: BLEDevice, on_lost: Callable[[BleakClient], None]) -> BleakClient:
        return BleakClient(device, on_lost)

    async def pair(self, client: BleakClient, device: BLEDevice, ask: AskPasskey | None) -> None:
        """bleak takes no passkey on any system, so each needs its own way."""
        if sys.platform == "linux" and ask:
            from paee.link import bluez

            await bluez.pair(device.details["path"], ask)
        elif sys.platform == "win32":
            raise PairingFailed(
                "on Windows, pair in Settings: Bluetooth & devices, Add device. Then run"
                " `paee sync`."
            )
        # macOS asks by itself, at the first command.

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
