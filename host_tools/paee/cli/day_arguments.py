"""The flags for days and wear, which `estimate`, `cohort` and `study` share."""

import argparse

from paee.analysis import wear_rules
from paee.cli.arguments import count
from paee.readers import numbers


def add_valid_day(group: argparse._ActionsContainer, day_start: str) -> None:
    text = "when a day begins (default: %(default)s)"
    group.add_argument("--day-start", default=day_start, metavar="HH:MM", help=text)
    group.add_argument(
        "--min-wear-hours",
        type=hours,
        default=wear_rules.MIN_WEAR_HOURS,
        metavar="H",
        help="hours of wear that make a day valid (default: %(default)g)",
    )


def add_valid_days(group: argparse._ActionsContainer, whose: str) -> None:
    group.add_argument(
        "--min-valid-days",
        type=count,
        default=wear_rules.MIN_VALID_DAYS,
        metavar="N",
        help=f"valid days that {whose} needs (default: %(default)s)",
    )


def add_day_rules(group: argparse._ActionsContainer, calibration_default: str) -> None:
    add_valid_day(group, "00:00")
    add = group.add_argument
    add(
        "--bout-minutes",
        type=count,
        default=wear_rules.BOUT_MINUTES,
        metavar="N",
        help="shortest bout of moderate or vigorous activity (default: %(default)s)",
    )
    add(
        "--calibrate-gravity",
        action=argparse.BooleanOptionalAction,
        help=f"correct the sensor's gain and offset (default: {calibration_default})",
    )


def check(args: argparse.Namespace) -> None:
    """Refuse wrong values before the recording is read."""
    start_min = wear_rules.day_start_min(args.day_start)
    wear_rules.WearRules(start_min, args.min_wear_hours, bout_minutes=args.bout_minutes)


def hours(text: str) -> float:
    return numbers.number(text, numbers.decimal_mark([text]) or ".")
