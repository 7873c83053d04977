"""Pair this computer with a unit. Hold the unit's main key for 2 s, then type the passkey that it
shows. This also sets the unit's clock."""

import argparse
import asyncio
import contextlib
import os
import re
import sys
import threading

from paee.cli import unit_arguments
from paee.cli.terminal import note, plain, warn

EXAMPLES = (
    "paee pair",
    "paee pair --simulator",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    unit_arguments.add_unit(parser, history=False)


def run(args: argparse.Namespace) -> None:
    asyncio.run(_pair(args))


async def _pair(args: argparse.Namespace) -> None:
    from paee.link.syncing import fault_warnings, update_clock

    async with (
        unit_arguments.open_adapter(args) as adapter,
        await unit_arguments.connect(adapter, args, ask_passkey) as client,
    ):
        now = await unit_arguments.time_for(client, args)
        if now and (warning := await update_clock(client, now, args.set_clock)):
            warn(warning)
        about, status = await client.about(), await client.status()
    print(plain(f"Paired with {about.serial}, firmware {about.firmware}."))
    for warning in fault_warnings(status):
        warn(warning)


async def ask_passkey() -> int | None:
    while True:
        print("Passkey on the unit's display: ", end="", file=sys.stderr, flush=True)
        line = await _read_line()
        if not (line and sys.stdin.isatty()):
            note("")  # no Enter was echoed
        if not line:
            return None
        digits = re.sub(r"[\s-]", "", line)
        if re.fullmatch(r"[0-9]{6}", digits):
            return int(digits)
        note("It has six digits.")


async def _read_line() -> str:
    """In a daemon thread, which does not hold up the exit when the link is lost meanwhile."""
    loop = asyncio.get_running_loop()
    lines: asyncio.Queue[bytes] = asyncio.Queue()

    def read() -> None:
        line = b""
        with contextlib.suppress(OSError, ValueError):
            # Unbuffered: a thread that holds the lock of sys.stdin would abort the exit.
            while not line.endswith(b"\n") and (byte := os.read(sys.stdin.fileno(), 1)):
                line += byte
        with contextlib.suppress(RuntimeError):
            loop.call_soon_threadsafe(lines.put_nowait, line)

    threading.Thread(target=read, daemon=True).start()
    return (await lines.get()).decode(errors="replace")
