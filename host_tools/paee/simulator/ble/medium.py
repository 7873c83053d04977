"""Bumble's virtual link, tied to the simulator's time.

Bumble moves packets through asyncio, in no virtual time at all. So the world waits for that to
finish before its clock moves, and a run is the same however busy the computer is.
"""

import asyncio
from collections.abc import Callable, Coroutine
from typing import Any

from bumble import hci, ll
from bumble.controller import Controller, LegacyAdvertiser
from bumble.device import Device
from bumble.host import Host
from bumble.link import LocalLink

from paee.simulator.world import World

_IDLE_ITERATIONS = 16  # of the event loop without a packet: more than any chain of awaits takes
_MIN_INTERVAL_US = 20_000


class Medium(LocalLink):
    def __init__(self, world: World) -> None:
        super().__init__()
        self.world = world
        self.on_packet: Callable[[Controller, hci.Address, bytes], bool] = lambda *_: True
        self._busy_count = self._settled_count = 0
        self._tasks: set[asyncio.Task[Any]] = set()
        self._failure: BaseException | None = None

    def mark_busy(self) -> None:
        """Note that work has begun that takes several iterations of the event loop."""
        self._busy_count += 1

    def spawn(self, work: Coroutine[Any, Any, Any]) -> "asyncio.Task[Any]":
        task = asyncio.ensure_future(work)
        self._tasks.add(task)
        task.add_done_callback(self._on_task_done)
        self.mark_busy()
        return task

    async def settle(self) -> None:
        if self._busy_count == self._settled_count:
            return
        idle_iterations = 0
        while idle_iterations < _IDLE_ITERATIONS:
            self._settled_count = self._busy_count
            await asyncio.sleep(0)
            idle_iterations = idle_iterations + 1 if self._busy_count == self._settled_count else 0
        if self._failure:
            failure, self._failure = self._failure, None
            raise failure
        for radio in self._radios():
            radio.advertiser.schedule()

    async def sleep(self, seconds: float) -> None:
        done = asyncio.Event()

        def ring() -> None:
            done.set()
            self.mark_busy()

        self.world.at(self.world.now_us + round(seconds * 1e6), ring)
        await done.wait()

    async def add_device(self, address: str) -> tuple[Device, "Transceiver"]:
        radio = Transceiver(self, address)
        device = Device(address=hci.Address(address), host=Host(radio, radio))
        await device.power_on()
        return device, radio

    async def close(self) -> None:
        for radio in self._radios():
            radio.go_silent()
        for task in self._tasks:
            task.cancel()
        await self.settle()

    def is_heard(self, speaker: Controller) -> bool:
        others = (radio for radio in self.controllers if radio is not speaker)
        return any(radio.le_scan_enable or radio.pending_le_connection for radio in others)

    def send_acl_data(
        self, sender: Controller, destination: hci.Address, transport: Any, data: bytes
    ) -> None:
        if self.on_packet(sender, destination, data):
            super().send_acl_data(sender, destination, transport, data)

    def _radios(self) -> list["Transceiver"]:
        radios = (radio for radio in self.controllers if isinstance(radio, Transceiver))
        return sorted(radios, key=lambda radio: radio.name)

    def _on_task_done(self, task: "asyncio.Task[Any]") -> None:
        self._tasks.discard(task)
        if not task.cancelled() and task.exception():
            self._failure = task.exception()
            self.mark_busy()


class Advertiser(LegacyAdvertiser):
    """Advertises on virtual time, and only while someone listens."""

    controller: "Transceiver"
    interval_us = 100_000
    _is_due = False

    def start(self) -> None:
        self.enabled = True
        self.controller.medium.mark_busy()

    def schedule(self) -> None:
        medium = self.controller.medium
        if self.enabled and not self._is_due and medium.is_heard(self.controller):
            self._is_due = True
            medium.world.at(
                medium.world.now_us + max(self.interval_us, _MIN_INTERVAL_US), self._fire
            )

    def _fire(self) -> None:
        self._is_due = False
        self.send_advertising_data()
        self.controller.medium.mark_busy()


class Transceiver(Controller):
    le_features = Controller.le_features & ~hci.LeFeatureMask.LE_EXTENDED_ADVERTISING
    le_acl_data_packet_length = 251

    def __init__(self, medium: Medium, name: str) -> None:
        super().__init__(name, link=medium)
        self.medium = medium
        self.le_legacy_advertiser = self.advertiser = Advertiser(self)

    def advertise(self, data: bytes, interval_us: int) -> None:
        self.advertiser.own_address_type = hci.OwnAddressType.RANDOM
        self.advertiser.advertising_data = data
        self.advertiser.interval_us = interval_us
        self.advertiser.start()

    def lose(self, peer: hci.Address, reason: int = hci.HCI_CONNECTION_TIMEOUT_ERROR) -> None:
        """Both ends learn that the link is gone."""
        connection = self.le_connections.get(peer)
        if connection:
            if self.medium.find_le_controller(peer):
                connection.send_ll_control_pdu(ll.TerminateInd(reason))
            self.on_le_disconnected(connection, reason)

    def go_silent(self) -> None:
        self.advertiser.stop()
        self.le_scan_enable = False
        self.pending_le_connection = None
        for peer in list(self.le_connections):
            self.lose(peer)

    def on_packet(self, packet: bytes) -> None:
        self.medium.mark_busy()
        super().on_packet(packet)

    def send_hci_packet(self, packet: hci.HCI_Packet) -> None:
        self.medium.mark_busy()
        if self.host:
            asyncio.get_running_loop().call_soon(self.host.on_packet, bytes(packet))

    def on_hci_le_create_connection_cancel_command(self, command: Any) -> Any:
        self.pending_le_connection = None  # Bumble's own controller goes on trying
        return super().on_hci_le_create_connection_cancel_command(command)
