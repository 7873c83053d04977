"""Write the history as CSV or JSON: by segment, by minute or by day."""

import argparse
import sys
from pathlib import Path

from paee.cli import arguments, selection
from paee.cli.terminal import note, warn
from paee.core.output import replacing

EXAMPLES = (
    "paee export --by day --out days.csv",
    "paee export --by minute --from 2026-01-05 --to 2026-01-11 --json",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--by",
        type=arguments.word,
        choices=("segment", "minute", "day"),
        default="segment",
        help="what a row is (default: segment)",
    )
    kind = parser.add_mutually_exclusive_group()
    kind.add_argument(
        "--format",
        type=arguments.word,
        choices=("csv", "json"),
        help="default: json if --out ends in .json, otherwise csv",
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
    from paee.history import tables

    suffix = args.out.suffix.lower() if args.out else ""
    with selection.open_history(args) as history:
        entries, kept_days = selection.selected(args, history, args.unit)
        if not entries and not kept_days:
            fix = "No day is in that range" if history.units() else "`paee sync` fills it"
            warn(f"there is nothing to export from {history.path}. {fix}.")
    if kept_days and args.by != "day":
        warn(
            f"{len(kept_days)} days lack segments that the unit dropped. --by day has their totals."
        )

    table = tables.table(args.by, entries, kept_days)
    is_json = args.format == "json" or (not args.format and suffix == ".json")
    write = tables.write_json if is_json else tables.write_csv
    if not args.out:
        write(table, sys.stdout)
        return
    with replacing(args.out) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        write(table, file)
    note(f"Wrote {args.out}")
