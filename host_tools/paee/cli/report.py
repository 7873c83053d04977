"""Write one HTML file, which works offline, of the history or of a recording."""

import argparse
from pathlib import Path

from paee.cli import arguments, selection
from paee.cli.terminal import note, progress, warn
from paee.core.errors import InputError
from paee.core.output import write_file

_HISTORY_FLAGS = {
    "history": "--history",
    "unit": "--unit",
    "first": "--from",
    "last": "--to",
    "simulator": "--simulator",
}
_RECORDING_FLAGS = ("placement", "labels", "activity", "speed", "heart_rate", "recogniser")

EXAMPLES = (
    "paee report --open",
    "paee report walk.csv --placement wrist --sex male --age 41 --weight 82 --height 184",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("recording", nargs="?", type=Path, metavar="RECORDING", help="(default: the history)")
    add(
        "--out",
        type=Path,
        default=Path("report.html"),
        metavar="FILE",
        help="file to write (default: %(default)s)",
    )
    add("--title", help="the heading of the page")
    add("--open", action="store_true", help="show it in the browser")
    selection.add_selection(parser, "the unit to report on (default: the one worn last)")
    arguments.add_wearer(parser, required=False)
    arguments.add_calibration(parser)
    arguments.add_sides(parser)
    arguments.add_reading(parser)


def run(args: argparse.Namespace) -> None:
    if args.recording:
        _report_recording(args)
    else:
        _report_history(args)
    print(args.out)
    if args.open:
        import webbrowser

        webbrowser.open(args.out.resolve().as_uri())


def _report_history(args: argparse.Namespace) -> None:
    from paee.report import Subject, render

    for name in _RECORDING_FLAGS:
        if getattr(args, name, None):
            flag = name.replace("_", "-")
            raise InputError(f"--{flag} is for a recording. Name one, or leave the flag out.")
    with selection.open_history(args) as history:
        units = history.units()
        serial = args.unit if args.unit is not None else next(iter(units), None)
        subject = Subject(*selection.selected(args, history, serial))
        subject.settings = None if serial is None else history.settings(serial)
    if args.unit is None and len(units) > 1:
        note(f"This is unit {serial}. --unit picks another: {', '.join(units[1:])}.")
    if not subject.entries and not subject.kept_days:
        fix = "No day is in that range" if args.first or args.last else "`paee sync` fills it"
        warn(f"there is nothing to report from {history.path}. {fix}.")
    if args.params:
        subject.notes.append(f"Energy was recalculated with {args.params.name}.")
    subject.title = args.title or subject.title
    write_file(args.out, render(subject))


def _report_recording(args: argparse.Namespace) -> None:
    from paee import estimate
    from paee.report import write_report

    for name, flag in _HISTORY_FLAGS.items():
        if getattr(args, name):
            raise InputError(f"{flag} is for the history. Leave it out, or the recording.")
    wearer = arguments.wearer(args)
    with progress("measuring") as report:
        result = estimate(
            args.recording, wearer, args.placement, progress=report, **arguments.job(args)
        )
    for warning in filter(None, [*result.warnings, result.measurement.clock.warning]):
        warn(f"{args.recording}: {warning}")
    title = args.title or args.recording.name
    write_report(args.out, result.measurement, wearer.to_profile(), title=title)
