"""Write made-up wrist recordings and their table of subjects, to try the other commands on."""

import argparse
from pathlib import Path

from paee.cli import arguments
from paee.cli.terminal import plain, progress
from paee.core.errors import InputError

EXAMPLES = ("paee example morning", "paee example made-up --people 4 --hours 90")

_MAX_HOURS = 100 * 24


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=Path, metavar="DIR", help="the folder to write into")
    add("--people", type=arguments.count, default=1, metavar="N", help="how many (default: 1)")
    add("--hours", type=arguments.count, default=3, metavar="H", help="from 06:00 (default: 3)")


def run(args: argparse.Namespace) -> None:
    from paee.simulator.demo.example import write_example

    if args.hours > _MAX_HOURS:
        raise InputError(f"--hours is over the limit of {_MAX_HOURS}. Give fewer.")
    with progress("writing") as report:
        paths = write_example(args.folder, args.people, args.hours, report)
    print(plain("\n".join(map(str, paths))))
