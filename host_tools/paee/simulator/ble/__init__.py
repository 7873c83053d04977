"""Simulated Bluetooth LE: the unit's stack, a host and a heart-rate strap."""

import asyncio
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import Self, TypeVar

from bumble import hci
from bumble.controller import Controller
from bumble.device import Device

from paee.link.adapter import first_of
from paee.link.client import Client
from paee.link.connecting import connect
from paee.link.errors import LinkError, NotPaired
from paee.simulator.ble.backend import BumbleAdapter
from paee.simulator.ble.medium import Medium
from paee.simulator.ble.stack import Stack
from paee.simulator.ble.strap import VirtualStrap
from paee.simulator.hardware.no_ble import SERVICE
from paee.simulator.hardware.virtual_time import NEVER_US
from paee.simulator.world import HOLD_MS, World

_T = TypeVar("_T")

_UNIT_ADDRESS = "F0:00:00:00:00:01"
_STRAP_ADDRESS = "F0:00:00:00:00:02"
_TRIES = 4  # together they last longer than a boot
_TRY_S = 5
_L2CAP_HEAD_BYTES = 4


@dataclass
class Traffic:
    """The ATT and SMP packets between the unit and its hosts, in both directions."""

    packets: int = 0
    size_bytes: int = 0


class VirtualAdapter(BumbleAdapter):
    """An adapter that waits in virtual time, and runs the world if nothing else does."""

    def __init__(self, medium: Medium, device: Device, mtu: int) -> None:
        super().__init__(device, mtu)
        self._medium = medium

    async def within(self, seconds: float, work: Awaitable[_T]) -> _T:
        world = self._medium.world
        race = first_of(work, self._medium.sleep(seconds))
        self._medium.mark_busy()
        return await (race if world.is_running else world.run_while(race, NEVER_US))


class VirtualBle:
    """The devices in radio range. Enter this before the unit first switches its radio on."""

    stack: Stack
    strap: VirtualStrap
    adapter: VirtualAdapter

    def __init__(self, world: World, mtu: int = 247) -> None:
        self.world = world
        self.medium = Medium(world)
        self.traffic = Traffic()
        self.has_guests = False  # a command in another process is attached: see loopback.py
        self._mtu = mtu
        self._hosts = 0
        self._drop_at_packet = -1
        self._paired: set[VirtualAdapter] = set()
        self._client: Client | None = None

    async def __aenter__(self) -> Self:
        medium, world = self.medium, self.world
        self.stack = Stack(medium, *await medium.add_device(_UNIT_ADDRESS))
        self.strap = VirtualStrap(medium, *await medium.add_device(_STRAP_ADDRESS))
        self.adapter = await self.add_host()
        medium.on_packet = self._on_packet
        world.attach(SERVICE, self.stack.serve)
        world.on_reset.append(self.stack.switch_off)
        world.settlers += [medium.settle, self.stack.draw_current]
        return self

    async def __aexit__(self, *_: object) -> None:
        self.world.on_reset.remove(self.stack.switch_off)
        self.world.settlers.remove(self.medium.settle)
        self.world.settlers.remove(self.stack.draw_current)
        await self.medium.close()

    async def add_host(self) -> VirtualAdapter:
        """Add another computer, with an address and keys of its own."""
        self._hosts += 1
        device, _ = await self.medium.add_device(f"F0:00:00:00:01:{self._hosts:02X}")
        return VirtualAdapter(self.medium, device, self._mtu)

    @property
    def passkey(self) -> int | None:
        """What the display shows during pairing."""
        return self.stack.security.passkey

    @property
    def is_advertising(self) -> bool:
        return self.stack.radio.advertiser.enabled

    async def connect(self, adapter: VirtualAdapter | None = None) -> Client:
        """Connect as a wearer would: hold the main key if need be, and pair the first time."""
        adapter = adapter or self.adapter
        if self._client:
            await self._client.disconnect()
        self._client = await adapter.within(3600, self._connect(adapter))
        return self._client

    async def read_passkey(self) -> int | None:
        await self._wait_for(lambda: self.passkey is not None, _TRY_S)
        return self.passkey

    def drop_link(self) -> None:
        """The host goes out of range for a moment."""
        radio = self.stack.radio
        for peer, link in list(radio.le_connections.items()):
            if link.role == hci.Role.PERIPHERAL:
                radio.lose(peer)

    def drop_after(self, packets: int | None) -> None:
        """Let this many more packets through, and drop the link at the next. None cancels."""
        self._drop_at_packet = -1 if packets is None else self.traffic.packets + packets

    async def _connect(self, adapter: VirtualAdapter) -> Client:
        for tries_left in reversed(range(_TRIES)):
            pairs = adapter not in self._paired
            if pairs or not await self._wait_for(lambda: self.is_advertising, 0.2):
                self.world.make_reachable()
                await self.medium.sleep(HOLD_MS / 1000 + 0.1)
            try:
                client = await connect(adapter, None, _TRY_S, self.read_passkey if pairs else None)
            except LinkError as error:
                if isinstance(error, NotPaired):
                    self._paired.discard(adapter)
                if not tries_left:
                    raise
            else:
                self._paired.add(adapter)
                return client
        raise AssertionError("the last try returns or raises")

    async def _wait_for(self, condition: Callable[[], bool], seconds: float) -> bool:
        for _ in range(round(seconds * 10)):
            if condition():
                break
            await self.medium.sleep(0.1)
        return condition()

    def _on_packet(self, sender: Controller, destination: hci.Address, data: bytes) -> bool:
        if self.strap.address in (sender.random_address, destination):
            return True
        if self.traffic.packets == self._drop_at_packet:
            asyncio.get_running_loop().call_soon(self._drop_now)
            return False
        self.traffic.packets += 1
        self.traffic.size_bytes += len(data) - _L2CAP_HEAD_BYTES
        return True

    def _drop_now(self) -> None:
        self.drop_after(None)
        self.drop_link()
