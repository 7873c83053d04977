"""Send a signed update to a paired unit over Bluetooth. The wearer accepts it on the unit.

The unit goes on measuring, and restarts once at the end. A transfer that is cut short goes on
from where it was when you run the command again."""

from __future__ import annotations

import argparse
import asyncio
import json
from pathlib import Path
from typing import TYPE_CHECKING

from paee.cli import unit_arguments
from paee.cli.terminal import note, progress
from paee.core.text import plain
from paee_device.records import release

if TYPE_CHECKING:
    from paee.link.client import Client

EXAMPLES = ("paee update update.bin",)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="an update from `paee release`")
    parser.add_argument("--json", action="store_true", help="print one line of JSON")
    unit_arguments.add_unit(parser, history=False)


def run(args: argparse.Namespace) -> None:
    from paee.image.release import read_update

    update = read_update(args.file)
    is_new = asyncio.run(_send(args, update))
    number = release.read_head(update)[1]
    if args.json:
        print(json.dumps({"unit": args.unit, "number": number, "was_installed_before": not is_new}))
    else:
        print(plain(f"{args.unit} {'now' if is_new else 'already'} runs release {number}."))


async def _send(args: argparse.Namespace, update: bytes) -> bool:
    from paee.link.updating import check_whole, send_update

    check_whole(update)
    state = None

    async def connect() -> Client:
        client = await unit_arguments.connect(adapter, args)
        args.unit = (await client.about()).serial  # after a drop, no other unit will do
        return client

    async def show(answer: release.Progress) -> None:
        nonlocal state
        if answer.state == release.ASKING != state:
            note("Accept the update on the unit's screen.")
        state = answer.state
        report(answer.percent / 100)

    async with unit_arguments.open_adapter(args) as adapter:
        with progress("Updating") as report:
            return await send_update(connect, update, show)
