"""The unit's result for recordings, worked out on this computer by the unit's own meter."""

from __future__ import annotations

import argparse
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from paee import methods
from paee.cli import arguments, batch
from paee.cli.terminal import note, print_table, progress, warn
from paee.core.errors import InputError
from paee.core.progress import ProgressCallback
from paee.readers import open_recording
from paee_device.records.params import PLACEMENTS
from paee_device.records.segment import FLAG_CLIPPED, FLAG_GAP

if TYPE_CHECKING:
    from paee.cli.batch import Outcome
    from paee.estimation.metering import Calibration, Measurement


@dataclass(frozen=True)
class _Estimate:
    name: str
    measurement: Measurement
    found: dict[str, Any]  # what the file was taken to be


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("recordings", nargs="+", metavar="RECORDING", help="a file, or a folder")
    placements = [place for method in methods.METHODS.values() for place in method.placements]
    arguments.add_wearer(parser, required=False, placements=list(dict.fromkeys(placements)))
    arguments.add_calibration(parser)
    arguments.add_sides(parser)
    arguments.add_reading(parser)
    add = parser.add_argument_group("method").add_argument
    add("--method", type=arguments.word, choices=methods.METHODS, default=methods.OURS)
    add("--sites", metavar="SITE,...", help="where each recording of one session was worn")
    add("--published-thresholds", action="store_true", help="a paper's own, not refitted ones")
    parser.add_argument("--json", action="store_true", help="one line of JSON for each recording")
    parser.add_argument(
        "--profile", action="store_true", help="of one recording: each bout, in order"
    )
    parser.add_argument(
        "--jobs", type=arguments.count, metavar="N", help="files at once (default: one a core)"
    )


def run(args: argparse.Namespace) -> int:
    methods.check_placement(args.method, args.placement)
    arguments.profile(args)  # a wrong flag is refused once, and not for each file
    arguments.read_options(args)
    calibration = _calibration(args)
    files = batch.find_files(args.recordings)
    is_one = methods.METHODS[args.method].joint or (len(files) == 1 and files[0].was_named)
    if is_one:
        names = [file.name for file in files]
        with progress("reading") as report:
            estimate = _estimate(args, calibration, names, report)
        _print_one(args, estimate)
        return 0
    job = partial(_estimate_file, args, calibration)
    return _print_many(args, batch.process_with_bar(job, files, args.jobs))


def _calibration(args: argparse.Namespace) -> Calibration:
    from paee.estimation.metering import Calibration

    return arguments.calibration(args) if args.placement in PLACEMENTS else Calibration(None)


def _estimate_file(
    args: argparse.Namespace, calibration: Calibration, name: str, report: ProgressCallback | None
) -> _Estimate:
    return _estimate(args, calibration, [name], report)


def _estimate(
    args: argparse.Namespace,
    calibration: Calibration,
    names: Sequence[str],
    report: ProgressCallback | None,
) -> _Estimate:
    recordings = [open_recording(name, arguments.read_options(args)) for name in names]
    job = methods.Job(
        recordings,
        args.placement,
        arguments.profile(args),
        calibration,
        arguments.sides(args, recordings[0]),
        sites=[arguments.word(site) for site in args.sites.split(",")] if args.sites else (),
        published=args.published_thresholds,
        report=report,
    )
    measurement = methods.estimate(args.method, job)
    found = [warning for recording in recordings for warning in recording.warnings]
    measurement.warnings = list(dict.fromkeys(found + measurement.warnings))
    return _Estimate(", ".join(names), measurement, recordings[0].as_json())


def _warn_of(estimate: _Estimate) -> None:
    for warning in estimate.measurement.warnings:
        warn(f"{estimate.name}: {warning}")


def _print_one(args: argparse.Namespace, estimate: _Estimate) -> None:
    from paee.estimation import results

    _warn_of(estimate)
    if args.json:
        results.print_json(
            estimate.name, estimate.measurement, method=args.method, recording=estimate.found
        )
        return
    note(_in_words(estimate))
    if args.profile:
        results.print_profile(estimate.measurement)
        print()
    results.print_summary(estimate.measurement)


def _in_words(estimate: _Estimate) -> str:
    found, segments = estimate.found, estimate.measurement.segments
    gravity = "with" if found["gravity"] else "without"
    words = f"{estimate.name}: {found['format']} in {found['units']}, {gravity} gravity"
    for flag, what in ((FLAG_GAP, "holes"), (FLAG_CLIPPED, "segments with clipping")):
        if count := sum(bool(segment.flags & flag) for segment in segments):
            words += f"; {what}: {count:,}"
    return words


def _print_many(args: argparse.Namespace, outcomes: Iterable[Outcome[_Estimate]]) -> int:
    """JSON as it comes, or one table at the end."""
    from paee.estimation import results

    rows, read, failed = [], 0, 0
    for outcome in batch.of_recordings(outcomes):
        if outcome.result is None:
            rows.append([outcome.file.name, "failed", *[""] * len(results.COLUMNS)])
            failed += 1
        elif args.json:
            _print_one(args, outcome.result)
        else:
            _warn_of(outcome.result)
            rows += _rows(outcome.result.name, outcome.result.measurement)
        read += outcome.result is not None
    if read and not args.json:
        print_table(["file", "activity", *results.COLUMNS], rows, text_columns=2)
    return InputError.exit_code if failed else 0


def _rows(name: str, measurement: Measurement) -> list[list[str]]:
    from paee.estimation import results

    totals = results.totals_by_activity(measurement.segments, measurement.params)
    totals["total"] = results.Totals.of(measurement.segments)
    return [[name, activity, *sums.cells()] for activity, sums in totals.items()]
