"""Estimate the energy of each activity in recordings, with the same code that a unit runs."""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Iterable
from functools import partial
from pathlib import Path

import paee
from paee import methods
from paee.cli import arguments, batch, day_arguments
from paee.cli.terminal import note, print_table, progress, warn
from paee.core.errors import InputError
from paee.core.output import check_outputs, replacing
from paee.core.progress import ProgressCallback
from paee_device.records.params import PLACEMENTS
from paee_device.records.segment import FLAG_CLIPPED, FLAG_GAP

_WEARER = "--placement wrist --sex female --age 35 --weight 65 --height 168"
EXAMPLES = (
    f"paee estimate wrist.cwa {_WEARER}",
    f"paee estimate recordings/ {_WEARER} --json",
    f"paee estimate wrist.cwa {_WEARER} --timezone Europe/Berlin --by day --out days.csv",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("recordings", nargs="+", metavar="RECORDING", help="a file, or a folder")
    placements = [place for method in methods.METHODS.values() for place in method.placements]
    arguments.add_wearer(parser, required=False, placements=list(dict.fromkeys(placements)))
    arguments.add_calibration(parser)
    arguments.add_sides(parser)
    arguments.add_reading(parser)
    add = parser.add_argument_group("method").add_argument
    add(
        "--method",
        type=arguments.word,
        choices=methods.METHODS,
        default=methods.OURS,
        help="how energy is calculated (default: %(default)s)",
    )
    add("--sites", metavar="SITE,...", help="where each recording of one session was worn")
    add(
        "--published-thresholds",
        action="store_true",
        help="use the paper's own thresholds, not the refitted ones",
    )
    add = parser.add_argument
    add("--json", action="store_true", help="print one line of JSON for each recording")
    add("--profile", action="store_true", help="also list each bout of one recording, in order")
    add("--jobs", type=arguments.count, metavar="N", help="files at once (default: one a core)")
    group = parser.add_argument_group("a table for one recording, as `paee cohort` writes it")
    add = group.add_argument
    add("--by", type=arguments.word, choices=("day", "minute"), help="what each row stands for")
    add("--out", type=Path, metavar="FILE", help=".csv or .parquet (default: print the CSV)")
    day_arguments.add_day_rules(group, "on with --by, and else off")


def run(args: argparse.Namespace) -> int:
    # A wrong flag is refused once, and not for each file.
    methods.check_placement(args.method, args.placement)
    arguments.wearer(args)
    arguments.read_options(args)
    if args.placement in PLACEMENTS:
        arguments.calibration(args)
    files = batch.find_files(args.recordings)
    is_one = methods.METHODS[args.method].joint or (len(files) == 1 and files[0].was_named)
    _check_table(args, files, is_one)
    if is_one:
        with progress("reading") as report:
            result = _estimate(args, [file.name for file in files], report)
        if args.by:
            _write_table(args, result)
        if args.out or not args.by:
            _print_one(args, result)
        else:
            _warn_of(result)
        return 0
    return _print_many(args, batch.process_with_bar(partial(_estimate, args), files, args.jobs))


def _estimate(
    args: argparse.Namespace, names: str | list[str], report: ProgressCallback | None
) -> paee.Estimate:
    return paee.estimate(
        names,
        arguments.wearer(args),
        args.placement,
        method=args.method,
        calibrate_gravity=bool(args.by)
        if args.calibrate_gravity is None
        else args.calibrate_gravity,
        published_thresholds=args.published_thresholds,
        progress=report,
        **arguments.job(args),
    )


def _check_table(args: argparse.Namespace, files: list[batch.File], is_one: bool) -> None:
    day_arguments.check(args)
    if args.out and not args.by:
        raise InputError("--out needs --by day or --by minute. Add one.")
    if args.by and not is_one:
        raise InputError("--by takes one recording. For several, use `paee cohort`.")
    if args.by and not args.out and (args.json or args.profile):
        raise InputError("--by prints its table, so --json and --profile need --out. Add it.")
    if args.out:
        check_outputs([args.out], [Path(file.name) for file in files])


def _write_table(args: argparse.Namespace, result: paee.Estimate) -> None:
    from paee.analysis.columns import as_parquet, write_csv

    rules = {"day_start": args.day_start, "bout_minutes": args.bout_minutes}
    if args.by == "day":
        table = result.days(min_wear_hours=args.min_wear_hours, **rules)
    else:
        table = result.minutes(**rules)
    if warning := result.measurement.clock.warning:
        result.warnings.append(warning)
    rows = (row for part in table.to_batches(1000) for row in part.to_pylist())
    if not args.out:
        write_csv(sys.stdout, table.column_names, rows)
        return
    with replacing(args.out) as scratch:
        if args.out.suffix.lower() == ".parquet":
            scratch.write_bytes(as_parquet(table))
        else:
            with scratch.open("w", encoding="utf-8", newline="") as file:
                write_csv(file, table.column_names, rows)


def _warn_of(result: paee.Estimate) -> None:
    for warning in result.warnings:
        warn(f"{result.file}: {warning}")


def _print_one(args: argparse.Namespace, result: paee.Estimate) -> None:
    from paee.cli import results

    _warn_of(result)
    if args.json:
        print(json.dumps(result.to_dict()), flush=True)
        return
    note(_description(result))
    if args.profile:
        results.print_profile(result.measurement)
        print()
    results.print_summary(result.measurement)


def _description(result: paee.Estimate) -> str:
    found, segments = result.recording, result.measurement.segments
    gravity = "with" if found["gravity"] else "without"
    words = f"{result.file}: {found['format']} in {found['units']}, {gravity} gravity"
    for flag, what in ((FLAG_GAP, "holes"), (FLAG_CLIPPED, "segments with clipping")):
        if count := sum(bool(segment.flags & flag) for segment in segments):
            words += f"; {what}: {count:,}"
    return words


def _print_many(args: argparse.Namespace, outcomes: Iterable[batch.Outcome[paee.Estimate]]) -> int:
    """Print JSON as it comes, or one table at the end."""
    from paee.cli import results

    rows, read, failed = [], 0, 0
    for outcome in batch.of_recordings(outcomes):
        result = outcome.result
        if result is None:
            rows.append([outcome.file.name, "failed", *[""] * len(results.COLUMNS)])
            failed += 1
        elif args.json:
            _print_one(args, result)
        else:
            _warn_of(result)
            totals = result.activities | {"total": result.totals}
            rows += [[result.file, name, *results.cells(sums)] for name, sums in totals.items()]
        read += result is not None
    if read and not args.json:
        print_table(["file", "activity", *results.COLUMNS], rows, text_columns=2)
    return InputError.exit_code if failed else 0
