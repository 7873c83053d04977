"""Save all that can still be read of a damaged history. The damaged file is kept beside it."""

import argparse

from paee.cli import selection, unit_arguments
from paee.cli.terminal import plain
from paee.core.errors import InputError

EXAMPLES = ("paee repair",)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    unit_arguments.add_history(parser)


def run(args: argparse.Namespace) -> None:
    from paee.history.repair import repair

    path = selection.history_path(args)
    if not path.exists():
        raise InputError(f"there is no history at {path}. Name one with --history.")
    saved = repair(path)
    if saved is None:
        print(plain(f"{path} is not damaged, and was left as it is."))
        return
    print(
        f"Saved {saved.segments:,} segments, {saved.days:,} daily totals and "
        f"{saved.corrections:,} corrections. {saved.missing_segments:,} segments between them are "
        "missing."
    )
    print(plain(f"The damaged file is now {saved.original}."))
    print("Run `paee sync` to fetch what the unit still has.")
