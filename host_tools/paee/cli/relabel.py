"""Correct a stretch of the history: give it another activity, or move it to its true time.
What the unit measured is kept, and every correction can be undone."""

from __future__ import annotations

import argparse
import json
from datetime import timedelta
from typing import TYPE_CHECKING

from paee.cli import selection, unit_arguments
from paee.cli.flags import as_flags
from paee.cli.terminal import note, plain, warn
from paee.core.errors import InputError

if TYPE_CHECKING:
    from paee.history import CorrectionResult, History

EXAMPLES = (
    "paee relabel --from 2026-01-05T08:00 --to 2026-01-05T08:30 --activity cycling",
    "paee relabel --from 2036-01-01 --to 2037-01-01 --move-to auto",
    "paee relabel --undo",
)
_LAST = "last"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    text = "start of the stretch, as 2026-01-31T14:30; the wearer's local time if it has no offset"
    add("--from", dest="start", metavar="TIME", help=text)
    add("--to", dest="end", metavar="TIME", help="end of the stretch")
    add = parser.add_mutually_exclusive_group(required=True).add_argument
    add("--activity", metavar="NAME", help="what it really was, or not_worn")
    text = "true time of --from; auto puts the stretch just before what was measured next"
    add("--move-to", metavar="TIME|auto", help=text)
    text = "take back a correction (default: the last one)"
    add("--undo", nargs="?", const=_LAST, metavar="ID", help=text)
    add("--list", action="store_true", help="show every correction")
    parser.add_argument("--json", action="store_true", help="one line of JSON for each correction")
    parser.add_argument("--unit", metavar="SERIAL", help="the unit, if several were worn then")
    unit_arguments.add_history(parser)


def run(args: argparse.Namespace) -> None:
    if args.undo is not None or args.list:
        if args.start or args.end:
            raise InputError("--undo and --list take no times. Leave out --from and --to.")
    elif not (args.start and args.end):
        raise InputError("the stretch is not complete. Give --from TIME and --to TIME.")
    with selection.open_history(args) as history:
        results = _results(args, history)
    if not results:
        note("There are no corrections.")
    for result in results:
        result.warnings = list(map(as_flags, result.warnings))
        print(json.dumps(result.to_dict()) if args.json else plain(_line(result)))
        for warning in result.warnings:
            warn(warning)


def _results(args: argparse.Namespace, history: History) -> list[CorrectionResult]:
    if args.list:
        return [each for each in history.corrections() if args.unit in (None, each.unit)]
    if args.undo is not None:
        return [history.undo(None if args.undo == _LAST else args.undo, args.unit)]
    if args.move_to is not None:
        return [history.move(args.start, args.end, args.move_to, args.unit)]
    return [history.relabel(args.start, args.end, args.activity, args.unit)]


def _line(result: CorrectionResult) -> str:
    change = f"is {result.activity}"
    if result.moved_s is not None:
        change = f"is moved to {result.start + timedelta(seconds=result.moved_s):%Y-%m-%d %H:%M:%S}"
    stretch = f"{result.start:%Y-%m-%d %H:%M:%S} to {result.end:%Y-%m-%d %H:%M:%S}"
    measured = f"{result.duration_s / 60:,.1f} min measured"
    name = f"{result.id} (undone)" if result.is_undone else result.id
    return f"{name}: {result.unit}, {stretch} ({measured}) {change}"
