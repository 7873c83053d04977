"""Join subjects, recordings, labels and measured energy into the table that `paee fit` takes."""

import argparse
import json
from pathlib import Path

from paee.cli import arguments, day_arguments
from paee.cli.terminal import note, print_table, progress, warn
from paee.readers import dates, numbers, units
from paee_device.records.params import PLACEMENTS

EXAMPLES = (
    "paee study subjects.csv --placement wrist --recording '{subject}/wrist.cwa' "
    "--labels '{subject}/labels.csv' --calorimetry '{subject}/cosmed.xlsx' --out study.csv",
)

# These flags are passed on as the arguments of the same names.
_PASSED_ON = (
    *("placement", "recording", "labels", "calorimetry", "speed", "totals", "out"),
    *("params", "recogniser", "day_start", "align", "min_wear_hours", "min_valid_days"),
)
_FILES = {
    "recording": "acceleration, or segments from `paee export --by segment`",
    "labels": "start_s,end_s,activity; without them the recogniser decides",
    "calorimetry": "a VO2 series, as the analyser exports it",
    "pulse": "t_s,hr_bpm",
    "speed": "t_s,speed_mps, or GPX, or NMEA",
}
_MAX_OFFSET_S = 366 * dates.DAY_S


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("subjects", type=Path, metavar="SUBJECTS", help="subject,sex,age,weight_kg,height_cm")
    add("--out", type=Path, required=True, metavar="FILE", help="the study table, as CSV")
    add(
        "--placement",
        type=arguments.word,
        choices=PLACEMENTS,
        required=True,
        help="where the sensor was worn",
    )
    add("--json", action="store_true", help="print a summary as one line of JSON")
    arguments.add_calibration(parser)

    add = parser.add_argument_group(
        "each subject's files",
        "Name them in columns of SUBJECTS, or here, as in --recording 'data/{subject}/wrist.csv'.",
    ).add_argument
    for kind, text in _FILES.items():
        flags = ["--heart-rate"] * (kind == "pulse") + [f"--{kind}"]
        add(*flags, dest=kind, metavar="PATTERN", help=text)

    group = parser.add_argument_group("measured energy")
    add = group.add_argument
    add(
        "--totals",
        type=Path,
        metavar="FILE",
        help="subject; day, or start_s and end_s; paee_kcal or total_kcal",
    )
    day_arguments.add_valid_day(group, "06:00")
    day_arguments.add_valid_days(group, "a period of several days")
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
        help="seconds skipped at the start of a bout (default: 120)",
    )
    arguments.add_reading(parser)


def run(args: argparse.Namespace) -> None:
    from paee.study.api import build_study

    with progress("measuring") as report:
        study = build_study(
            args.subjects,
            heart_rate=args.pulse,
            offset_s=args.offset,
            settle_s=args.settle,
            progress=report,
            **arguments.reading(args),
            **{name: getattr(args, name) for name in _PASSED_ON},
        )
    for text in study.warnings:
        warn(text)
    summary = study.to_dict()
    if args.json:
        print(json.dumps(summary | {"out": str(args.out)}))
    else:
        rows = [_row(name, **size) for name, size in summary["activities"].items()]
        print_table(["activity", "people", "periods", "minutes", "AC (g)"], rows)
    note(f"wrote {args.out}: {len(study.subjects)} people, {len(study.periods)} periods")


def _row(name: str, subjects: int, periods: int, duration_s: float, ac_gs: float) -> list[str]:
    return [
        name,
        str(subjects),
        str(periods),
        f"{duration_s / 60:,.0f}",
        f"{ac_gs / duration_s:.3f}",
    ]


def _seconds(text: str) -> float:
    value = numbers.quantity(text, units.TIME)
    if abs(value) > _MAX_OFFSET_S:
        raise argparse.ArgumentTypeError(f"{text!r} is over a year; write seconds")
    return value
