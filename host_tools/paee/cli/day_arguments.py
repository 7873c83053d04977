"""The flags for tables of days, which `estimate` and `cohort` share."""

import argparse

from paee.analysis import wear_rules
from paee.cli.arguments import count
from paee.readers import numbers


def add_day_rules(group: argparse._ActionsContainer, calibration_default: str) -> None:
    add = group.add_argument
    add("--day-start", default="00:00", metavar="HH:MM", help="when a day begins (default: 00:00)")
    add(
        "--min-wear-hours",
        type=hours,
        default=wear_rules.MIN_WEAR_HOURS,
        metavar="H",
        help="hours of wear that make a day valid (default: %(default)g)",
    )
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
