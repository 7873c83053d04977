"""The flags that choose a unit, and the code that connects to it."""

from __future__ import annotations

import argparse
import asyncio
import math
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from paee.cli import terminal
from paee.core.errors import InputError

if TYPE_CHECKING:
    from paee.history import History
    from paee.link.adapter import Adapter, AskPasskey
    from paee.link.client import Client
    from paee.link.syncing import Synced

SIMULATOR_PORT = 8471

_SEARCH_S = 30
_HINT_AFTER_S = 2
_TRIES = 5  # connections in a row that may be lost


def add_unit(parser: argparse.ArgumentParser, history: bool = True) -> None:
    group = parser.add_argument_group("the unit")
    add = group.add_argument
    add("--unit", metavar="SERIAL", help="its serial number or address (default: the first found)")
    add_simulator(group)
    add(
        "--wait",
        type=seconds,
        default=_SEARCH_S,
        metavar="SECONDS",
        help=f"how long to look for it (default: {_SEARCH_S})",
    )
    text = "set its clock to this computer's, even if their dates differ"
    add("--set-clock", action="store_true", help=text)
    if history:
        add_history(group)


def add_history(parser: argparse._ActionsContainer) -> None:
    text = "the history file (default: your own; simulated units have a separate one)"
    parser.add_argument("--history", type=Path, metavar="FILE", help=text)


def history_to_write(args: argparse.Namespace) -> History:
    from paee.history import History, default_path

    return History(args.history or default_path(simulated=args.simulator is not None))


def add_simulator(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--simulator",
        type=_port,
        nargs="?",
        const=SIMULATOR_PORT,
        metavar="PORT",
        help=f"use the unit of a running `paee simulate --serve` (default: {SIMULATOR_PORT})",
    )


def seconds(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds above 0")
    return value


@asynccontextmanager
async def open_adapter(args: argparse.Namespace) -> AsyncIterator[Adapter]:
    if args.simulator is None:
        from paee.link.adapter import Adapter

        yield Adapter()
        return
    from paee.history.database import default_path
    from paee.simulator.ble.loopback import reach

    keys = default_path().with_name(f"simulator-keys-{args.simulator}.json")
    async with reach(args.simulator, keys) as adapter:
        yield adapter


async def connect(
    adapter: Adapter, args: argparse.Namespace, ask_passkey: AskPasskey | None = None
) -> Client:
    from paee.link import connecting
    from paee.link.errors import OPEN_PAIRING, NoUnit

    wait_s = getattr(args, "wait", _SEARCH_S)
    if wait_s > _HINT_AFTER_S:
        try:
            return await connecting.connect(adapter, args.unit, _HINT_AFTER_S, ask_passkey)
        except NoUnit:
            wait_s -= _HINT_AFTER_S
            terminal.note(f"Looking for the unit: {OPEN_PAIRING}.")
    return await connecting.connect(adapter, args.unit, wait_s, ask_passkey)


async def time_for(client: Client, args: argparse.Namespace) -> datetime | None:
    """A simulated unit has a simulated clock, which is left alone once it is set."""
    is_forced = getattr(args, "set_clock", False)
    if args.simulator is not None and not is_forced and (await client.status()).time:
        return None
    from paee.link.zones import local_now

    return local_now()


async def connect_and_sync(
    adapter: Adapter, args: argparse.Namespace, history: History
) -> tuple[Client, Synced]:
    """Go on where a lost link left off. The caller disconnects."""
    from paee.link.errors import LinkLost
    from paee.link.syncing import sync_history

    held, set_clock = _count(history), getattr(args, "set_clock", False)
    losses = 0
    while True:
        client = None
        before = _count(history)
        try:
            client = await connect(adapter, args)
            with terminal.progress("Syncing") as report:
                now = await time_for(client, args)
                synced = await sync_history(client, history, now, report, set_clock)
        except BaseException as error:
            if client:
                await client.disconnect()
            losses = 1 if _count(history) > before else losses + 1
            if not isinstance(error, LinkLost) or losses >= _TRIES:
                raise
            terminal.note("The link was lost. Connecting again.")
        else:
            synced.new = _count(history) - held
            return client, synced


def sync_once(args: argparse.Namespace) -> str:
    """Sync before a command that reads the history, and return the unit's serial number."""

    async def sync() -> str:
        with history_to_write(args) as history:
            async with open_adapter(args) as adapter:
                client, synced = await connect_and_sync(adapter, args, history)
                await client.disconnect()
        for warning in synced.warnings():
            terminal.warn(warning)
        return synced.info.serial

    return asyncio.run(sync())


def _count(history: History) -> int:
    return int(history.value("SELECT count(*) FROM segments"))


def _port(text: str) -> int:
    if not (text.isascii() and text.isdigit() and 0 < int(text) < 65_536):
        raise InputError(f"--simulator {text!r} is not a port. Give the one that it printed.")
    return int(text)
