"""Write one HTML file, which works offline, of the history or of a recording."""

from __future__ import annotations

import argparse
from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING

from paee.cli import arguments, selection
from paee.cli.flags import as_flags
from paee.cli.terminal import note, progress, warn
from paee.core.errors import InputError
from paee.core.output import write_file

if TYPE_CHECKING:
    from paee.history import History

_HISTORY_FLAGS = {
    "history": "--history",
    "unit": "--unit",
    "first": "--from",
    "last": "--to",
    "simulator": "--simulator",
}
_RECORDING_FLAGS = (
    "placement",
    "labels",
    "activity",
    "speed",
    "heart_rate",
    "recogniser",
    "day_start",
)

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
    text = "when one day of a recording turns into the next (default: 06:00)"
    add("--day-start", type=_time_of_day, metavar="HH:MM", help=text)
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

    given = {name: getattr(args, name, None) for name in _RECORDING_FLAGS} | arguments.reading(args)
    for name, value in given.items():
        if value is not None and value is not False:
            raise InputError(
                f"`{name}` is for a recording; the history has the unit's own settings. "
                "Name a recording, or leave the flag out."
            )
    with selection.open_history(args) as history:
        units = history.units()
        serial = args.unit if args.unit is not None else next(iter(units), None)
        subject = Subject(*selection.selected(args, history, serial))
        subject.title = args.title or subject.title
        subject.settings = None if serial is None else history.settings(serial)
        subject.asked_days = (args.first, args.last) if units else (None, None)
        subject.late_notes = lambda: history.warnings
        others = [each for each in units if each != serial and _has_days(args, history, each)]
        if others:
            text = f"This is unit {serial}. --unit picks another: {', '.join(others)}."
            subject.notes.append(f"Days from other units are left out. {text}")
            if args.unit is None:
                note(text)
        if args.params:
            subject.notes.append(f"Energy was recalculated with {args.params.name}.")
        if not _has_days(args, history, serial):
            selection.warn_of_nothing(history, "report")
        write_file(args.out, render(subject))


def _has_days(args: argparse.Namespace, history: History, serial: str | None) -> bool:
    days = (serial, args.first, args.last)
    return any(history.iter_entries(*days)) or any(history.kept_days(*days))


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
    result.measurement.warnings = list(map(as_flags, result.measurement.warnings))
    write_report(
        args.out,
        result.measurement,
        wearer.to_profile(),
        title=args.title or args.recording.name,
        day_start=args.day_start,
    )


def _time_of_day(text: str) -> timedelta:
    from paee.readers.dates import time_of_day_s

    seconds = time_of_day_s(text)
    if seconds is None or seconds % 60 or seconds >= 86_400:
        raise argparse.ArgumentTypeError(f"{text!r} is not a time of day; write it like 06:00")
    return timedelta(seconds=seconds)
