"""Join subjects, recordings, labels and measured energy into the table that `paee fit` takes."""

from __future__ import annotations

import argparse
from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING

from paee.cli import arguments
from paee.cli.terminal import note, print_table, progress, warn
from paee.core.errors import InputError
from paee.core.output import write_file
from paee.readers import clock, numbers, units
from paee_device.records.params import PLACEMENTS

if TYPE_CHECKING:
    from paee.study.model import Study

_FILES = {
    "recording": "acceleration, or segments from `paee export --by segment`",
    "labels": "start_s,end_s,activity; without them the recogniser decides",
    "calorimetry": "a VO2 series, as the analyser exports it",
    "pulse": "t_s,hr_bpm",
    "speed": "t_s,speed_mps, or GPX, or NMEA",
}
_MAX_OFFSET_S = 366 * clock.DAY_S


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("subjects", type=Path, metavar="SUBJECTS", help="subject,sex,age,weight_kg,height_cm")
    add("--out", type=Path, required=True, metavar="FILE", help="the study table, as CSV")
    add("--placement", type=arguments.word, choices=PLACEMENTS, required=True)
    arguments.add_calibration(parser)

    add = parser.add_argument_group(
        "each subject's files",
        "Name them in columns of SUBJECTS, or here, as in --recording 'data/{subject}/wrist.csv'.",
    ).add_argument
    for kind, text in _FILES.items():
        flags = ["--heart-rate"] * (kind == "pulse") + [f"--{kind}"]
        add(*flags, dest=kind, metavar="PATTERN", help=text)

    add = parser.add_argument_group("measured energy").add_argument
    add(
        "--totals",
        type=Path,
        metavar="FILE",
        help="subject; day, or start_s and end_s; paee_kcal or total_kcal",
    )
    add("--day-start", type=_time_of_day, default="06:00", metavar="HH:MM", help="default: 06:00")
    add(
        "--offset", type=_seconds, default=0.0, metavar="S", help="added to the calorimeter's times"
    )
    add(
        "--align",
        type=arguments.word,
        choices=("clock", "start"),
        default="clock",
        help="by clock times where both files have them (default), or as begun together",
    )
    add(
        "--settle",
        type=_seconds,
        default=120.0,
        metavar="S",
        help="skipped in a bout (default: 120)",
    )
    arguments.add_reading(parser)


def run(args: argparse.Namespace) -> None:
    from paee.study.assembly import Protocol, Subject
    from paee.study.model import Study
    from paee.study.people import Names
    from paee.study.plausibility import energy_doubt
    from paee.study.sessions import Session, read_sessions
    from paee.study.table import study_text
    from paee.study.totals import Totals

    options = arguments.read_options(args)
    patterns = {kind: getattr(args, kind) for kind in _FILES if getattr(args, kind)}
    names = Names()
    sessions = read_sessions(args.subjects, patterns, args.offset, names, options)
    _check(args, [path for session in sessions for path in session.files.values()])
    if not args.totals and not any("calorimetry" in session.files for session in sessions):
        raise InputError("no measured energy is named. Add --calorimetry PATTERN or --totals FILE.")
    totals = args.totals and Totals(args.totals, args.day_start, names, options)
    by_subject: dict[str, list[Session]] = {}
    for session in sessions:
        by_subject.setdefault(session.person.subject, []).append(session)
    for subject, rows in totals.rows.items() if totals else ():
        if subject not in by_subject:
            raise rows[0].error(
                f"subject {subject!r} is not in {args.subjects}. Add or correct it."
            )

    calibration = arguments.calibration(args)
    protocol = Protocol(
        args.placement, calibration, options, totals, args.settle, args.align == "clock"
    )
    tables = [sessions[0].row.table, *([totals.table] if totals else [])]
    periods, warnings = [], [text for table in tables for text in table.source.named_warnings()]
    with progress("metering") as report:
        for done, own in enumerate(by_subject.values(), 1):
            subject_periods = Subject(own, protocol)
            periods += subject_periods.periods()
            warnings += subject_periods.warnings
            report(done / len(by_subject))
    for text in warnings:
        warn(text)
    if not periods:
        raise InputError("no period is left to write. Mend what the warnings name.")
    study = Study(args.out.name, periods, args.placement)
    if doubt := energy_doubt(study):
        warn(doubt)
    write_file(args.out, study_text(study))
    print_table(["activity", "people", "periods", "minutes", "AC (g)"], _rows(study))
    note(f"wrote {args.out}: {len(study.subjects)} people, {len(periods)} periods")


def _rows(study: Study) -> list[list[str]]:
    rows = []
    for name in study.activities:
        found = [(p, e) for p in study.periods for e in p.entries if e.activity == name]
        duration_s = sum(entry.duration_s for _, entry in found)
        ac_gs = sum(entry.ac_gs or 0 for _, entry in found)
        people = len({period.person.subject for period, _ in found})
        periods = len({id(period) for period, _ in found})
        rows.append(
            [
                name,
                str(people),
                str(periods),
                f"{duration_s / 60:,.0f}",
                f"{ac_gs / duration_s:.3f}",
            ]
        )
    return rows


def _check(args: argparse.Namespace, files: list[Path]) -> None:
    """Before the long work."""
    if args.settle < 0:
        raise InputError("--settle is negative. Give the seconds to skip at the start of a bout.")
    for path in (args.subjects, *files, *filter(None, [args.totals])):
        if path.resolve() == args.out.resolve():
            raise InputError(f"--out would overwrite the input {path}. Choose another name.")


def _seconds(text: str) -> float:
    value = numbers.quantity(text, units.TIME)
    if abs(value) > _MAX_OFFSET_S:
        raise argparse.ArgumentTypeError(f"{text!r} is over a year; write seconds")
    return value


def _time_of_day(text: str) -> timedelta:
    seconds = clock.time_of_day_s(text)
    if seconds is None:
        raise argparse.ArgumentTypeError(f"{text!r} is not a time of day; write it like 06:00")
    return timedelta(seconds=seconds)
