"""Make a study's tables of people, days and minutes from each person's recordings.

Run the same command again to go on after an interruption, or to take in changed files.
"""

import argparse
import json
from pathlib import Path

import paee
from paee.cli import arguments, day_arguments
from paee.cli.terminal import note, plain, progress, warn

_COMMAND = "paee cohort subjects.csv --placement wrist --out tables --recording"
EXAMPLES = (
    f"{_COMMAND} '{{subject}}.cwa' --timezone Europe/Berlin",
    f"{_COMMAND} '{{subject}}/*.gt3x' --scheduler tcp://HOST:8786",
)
_FAILURES_SHOWN = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("subjects", type=Path, metavar="SUBJECTS", help="subject,sex,age,weight_kg,height_cm")
    add("--out", type=Path, required=True, metavar="DIR", help="the folder for the tables")
    arguments.add_placement(parser)
    arguments.add_calibration(parser)
    add("--json", action="store_true", help="print the summary as one line of JSON")

    add = parser.add_argument_group(
        "each subject's files",
        "Name them in columns of SUBJECTS, or here, as in --recording 'data/{subject}/wrist.cwa'.",
    ).add_argument
    add("--recording", metavar="PATTERN", help="acceleration; with a *, all matches are joined")
    add("--labels", metavar="PATTERN", help="known activities: start_s,end_s,activity")
    add("--speed", metavar="PATTERN", help="a table of t_s,speed_mps, or a GPS track")
    add("--heart-rate", metavar="PATTERN", help="a table of t_s,hr_bpm, or a track")

    group = parser.add_argument_group("days and wear")
    day_arguments.add_day_rules(group, "on")
    day_arguments.add_valid_days(group, "a valid person")
    add = parser.add_argument_group("where it runs").add_argument
    add(
        "--jobs",
        type=arguments.count,
        metavar="N",
        help="workers on this computer (default: one a core)",
    )
    add("--scheduler", metavar="ADDRESS", help="run on the Dask scheduler at this address")
    arguments.add_reading(parser)


def run(args: argparse.Namespace) -> int:
    names = (
        *("placement", "out", "recording", "labels", "speed", "heart_rate", "params", "recogniser"),
        *("day_start", "min_wear_hours", "min_valid_days", "bout_minutes", "jobs", "scheduler"),
    )
    with progress("measuring") as report:
        result = paee.cohort(
            args.subjects,
            calibrate_gravity=args.calibrate_gravity is not False,
            progress=report,
            **{name: getattr(args, name) for name in names},
            **arguments.reading(args),
        )
    for warning in result.warnings:
        warn(warning)
    for subject, cause in list(result.failed.items())[:_FAILURES_SHOWN]:
        note(f"paee: subject {subject!r}: {cause}")
    summary = result.to_dict()
    text = (
        "{people:,} people: {valid:,} valid, {failures:,} failed, {flagged:,} to look at. "
        "Recordings read in this run: {measured:,}.\n"
        "Tables:  {out}\nQuality: {page}"
    ).format(**summary, failures=len(result.failed), page=result.out / "quality.html")
    print(json.dumps(summary) if args.json else plain(text))
    return 1 if result.failed else 0
