"""Compare every method: its error on a study table, or its energy for a recording."""

from __future__ import annotations

import argparse
import json
from pathlib import Path
from typing import TYPE_CHECKING

from paee import methods
from paee.cli import arguments
from paee.cli.terminal import note, plain, print_table, progress
from paee.core.errors import InputError
from paee.core.output import write_file
from paee.core.progress import ProgressCallback
from paee.readers import units
from paee_device.records.params import PLACEMENTS

if TYPE_CHECKING:
    from paee.comparison.recordings import RecordingComparison
    from paee.comparison.studies import StudyComparison

EXAMPLES = (
    "paee compare study.csv --placement wrist --plot errors.png",
    "paee compare walk.csv --placement waist --sex male --age 30 --weight 70 --height 175",
)

_PLOTS = ("png", "svg", "pdf")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "files",
        nargs="+",
        type=Path,
        metavar="FILE",
        help="a study table, or a recording and any made with it at other parts of the body",
    )
    add("--json", action="store_true", help="print one line of JSON")
    add("--plot", type=Path, metavar="FILE", help=f"also draw it, as {', '.join(_PLOTS)}")
    placements = [place for method in methods.METHODS.values() for place in method.placements]
    arguments.add_wearer(parser, required=False, placements=list(dict.fromkeys(placements)))
    arguments.add_calibration(parser)
    arguments.add_sides(parser)
    add("--sites", metavar="SITE,...", help="where each of several recordings was worn")
    add = parser.add_argument_group("for a study table").add_argument
    add(
        "--input",
        action="append",
        default=[],
        metavar="COLUMN",
        help="a further column that the method cvetkovic may use",
    )
    add("--trust-energy", action="store_true", help="accept energy that looks like kJ or MJ")
    arguments.add_reading(parser)


def run(args: argparse.Namespace) -> None:
    from paee.comparison import display
    from paee.comparison.studies import StudyComparison

    kind = args.plot.suffix[1:].lower() if args.plot else None
    if args.plot and kind not in _PLOTS:
        raise InputError(f"cannot draw {args.plot}. End its name in .png, .svg or .pdf.")
    compare = _of_study if _is_study(args.files[0]) else _of_recording
    with progress("comparing") as report:
        comparison = compare(args, report)
    if kind:
        write_file(args.plot, display.plot(comparison, kind))
    if args.json:
        print(json.dumps(display.as_json(comparison)))
        return
    if isinstance(comparison, StudyComparison):
        _print_study(comparison)
    else:
        _print_recording(comparison)
    for text in comparison.notes:
        note(f"note: {text}")
    for name, reason in comparison.skipped.items():
        note(f"not run: {name}: {reason}.")


def _is_study(path: Path) -> bool:
    """By its first lines, so that a week of acceleration is not read as a table."""
    from paee.readers.containers import parts
    from paee.readers.source import Source
    from paee.readers.text import head_lines

    lines = (
        set(units.words_of(line)) for part in parts(Source(path)) for line in head_lines(part)[:50]
    )
    return any("paee" in words or {"subject", "period"} <= words for words in lines)


def _of_study(args: argparse.Namespace, report: ProgressCallback) -> StudyComparison:
    from paee.comparison.studies import compare_study
    from paee.parameters import load_parameters, shipped_parameters
    from paee.study.plausibility import check_energy
    from paee.study.table import read_study

    if len(args.files) > 1:
        raise InputError(f"{args.files[0]} is a study table. Compare one at a time.")
    inputs = list(dict.fromkeys("_".join(units.words_of(name)) for name in args.input))
    study = read_study(args.files[0], options=arguments.read_options(args), inputs=inputs)
    if not args.trust_energy:
        check_energy(study)
    placement = args.placement or study.placement
    worn = placement if placement in PLACEMENTS else None
    params = (
        load_parameters(args.params, worn) if args.params else worn and shipped_parameters(worn)
    )
    return compare_study(study, placement, params or None, inputs, report)


def _of_recording(args: argparse.Namespace, report: ProgressCallback) -> RecordingComparison:
    from paee.analysis.estimating import make_job
    from paee.comparison.recordings import compare_recording

    job = make_job(args.files, arguments.wearer(args), args.placement, **arguments.job(args))
    return compare_recording(job, report)


def _print_study(comparison: StudyComparison) -> None:
    from paee.comparison.studies import AS_IT_STANDS
    from paee.fitting.summary import percent

    activities = list(comparison.scores[comparison.ranked()[0]].by_activity)
    rows = []
    for name in comparison.ranked():
        scores = comparison.scores[name]
        overall = scores.overall
        errors = [
            overall.mape_percent,
            *(each.mape_percent for each in scores.by_activity.values()),
        ]
        totals = [percent(overall.total_mape_percent), f"{overall.rmse_met:.2f}"]
        rows.append([name, *map(percent, errors), *totals])
    print_table(["method", "all", *activities, "on total", "RMSE (MET)"], rows)
    print("Mean absolute error on PAEE, leaving one subject out at a time.")
    if AS_IT_STANDS in comparison.scores:
        print(f"{AS_IT_STANDS} and the published equations are applied as they stand.")
    if ours := comparison.best_of_ours():
        ahead = ", ".join(comparison.better_than_ours())
        print(plain(f"Better than our best, {ours}: {ahead or 'no other method'}."))


def _print_recording(comparison: RecordingComparison) -> None:
    from paee.estimation.results import clock_time

    methods = list(comparison.totals)
    times_s = {
        name: each.duration_ms / 1000 for name, each in comparison.totals[methods[0]].items()
    }

    def row(activity: str | None, duration_s: float) -> list[str]:
        energies = [f"{comparison.kcal(method, activity):,.1f}" for method in methods]
        return [activity or "total", clock_time(duration_s), *energies]

    rows = [row(name, times_s.get(name, 0)) for name in comparison.activities()]
    print_table(["PAEE (kcal)", "time", *methods], rows, footer=row(None, sum(times_s.values())))
