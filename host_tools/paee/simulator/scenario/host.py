"""The computer beside a simulated unit. It sees only what comes over BLE."""

from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from typing import TYPE_CHECKING

from paee.link.errors import LinkLost
from paee.simulator.ble import VirtualBle
from paee.simulator.world import World
from paee_device.records.activities import AUTOMATIC
from paee_device.records.profile import Profile
from paee_device.records.segment import Segment

if TYPE_CHECKING:
    from paee.link.client import Client


class SimulatedHost:
    def __init__(self, world: World, air: VirtualBle, clock: Callable[[], datetime]) -> None:
        self.on_segment: list[Callable[[Segment], object]] = []  # each is told of a new one
        self.choice = AUTOMATIC  # what `attend` has the unit follow
        self.is_choice_trusted = True  # as a label is
        self._world = world
        self._air = air
        self._clock = clock
        self._client: Client | None = None
        self._sent_choice = AUTOMATIC
        self._is_listening = False
        self._by_seq: dict[int, Segment] = {}

    @property
    def is_connected(self) -> bool:
        return bool(self._client and self._client.is_connected)

    def segments(self) -> list[Segment]:
        return [self._by_seq[seq] for seq in sorted(self._by_seq)]

    async def set_up(self, profile: Profile, strap: bool = False) -> None:
        client = await self._connect()
        await client.set_profile(profile)
        if strap:
            await self.change_settings(strap=1)

    async def change_settings(self, **values: int) -> None:
        client = await self._connect()
        await client.set_settings((await client.settings()).changed(**values))

    async def attend(self) -> None:
        """Keep the stream going and the choice current. After a failure, call it again."""
        if not self._world.powered:
            return
        with suppress(LinkLost):
            client = await self._connect()
            if (choice := self.choice) != self._sent_choice:
                await client.choose(choice, self.is_choice_trusted)
                self._sent_choice = choice
            if not self._is_listening:
                await client.subscribe(self._keep, from_seq=self._next_seq())
                self._is_listening = True

    async def sync(self) -> None:
        client = await self._connect()
        await client.sync(self._next_seq(), self._keep)
        self._is_listening = False

    async def leave(self) -> None:
        if self._client and self._client.is_connected:
            await self._client.disconnect()

    async def _connect(self) -> "Client":
        if not (self._client and self._client.is_connected):
            self._is_listening = False
            self._client = await self._air.connect()
            await self._client.set_time(self._clock())
        return self._client

    def _next_seq(self) -> int:
        return max(self._by_seq, default=0) + 1

    def _keep(self, segment: Segment) -> None:
        is_new = segment.seq not in self._by_seq
        self._by_seq[segment.seq] = segment
        if is_new:
            for listener in self.on_segment:
                listener(segment)
