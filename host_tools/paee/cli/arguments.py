"""The flags that commands share. `add_NAME` declares a group; the functions after it read it."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from paee.cli import values
from paee.core.errors import InputError
from paee.core.wearer import Wearer
from paee.estimation import reading as read
from paee.readers.options import ReadOptions
from paee_device.records.params import PLACEMENTS
from paee_device.records.profile import Profile

if TYPE_CHECKING:
    from paee.estimation.metering import AuxiliaryInputs, Calibration
    from paee.readers.recording import Recording

_BODY = ("sex", "age", "weight", "height")
_AUXILIARY = ("labels", "activity", "speed", "heart_rate")


def add_placement(
    parser: argparse._ActionsContainer,
    required: bool = True,
    placements: Sequence[str] = PLACEMENTS,
) -> None:
    text = "where the sensor was worn"
    parser.add_argument("--placement", type=word, choices=placements, required=required, help=text)


def add_wearer(
    parser: argparse.ArgumentParser, required: bool = True, placements: Sequence[str] = PLACEMENTS
) -> None:
    """With no `placements` there is no --placement."""
    group = parser.add_argument_group("wearer")
    if placements:
        add_placement(group, required, placements)
    for flag, parse, metavar, text in (
        ("--sex", values.sex, "female|male", "the wearer's sex"),
        ("--age", values.age_years, "YEARS", "the wearer's age"),
        ("--weight", values.weight_kg, "KG", "body weight in kg, or with a unit, as 154lb"),
        ("--height", values.height_cm, "CM", "height in cm, or with a unit, as 1.75m or 5ft9"),
    ):
        group.add_argument(flag, type=parse, required=required, metavar=metavar, help=text)
    group.add_argument(
        "--rest-hr", type=values.rest_hr_bpm, metavar="BPM", help="heart rate at rest"
    )
    group.add_argument(
        "--user",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a further value of the wearer, if the parameter set has a term for it",
    )


def wearer(args: argparse.Namespace) -> Wearer:
    missing = [f"--{name}" for name in _BODY if getattr(args, name) is None]
    if missing:
        raise InputError(f"the wearer is not complete. Add {', '.join(missing)}.")
    extras = values.extras(args.user)
    return Wearer(args.sex, args.age, args.weight, args.height, args.rest_hr, extras)


def profile(args: argparse.Namespace) -> Profile:
    return wearer(args).to_profile()


def add_calibration(parser: argparse.ArgumentParser) -> None:
    for flag, what in (("--params", "parameter set"), ("--recogniser", "recogniser file")):
        text = f"{what} to use in place of the built-in one"
        parser.add_argument(flag, type=Path, metavar="FILE", help=text)


def calibration(args: argparse.Namespace) -> Calibration:
    from paee.estimation.inputs import load_calibration

    return load_calibration(args.placement, args.params, args.recogniser)


def add_sides(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "auxiliary inputs", "In a name, {dir} and {stem} stand for those of each recording."
    )
    add = group.add_mutually_exclusive_group().add_argument
    add("--labels", type=Path, metavar="FILE", help="known activities: start_s,end_s,activity")
    add("--activity", metavar="NAME", help="one activity for the whole recording")
    add = group.add_argument
    add("--speed", type=Path, metavar="FILE", help="a table of t_s,speed_mps, or a GPS track")
    add("--heart-rate", type=Path, metavar="FILE", help="a table of t_s,hr_bpm, or a track")


def auxiliary(args: argparse.Namespace, recording: Recording) -> AuxiliaryInputs:
    from paee.estimation.inputs import read_auxiliary

    return read_auxiliary(recording, read_options(args), **_named(args, _AUXILIARY))


def add_reading(parser: argparse.ArgumentParser, recordings: bool = True) -> None:
    """Without `recordings`, only the flags that any table may need are added."""
    group = parser.add_argument_group("what a file does not say itself")

    def add(flag: str, metavar: str, text: str, *aliases: str, **more: Any) -> None:
        group.add_argument(flag, *aliases, metavar=metavar, help=text, **more)

    add("--date-order", "|".join(read.DATE_ORDERS), "order of day, month and year, as in 03/04/25")
    add("--decimal", "|".join(read.DECIMALS), "decimal mark of ambiguous numbers, such as 1,234")
    add("--encoding", "NAME", "text encoding of a table that is not Unicode, such as cp1251")
    if not recordings:
        return
    add("--units", "UNIT", "unit of acceleration: g, mg, m/s2, or the number of counts in 1 g")
    add("--rate", "HZ", "samples a second; any times in the file are ignored", dest="rate_hz")
    add("--time-unit", "|".join(read.TIME_UNITS), "unit of the time column")
    add("--columns", "[T,]X,Y,Z", "columns to read, by name or by number from 1")
    add("--start", "TIME", "time of the first sample, as 2025-03-04T09:30:00")
    offset = "the wearer's offset from UTC; west of Greenwich write --utc-offset=-05:00"
    add("--utc-offset", "+HH:MM", offset, "--utc")
    add("--timezone", "ZONE", "the wearer's time zone, such as Europe/Berlin")
    add("--sensor", "ID", "the sensor to read, if the table holds several")
    add("--zero-count", "COUNT", "the raw count that stands for 0 g, such as 512")
    group.add_argument(
        "--skip-bad-rows", action="store_true", help="leave out rows with NaN, or out of order"
    )


def reading(args: argparse.Namespace) -> dict[str, Any]:
    """Return the flags of `add_reading` as keyword arguments for the library."""
    if "rate_hz" not in args:  # a command without recordings may have its own --units or --start
        return _named(args, ("date_order", "decimal", "encoding"))
    return _named(args, list(read.ReadArguments.__annotations__))


def read_options(args: argparse.Namespace) -> ReadOptions:
    return read.read_options(**reading(args))


def job(args: argparse.Namespace) -> dict[str, Any]:
    """Return the calibration, auxiliary and reading flags as arguments for `paee.estimate`."""
    sites = getattr(args, "sites", None)
    return {
        **_named(args, ("params", "recogniser", *_AUXILIARY)),
        **reading(args),
        "sites": [word(site) for site in sites.split(",")] if sites else (),
    }


def word(text: str) -> str:
    return text.strip().lower()


def count(text: str) -> int:
    if not text.strip().isdecimal() or not 0 < int(text) < 1_000_000:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above zero")
    return int(text)


def _named(args: argparse.Namespace, names: Sequence[str]) -> dict[str, Any]:
    return {name: getattr(args, name) for name in names}


def whole(lowest: int, highest: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not text.strip().isdecimal() or not lowest <= int(text) <= highest:
            raise argparse.ArgumentTypeError(
                f"{text!r} is not a whole number from {lowest} to {highest}"
            )
        return int(text)

    return parse
