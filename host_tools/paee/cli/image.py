"""Build a unit's littlefs image: the compiled firmware, the board's file, a parameter set, a
recogniser and the serial number. The same inputs always give the same bytes.

With --count it builds a batch for a factory's programmer: one common image, a small piece for
each serial number, and a manifest."""

import argparse
import hashlib
import json
from itertools import islice
from pathlib import Path

from paee.cli import arguments
from paee.core.boards import board_names, load_board
from paee.core.output import write_file
from paee.core.text import plain
from paee.image.batch import MANIFEST, write_batch
from paee.image.calibration import load_calibration
from paee.image.contents import firmware_files, key_files
from paee.image.filesystem import pack
from paee.image.serials import checked_serial, serials_from
from paee_device import VERSION
from paee_device.records import identity
from paee_device.records.params import PLACEMENTS

EXAMPLES = (
    "paee image --board twatch-s3 --serial PAEE-0001 --out unit.img",
    "paee image --board twatch-s3 --serial PAEE-0001 --count 200 --trust maker.key.pub --out batch",
)


def add_board(parser: argparse.ArgumentParser) -> None:
    """Add the flags that `paee flash` and `paee release` share."""
    add = parser.add_argument
    add("--board", type=arguments.word, choices=board_names(), required=True, help="the hardware")
    add(
        "--placement",
        type=arguments.word,
        choices=PLACEMENTS,
        help="where the unit is worn, if not where its board usually is",
    )
    arguments.add_calibration(parser)


def add_trust(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--trust",
        type=Path,
        metavar="FILE",
        help="the maker's public key, without which the unit takes no update over the air",
    )


def trusted_key(args: argparse.Namespace) -> bytes | None:
    if not args.trust:
        return None
    from paee.image.keys import load_trusted

    return load_trusted(args.trust)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_board(parser)
    add_trust(parser)
    add = parser.add_argument
    add("--serial", type=checked_serial, required=True, help="the unit's number, as in PAEE-0001")
    add(
        "--count", type=arguments.count, metavar="N", help="a batch of N, counting up from --serial"
    )
    add("--out", type=Path, metavar="FILE", required=True, help="the image, or a batch's folder")
    add(
        "--arch",
        choices=("xtensawin", "simulator"),
        default="xtensawin",
        help="the processor to compile for (default: xtensawin, the boards')",
    )
    add("--json", action="store_true", help="print one line of JSON")


def run(args: argparse.Namespace) -> None:
    board = load_board(args.board)
    calibration = load_calibration(board, args.placement, args.params, args.recogniser)
    files = key_files(trusted_key(args)) | firmware_files(board, args.arch) | calibration.files()
    about = {
        "board": board.name,
        "firmware": VERSION,
        "arch": args.arch,
        "placement": calibration.placement,
        "params": calibration.params.name,
    }
    if args.count:
        serials = list(islice(serials_from(args.serial), args.count))
        result = write_batch(args.out, board, files, serials, about)
        shown = {"manifest": args.out / MANIFEST, "serials": f"{serials[0]} to {serials[-1]}"}
        shown |= about
    else:
        files[identity.PATH] = identity.Identity(args.serial, board.name).encode()
        image = pack(files, board.blocks)
        write_file(args.out, image)
        shown = result = {
            "file": str(args.out),
            "serial": args.serial,
            **about,
            "offset": hex(board.fs_offset),
            "bytes": len(image),
            "sha256": hashlib.sha256(image).hexdigest(),
        }
    lines = (f"{key:<10} {value}" for key, value in shown.items())
    print(json.dumps(result) if args.json else plain("\n".join(lines)))
