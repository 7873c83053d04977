"""Make a signed update: this firmware, and the parameter set and recogniser that you name.

With --params it first shows what the new set changes, for a made-up ordinary day and for the
recordings or histories given to --compare-on. A unit fetches only the files that it lacks."""

from __future__ import annotations

import argparse
import json
import time
from datetime import date
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from paee.cli import arguments
from paee.cli.image import add_board
from paee.cli.keygen import ask_passphrase
from paee.cli.terminal import print_table, warn
from paee.core.boards import BoardSpec, load_board
from paee.core.errors import InputError
from paee.core.output import write_file
from paee.core.text import plain
from paee.image import release
from paee.image.calibration import UnitCalibration, load_calibration
from paee.image.contents import calibration_files
from paee_device import VERSION

if TYPE_CHECKING:
    from paee.comparison.parameter_sets import SetComparison

EXAMPLES = (
    "paee release --board twatch-s3 --params ours.toml --compare-on history.sqlite --dry-run",
    "paee release --board twatch-s3 --key maker.key --params ours.toml --out update.bin",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_board(parser)
    add = parser.add_argument
    add("--key", type=Path, metavar="FILE", help="the private key from `paee keygen`")
    add("--out", type=Path, metavar="FILE", help="the update to write")
    add(
        "--only",
        type=arguments.word,
        choices=("firmware", "params"),
        help="the firmware alone, or the parameter set and recogniser alone",
    )
    add(
        "--number",
        type=arguments.whole(1, 2**32 - 1),
        metavar="N",
        help="a unit takes only a higher number than its last (default: seconds since 1970)",
    )
    add("--previous", type=Path, metavar="FILE", help="the units' present set (default: shipped)")
    add(
        "--compare-on",
        type=Path,
        nargs="+",
        default=[],
        metavar="FILE",
        help="recordings or histories on which to compare the two sets",
    )
    add("--dry-run", action="store_true", help="show the changes, and write nothing")
    add("--json", action="store_true", help="print one line of JSON")
    arguments.add_wearer(parser, required=False, placements=())


def run(args: argparse.Namespace) -> None:
    _check_flags(args)
    board = load_board(args.board)
    calibration = load_calibration(board, args.placement, args.params, args.recogniser)
    comparisons = _compare(args, board, calibration) if args.params else {}
    about = {} if args.dry_run else _write(args, board, calibration)
    if args.json:
        changes = {title: each.to_dict() for title, each in comparisons.items()}
        print(json.dumps(about | {"changes": changes}))
        return
    for title, comparison in comparisons.items():
        _print_comparison(title, comparison)
    print(plain("\n".join(f"{key:<10} {value}" for key, value in about.items() if value)))


def _check_flags(args: argparse.Namespace) -> None:
    names_files = args.params or args.recogniser
    for is_wrong, message in (
        (
            not (args.dry_run or args.key),
            "an update is signed. Add --key; `paee keygen` makes one.",
        ),
        (not (args.dry_run or args.out), "name the file to write with --out."),
        (args.only == "params" and not names_files, "add --params or --recogniser."),
        (args.only == "firmware" and names_files, "leave --only out to send a calibration too."),
        (
            (args.previous or args.compare_on or args.dry_run) and not args.params,
            "there is no new parameter set to compare. Add --params.",
        ),
    ):
        if is_wrong:
            raise InputError(message)


def _compare(
    args: argparse.Namespace, board: BoardSpec, new: UnitCalibration
) -> dict[str, SetComparison]:
    from paee.comparison.parameter_sets import SetComparison
    from paee.estimation.metering import Calibration
    from paee.simulator.demo import day

    old = load_calibration(board, new.placement, args.previous, None).params
    release.check_activity_ids(old, new.params)
    has_wearer = any((args.sex, args.age, args.weight, args.height))
    profile = arguments.profile(args) if has_wearer else day.WEARER
    start = partial(SetComparison, Calibration(old, new.recogniser), new.params, profile)
    ordinary, own = start(), start()
    ordinary.add_blocks(day.blocks(new.placement), day.start_on(date.today()))
    for path in args.compare_on:
        own.add_file(path)
    for warning in own.warnings:
        warn(warning)
    return {"made_up_day": ordinary} | ({"own_files": own} if args.compare_on else {})


def _write(
    args: argparse.Namespace, board: BoardSpec, calibration: UnitCalibration
) -> dict[str, object]:
    from paee.image import keys

    key = keys.load_private(args.key, ask_passphrase)
    number = args.number or int(time.time())
    firmware = {} if args.only == "params" else release.firmware_contents(board)
    files = calibration_files(
        args.params and calibration.params, args.recogniser and calibration.recogniser
    )
    sign = partial(keys.sign, key)
    update = release.build_update(board, calibration.placement, number, firmware, files, sign)
    write_file(args.out, update)
    return {
        "file": str(args.out),
        "number": number,
        "board": board.name,
        "placement": calibration.placement,
        "firmware": VERSION if firmware else None,
        "params": args.params and calibration.params.name,
        "recogniser": args.recogniser and args.recogniser.name,
        "bytes": len(update),
    }


def _print_comparison(title: str, comparison: SetComparison) -> None:
    def cells(row: dict) -> list[str]:
        figures = (
            (row["duration_s"] / 60, ",.0f"),
            (row["old_kcal"], ",.1f"),
            (row["new_kcal"], ",.1f"),
            (row["change_percent"], "+.0f"),
        )
        return [row["activity"], *("-" if x is None else format(x, form) for x, form in figures)]

    result = comparison.to_dict()
    print("A made-up ordinary day" if title == "made_up_day" else "Your files")
    print_table(
        ("activity", "minutes", "old kcal", "new kcal", "change %"),
        map(cells, result["activities"]),
        footer=cells(result["total"]),
    )
    print()
