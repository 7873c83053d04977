"""The flags that pick a part of the history, for `export` and `report`."""

from __future__ import annotations

import argparse
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from paee.cli import arguments, unit_arguments
from paee.cli.terminal import warn
from paee.core.errors import InputError
from paee_device.records.segment import FLAG_NO_ENERGY

if TYPE_CHECKING:
    from paee.history import Entry, History, KeptDay


def add_selection(parser: argparse.ArgumentParser, unit_help: str) -> None:
    group = parser.add_argument_group("from the history")
    add = group.add_argument
    add("--history", type=Path, metavar="FILE", help="the history file (default: your own)")
    add("--unit", metavar="SERIAL", help=unit_help)
    add("--from", dest="first", type=_date, metavar="DATE", help="the first day, as 2026-01-31")
    add("--to", dest="last", type=_date, metavar="DATE", help="the last day")
    unit_arguments.add_simulator(group)


def open_history(args: argparse.Namespace) -> History:
    """With --simulator that unit is synced first, and becomes the one selected."""
    from paee.history import History, default_path

    if args.first and args.last and args.first > args.last:
        raise InputError(f"--from {args.first} is after --to {args.last}. Swap them.")
    if args.simulator is not None:
        args.unit = unit_arguments.sync_once(args)
    if args.history and not args.history.exists():
        raise InputError(f"there is no history at {args.history}. Check the name.")
    path = args.history or default_path()
    return History(path, create=False)


def selected(
    args: argparse.Namespace, history: History, serial: str | None
) -> tuple[list[Entry], list[KeptDay]]:
    """With --params the energy is recalculated, for the wearer in the flags if there is one."""
    from paee.history.recalculation import recalculate

    if serial is not None:
        history.check_unit(serial)
    entries = history.entries(serial, args.first, args.last)
    kept_days = history.kept_days(serial, args.first, args.last)
    wearer = (args.sex, args.age, args.weight, args.height, args.rest_hr, args.user or None)
    if any(value is not None for value in wearer):
        if not args.params:
            raise InputError(
                "the history keeps its own wearer, so another one needs the energy recalculated. "
                "Add --params FILE, or leave the wearer out."
            )
        profile = arguments.profile(args)
        entries = [replace(entry, profile=profile) for entry in entries]
    if args.params:
        entries = recalculate(entries, args.params)
        lacking = {entry.activity for entry in entries if entry.segment.flags & FLAG_NO_ENERGY}
        if lacking:
            warn(f"{args.params} has no {', '.join(sorted(lacking))}; that time gets no energy.")
        if kept_days:
            warn(f"{len(kept_days)} days are known from totals alone, and keep their energy.")
    return entries, kept_days


def _date(text: str) -> date:
    try:
        return date.fromisoformat(text.strip())
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a date like 2026-01-31") from None
