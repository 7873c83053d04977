"""Set the unit's clock, and fetch its new segments into the history. A sync that is cut short
loses nothing: the next one goes on from there."""

from __future__ import annotations

import argparse
import asyncio
import json
from typing import TYPE_CHECKING

from paee.cli import unit_arguments
from paee.cli.flags import as_flags
from paee.cli.terminal import note, plain, warn

if TYPE_CHECKING:
    from paee.history.store import History
    from paee.link.adapter import Adapter

_REST_S = 45  # with --watch: longer than a unit waits for its host to come back
_WATCH_S = 600  # of one search

EXAMPLES = (
    "paee sync",
    "paee sync --watch",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument(
        "--watch", action="store_true", help="stay, and sync whenever the unit's radio comes on"
    )
    mode.add_argument(
        "--crash-log", action="store_true", help="print the unit's crash log, and do not sync"
    )
    parser.add_argument("--json", action="store_true", help="one line of JSON for each sync")
    unit_arguments.add_unit(parser)


def run(args: argparse.Namespace) -> None:
    asyncio.run(_print_crash_log(args) if args.crash_log else _sync(args))


async def _print_crash_log(args: argparse.Namespace) -> None:
    async with (
        unit_arguments.open_adapter(args) as adapter,
        await unit_arguments.connect(adapter, args) as client,
    ):
        text = await client.crash_log()
    if args.json:
        print(json.dumps({"crash_log": text}))
    else:
        print(plain(text.rstrip()) or "The unit has logged no crash.")


async def _sync(args: argparse.Namespace) -> None:
    with unit_arguments.history_to_write(args) as history:
        async with unit_arguments.open_adapter(args) as adapter:
            await (_watch if args.watch else _sync_once)(adapter, args, history)


async def _watch(adapter: Adapter, args: argparse.Namespace, history: History) -> None:
    from paee.link.connecting import find
    from paee.link.errors import LinkLost, NoUnit

    note("Waiting for the unit's radio. Ctrl-C ends this.")
    while True:
        try:
            await find(adapter, args.unit, _WATCH_S)
            await _sync_once(adapter, args, history)
            await asyncio.sleep(_REST_S)
        except NoUnit:
            pass
        except LinkLost as error:
            warn(str(error))


async def _sync_once(adapter: Adapter, args: argparse.Namespace, history: History) -> None:
    client, synced = await unit_arguments.connect_and_sync(adapter, args, history)
    await client.disconnect()
    status = synced.status
    if args.json:
        summary = {
            "unit": synced.info.serial,
            "new_segments": synced.new,
            "dropped_segments": synced.dropped,
            "today": {"paee_kcal": status.today_cal / 1000, "steps": status.today_steps},
            "battery_percent": status.battery_percent,
            "history": str(history.path),
            "warnings": list(map(as_flags, synced.warnings())),
        }
        print(json.dumps(summary), flush=True)
    else:
        segments = f"{synced.new:,} new segment{'s' * (synced.new != 1)}"
        today = f"{status.today_cal / 1000:,.0f} kcal and {status.today_steps:,} steps today"
        line = f"{synced.info.serial}: {segments}; {today}; battery {status.battery_percent}%."
        print(plain(line), flush=True)
    for warning in synced.warnings():
        warn(warning)
