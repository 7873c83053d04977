"""Lets commands in other processes use a running simulator's Bluetooth.

Each guest gets a controller of its own and speaks HCI to it over TCP, as it would to a dongle. So
it must find the unit and pair with it like any other host.
"""

import asyncio
import contextlib
import json
from collections.abc import AsyncIterator
from pathlib import Path

from bumble import core, hci
from bumble.device import Device
from bumble.host import Host
from bumble.keys import JsonKeyStore
from bumble.transport.common import PacketParser, StreamPacketSink
from bumble.transport.tcp_client import open_tcp_client_transport

from paee.core.errors import InputError
from paee.link.errors import NoAdapter
from paee.simulator.ble import VirtualBle
from paee.simulator.ble.backend import BumbleAdapter
from paee.simulator.ble.medium import Transceiver

_HOST = "127.0.0.1"
_GUEST_ADDRESS = "F0:00:00:00:02:01"
_GREETING_S = 10


@contextlib.asynccontextmanager
async def offer(air: VirtualBle, port: int = 0) -> AsyncIterator[int]:
    """Yields the port, which is a free one if `port` is 0. The caller runs the world."""
    guests: set[asyncio.StreamWriter] = set()

    async def serve(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        radio = Transceiver(air.medium, "guest")
        radio.host = StreamPacketSink(writer.transport)
        parser = PacketParser(radio)
        guests.add(writer)
        air.has_guests = True
        try:
            with contextlib.suppress(OSError, core.InvalidPacketError, asyncio.CancelledError):
                while data := await reader.read(4096):
                    parser.feed_data(data)
        finally:
            radio.host = None
            radio.go_silent()
            air.medium.remove_controller(radio)
            writer.close()
            guests.discard(writer)
            air.has_guests = bool(guests)

    try:
        server = await asyncio.start_server(serve, _HOST, port)
    except OSError as error:
        raise InputError(f"port {port} cannot be used: {error.strerror}. Name another.") from error
    try:
        yield server.sockets[0].getsockname()[1]
    finally:
        server.close()
        for writer in guests:
            writer.close()


@contextlib.asynccontextmanager
async def reach(port: int, keys: Path) -> AsyncIterator[BumbleAdapter]:
    """The adapter that a simulator offers on this port. `keys` keeps the bond between commands."""
    absent = NoAdapter(
        f"no simulator answers on port {port}. Start one with `paee simulate --serve`, and give"
        " the port that it prints."
    )
    try:
        transport = await open_tcp_client_transport(f"{_HOST}:{port}")
    except OSError:
        raise absent from None
    device = Device(
        address=hci.Address(_GUEST_ADDRESS), host=Host(transport.source, transport.sink)
    )
    device.keystore = _key_store(keys)
    task = asyncio.current_task()
    assert task
    ended = transport.source.terminated

    def cancel_command(_: object) -> None:
        device.command_timeout = 0
        task.cancel()

    ended.add_done_callback(cancel_command)
    try:
        await asyncio.wait_for(device.power_on(), _GREETING_S)
        yield BumbleAdapter(device)
    except BaseException:
        if ended.done() or not device.powered_on:
            raise absent from None
        raise
    finally:
        ended.remove_done_callback(cancel_command)
        await transport.close()


def _key_store(path: Path) -> JsonKeyStore:
    with contextlib.suppress(OSError):
        try:
            json.loads(path.read_bytes())
        except ValueError:
            path.unlink()  # it costs only a new pairing
    return JsonKeyStore("simulator", str(path))
