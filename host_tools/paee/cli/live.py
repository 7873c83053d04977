"""Watch a unit: each segment as it closes, and the open one as it grows. What comes is also kept in
the history. The radio stays on meanwhile, which empties a battery in a few hours."""

from __future__ import annotations

import argparse
import asyncio
import contextlib
import json
import sys
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta, timezone
from typing import TYPE_CHECKING

from paee.cli import unit_arguments
from paee.cli.terminal import note, plain, warn

if TYPE_CHECKING:
    from paee.history.store import History
    from paee.link.adapter import Adapter
    from paee.link.syncing import Synced
    from paee_device.records.segment import Segment

_ROW = "{:<8}  {:<12} {:>8} {:>6} {:>4} {:>9} {:>7} {:>8}"
_HEADER = _ROW.format("start", "activity", "time", "steps", "bpm", "kcal/min", "kcal", "today")

EXAMPLES = (
    "paee live",
    "paee live --for 600 --json",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--for",
        dest="duration_s",
        type=unit_arguments.seconds,
        metavar="SECONDS",
        help="stop after this long (default: at Ctrl-C)",
    )
    parser.add_argument("--json", action="store_true", help="one line of JSON for each update")
    unit_arguments.add_unit(parser)


def run(args: argparse.Namespace) -> None:
    with contextlib.suppress(KeyboardInterrupt):  # the usual way to end
        asyncio.run(_live(args))


class _View:
    def __init__(self, synced: Synced, as_json: bool, show_open: Callable[[str], None]) -> None:
        self._synced, self._as_json, self._show_open = synced, as_json, show_open
        self._today_cal = synced.status.today_cal
        self._day: int | None = None

    def closed(self, segment: Segment) -> None:
        self._synced.log.add([segment], segment.seq + 1)
        line = self._line(segment, is_open=False)
        self._today_cal += segment.paee_cal
        self._show_open("")
        print(line, flush=True)

    def running(self, segment: Segment) -> None:
        line = self._line(segment, is_open=True)
        if self._as_json:
            print(line, flush=True)
        else:
            self._show_open(line)

    def _line(self, segment: Segment, is_open: bool) -> str:
        from paee.cli import results
        from paee.estimation.results import Totals

        if self._day not in (None, segment.day()):
            self._today_cal = 0
        self._day = segment.day()
        today_kcal = (self._today_cal + segment.paee_cal) / 1000
        activity = self._synced.info.activity_name(segment.activity)
        totals, start = Totals.of([segment]), _start(segment)
        if self._as_json:
            head = {"seq": segment.seq, "open": is_open, "start": start.isoformat()}
            rest = {"hr_bpm": segment.hr_bpm or None, "today_kcal": today_kcal}
            return json.dumps(head | {"activity": activity} | totals.as_json() | rest)
        time, _, steps, rate, kcal = results.cells(totals)
        cells = (time, steps, segment.hr_bpm or "", rate, kcal, f"{today_kcal:,.1f}")
        return plain(_ROW.format(f"{start:%H:%M:%S}", activity, *cells))


async def _live(args: argparse.Namespace) -> None:
    with unit_arguments.history_to_write(args) as history, _last_line(args.json) as show_open:
        async with unit_arguments.open_adapter(args) as adapter:
            await _follow(adapter, args, history, show_open)


async def _follow(
    adapter: Adapter, args: argparse.Namespace, history: History, show_open: Callable[[str], None]
) -> None:
    from paee.link.errors import LinkLost

    loop = asyncio.get_running_loop()
    client, synced = await unit_arguments.connect_and_sync(adapter, args, history)
    end_s = args.duration_s and loop.time() + args.duration_s
    for warning in synced.warnings():
        warn(warning)
    if not args.json:
        print(_HEADER, flush=True)
    while True:
        view = _View(synced, args.json, show_open)
        try:
            async with client:
                await client.subscribe(view.closed, view.running, client.synced_to)
                raise await asyncio.wait_for(client.channel.ended(), end_s and end_s - loop.time())
        except TimeoutError:
            return
        except LinkLost:
            show_open("")
            note("The link was lost. Connecting again.")
        client, synced = await unit_arguments.connect_and_sync(adapter, args, history)


@contextlib.contextmanager
def _last_line(as_json: bool) -> Iterator[Callable[[str], None]]:
    """Writes a line that the next one replaces. Only a terminal can take that back."""
    if as_json or not sys.stdout.isatty():
        yield lambda line: None
        return

    def show(line: str) -> None:
        print(f"\r{line:<{len(_HEADER) + 4}}\r", end="", flush=True)

    try:
        yield show
    finally:
        show("")


def _start(segment: Segment) -> datetime:
    from paee.link.client import EPOCH

    zone = timezone(timedelta(minutes=segment.utc_offset_min))
    return (EPOCH + timedelta(seconds=segment.start_s)).astimezone(zone)
