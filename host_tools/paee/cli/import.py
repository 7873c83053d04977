"""Merge a backup from the phone app, or another history, into a history.

Corrections are merged too. Importing the same file again changes nothing.
"""

import argparse
from contextlib import ExitStack
from pathlib import Path

from paee.cli import unit_arguments
from paee.cli.terminal import note
from paee.core.errors import InputError
from paee.core.text import plain

EXAMPLES = ("paee import paee-backup-2026-06-15.json", "paee import laptop.sqlite")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a backup, or another history")
    unit_arguments.add_history(parser)


def run(args: argparse.Namespace) -> None:
    from paee.app.backup import read_backup
    from paee.history import History, default_path
    from paee.history.database import is_database
    from paee.history.unit_log import is_simulated

    if not args.file.is_file():
        raise InputError(f"there is no file at {args.file}. Check the name.")
    with ExitStack() as stack:
        is_history = is_database(args.file)
        source = stack.enter_context(History(args.file, create=False)) if is_history else None
        contents = source.contents() if source else read_backup(args.file)
        serials = [log.serial for log in contents.logs]
        is_made_up = bool(serials) and all(map(is_simulated, serials))
        path = args.history or default_path(simulated=is_made_up)
        if path.exists() and path.samefile(args.file):
            raise InputError(f"{args.file} is the history itself. Name another with --history.")
        new = stack.enter_context(History(path)).merge(contents)
        for warning in source.warnings if source else ():
            note(f"warning: {warning}")
    print(
        f"Added {new.segments:,} segments, {new.days:,} daily totals and {new.corrections:,} "
        f"corrections to {plain(str(path))}."
    )
