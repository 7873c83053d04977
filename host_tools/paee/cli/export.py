"""Write the history as CSV or JSON: by segment, by minute or by day.
Or write one workout as FIT or TCX, for another app."""

from __future__ import annotations

import argparse
import sys
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING

from paee.cli import arguments, selection
from paee.cli.terminal import note, warn
from paee.core.errors import InputError
from paee.core.output import replacing, write_file

if TYPE_CHECKING:
    from paee.history import History

_WORKOUT_FORMATS = ("fit", "tcx")
_FORMATS = ("csv", "json", *_WORKOUT_FORMATS)

EXAMPLES = (
    "paee export --by day --out days.csv",
    "paee export --by minute --from 2026-01-05 --to 2026-01-11 --json",
    "paee export --workout 20260105-d162 --out ride.fit",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--by",
        type=arguments.word,
        choices=("segment", "minute", "day"),
        help="what a row is (default: segment)",
    )
    parser.add_argument("--workout", metavar="ID", help="write this workout, as FIT or TCX")
    kind = parser.add_mutually_exclusive_group()
    kind.add_argument(
        "--format",
        type=arguments.word,
        choices=_FORMATS,
        help="format to write (default: as the name of --out says, or else csv)",
    )
    kind.add_argument(
        "--json", dest="format", action="store_const", const="json", help="as --format json"
    )
    parser.add_argument("--out", type=Path, metavar="FILE", help="file to write (default: stdout)")
    parser.add_argument(
        "--params",
        type=Path,
        metavar="FILE",
        help="recalculate the energy with this parameter set; the history is not changed",
    )
    selection.add_selection(parser, "only this unit")
    arguments.add_wearer(parser, required=False, placements=())


def run(args: argparse.Namespace) -> None:
    kind = _format(args)
    with selection.open_history(args) as history:
        (_write_table if args.workout is None else _write_workout)(args, history, kind)
    if args.out:
        note(f"Wrote {args.out}")


def _format(args: argparse.Namespace) -> str:
    promised = args.out.suffix.lower()[1:] if args.out else ""
    if promised in _FORMATS and args.format not in (None, promised):
        raise InputError(
            f"{args.out} would hold {args.format.upper()}. Name a .{args.format} file."
        )
    kind = args.format or (promised if promised in _FORMATS else "csv")
    if args.workout is None and kind in _WORKOUT_FORMATS:
        raise InputError(
            f"a {kind.upper()} file holds one workout. Add --workout ID, from `paee workouts`."
        )
    if args.workout is not None and (kind not in _WORKOUT_FORMATS or not args.out):
        raise InputError(
            "a workout is written as FIT or TCX. Add --out NAME.fit or --out NAME.tcx."
        )
    return kind


def _write_workout(args: argparse.Namespace, history: History, kind: str) -> None:
    if args.by or args.params or args.first or args.last or selection.has_wearer(args):
        raise InputError(
            "a workout is written as the history has it. "
            "Leave out --by, --from, --to, --params and the wearer."
        )
    workout = history.workout(args.workout, args.unit)
    write_file(args.out, workout.to_fit() if kind == "fit" else workout.to_tcx())


def _write_table(args: argparse.Namespace, history: History, kind: str) -> None:
    from paee.history import tables

    entries, kept_days = selection.selected(args, history, args.unit)
    first = list(islice(entries, 1))
    if not first and not kept_days:
        selection.warn_of_nothing(history, "export")
    if kept_days and args.by != "day":
        warn(
            f"{len(kept_days)} days lack segments that the unit dropped. --by day has their totals."
        )
    table = tables.table(args.by or "segment", chain(first, entries), kept_days)
    write = tables.write_json if kind == "json" else tables.write_csv
    if not args.out:
        write(table, sys.stdout)
        return
    with replacing(args.out) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        write(table, file)
