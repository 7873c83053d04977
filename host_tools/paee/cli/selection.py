"""The flags that pick a part of the history, for the commands that read it."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from paee.cli import arguments, unit_arguments
from paee.cli.terminal import note, warn
from paee.core.errors import InputError

if TYPE_CHECKING:
    from paee.history import Entry, History, KeptDay


def add_selection(parser: argparse.ArgumentParser, unit_help: str) -> None:
    group = parser.add_argument_group("from the history")
    add = group.add_argument
    unit_arguments.add_history(group)
    add("--unit", metavar="SERIAL", help=unit_help)
    add("--from", dest="first", type=_date, metavar="DATE", help="the first day, as 2026-01-31")
    add("--to", dest="last", type=_date, metavar="DATE", help="the last day")
    unit_arguments.add_simulator(group)


def history_path(args: argparse.Namespace) -> Path:
    """Return the history to read. Until a real unit has synced, that is the simulator's."""
    from paee.history import default_path

    if args.history and not args.history.exists():
        raise InputError(f"there is no history at {args.history}. Check the name.")
    own, simulated = default_path(), default_path(simulated=True)
    if args.history or getattr(args, "simulator", None) is not None:
        return args.history or simulated
    if simulated.exists() and _is_empty(own):
        note(f"No real unit has synced yet, so this is the simulator's history, {simulated}.")
        return simulated
    return own


@contextmanager
def open_history(args: argparse.Namespace) -> Iterator[History]:
    """With --simulator that unit is synced first, and becomes the one selected."""
    from paee.history import History

    first, last = getattr(args, "first", None), getattr(args, "last", None)
    if first and last and first > last:
        raise InputError(f"--from {first} is after --to {last}. Swap them.")
    if getattr(args, "simulator", None) is not None:
        args.unit = unit_arguments.sync_once(args)
    with History(history_path(args), create=False) as history:
        if args.unit is not None:
            history.check_unit(args.unit)
        yield history
        for warning in history.warnings:
            warn(warning)


def selected(
    args: argparse.Namespace, history: History, serial: str | None
) -> tuple[Iterator[Entry], list[KeptDay]]:
    """With --params the energy is recalculated, for the wearer in the flags if there is one."""
    from paee.history.recalculation import recalculate

    days = (serial, args.first, args.last)
    kept_days = history.kept_days(*days)
    if has_wearer(args) and not args.params:
        raise InputError(
            "the history keeps its own wearer, so another one needs the energy recalculated. "
            "Add --params FILE, or leave the wearer out."
        )
    if not args.params:
        return history.iter_entries(*days), kept_days
    wearer = arguments.profile(args) if has_wearer(args) else None
    # This first pass finds any error before a row is written.
    trial = recalculate(history.iter_entries(*days), args.params, wearer)
    if lacking := {entry.activity for entry in trial if not entry.has_energy}:
        warn(f"{args.params} has no {', '.join(sorted(lacking))}; that time gets no energy.")
    if kept_days:
        warn(f"{len(kept_days)} days are known from totals alone, and keep their energy.")
    return recalculate(history.iter_entries(*days), args.params, wearer), kept_days


def _is_empty(path: Path) -> bool:
    from paee.history import History

    try:
        with History(path, create=False) as history:
            return not history.value("SELECT 1 FROM logs")
    except InputError:  # it is damaged, which the command will report
        return False


def has_wearer(args: argparse.Namespace) -> bool:
    flags = (args.sex, args.age, args.weight, args.height, args.rest_hr, args.user or None)
    return any(value is not None for value in flags)


def warn_of_nothing(history: History, action: str) -> None:
    fix = "No day is in that range" if history.units() else "`paee sync` fills it"
    warn(f"there is nothing to {action} from {history.path}. {fix}.")


def _date(text: str) -> date:
    try:
        day = date.fromisoformat(text.strip())
    except ValueError:
        day = None
    if day is None or not 1970 <= day.year < 3000:
        raise argparse.ArgumentTypeError(f"{text!r} is not a date like 2026-01-31")
    return day
