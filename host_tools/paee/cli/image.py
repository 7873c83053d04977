"""Build a unit's littlefs image: the compiled firmware, the board's file, a parameter set, a
recogniser and the serial number. The same inputs always give the same bytes."""

import argparse
import hashlib
import json
from pathlib import Path

from paee.cli import arguments
from paee.cli.terminal import plain
from paee.core.boards import board_names, load_board
from paee.core.output import write_file
from paee.flashing.order import checked_serial, load_sets
from paee.image.filesystem import build_image
from paee_device import VERSION
from paee_device.records.params import PLACEMENTS


def add_contents(parser: argparse.ArgumentParser) -> None:
    """The flags that `paee flash` shares."""
    add = parser.add_argument
    add("--board", type=arguments.word, choices=board_names(), required=True)
    add(
        "--placement",
        type=arguments.word,
        choices=PLACEMENTS,
        help="where the unit is worn, if not where its board usually is",
    )
    arguments.add_calibration(parser)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_contents(parser)
    add = parser.add_argument
    add("--serial", type=checked_serial, required=True, help="as in PAEE-0001")
    add("--out", type=Path, metavar="FILE", required=True)
    add(
        "--arch",
        choices=("xtensawin", "simulator"),
        default="xtensawin",
        help="the processor to compile for (default: xtensawin, the boards')",
    )
    add("--json", action="store_true", help="print one line of JSON")


def run(args: argparse.Namespace) -> None:
    board = load_board(args.board)
    sets = load_sets(board, args.placement, args.params, args.recogniser)
    image = build_image(
        board.name,
        params=sets.params,
        recogniser=sets.recogniser,
        serial=args.serial,
        arch=args.arch,
    )
    write_file(args.out, image)
    about = {
        "file": str(args.out),
        "serial": args.serial,
        "board": board.name,
        "firmware": VERSION,
        "arch": args.arch,
        "placement": sets.placement,
        "params": sets.params.name,
        "offset": hex(board.fs_offset),
        "bytes": len(image),
        "sha256": hashlib.sha256(image).hexdigest(),
    }
    lines = (f"{key:<10} {value}" for key, value in about.items())
    print(json.dumps(about) if args.json else plain("\n".join(lines)))
