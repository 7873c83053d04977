"""The flags that commands share. `add_NAME` declares a group; the function after it reads it."""

from __future__ import annotations

import argparse
import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from paee.core import wearer
from paee.core.errors import InputError
from paee.readers import clock, numbers, units
from paee.readers.options import ReadOptions
from paee_device.records.params import PLACEMENTS
from paee_device.records.profile import Profile

if TYPE_CHECKING:
    from collections.abc import Sequence
    from datetime import datetime

    from paee.estimation.metering import AuxiliaryInputs, Calibration
    from paee.readers.recording import Recording

_BODY = ("sex", "age", "weight", "height")


def add_wearer(
    parser: argparse.ArgumentParser, required: bool = True, placements: Sequence[str] = PLACEMENTS
) -> None:
    """With no `placements` there is no --placement."""
    group = parser.add_argument_group("wearer")
    if placements:
        group.add_argument(
            "--placement",
            type=word,
            choices=placements,
            required=required,
            help="where the sensor was worn",
        )
    add = group.add_argument
    add("--sex", type=wearer.sex, required=required, metavar="female|male")
    add("--age", type=wearer.age_years, required=required, metavar="YEARS")
    add("--weight", type=wearer.weight_kg, required=required, metavar="KG", help="or as 154lb")
    add("--height", type=wearer.height_cm, required=required, metavar="CM", help="or as 5ft9")
    add("--rest-hr", type=wearer.rest_hr_bpm, metavar="BPM", help="heart rate at rest")
    add(
        "--user",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a further parameter of the wearer, if the parameter set has a term for it",
    )


def profile(args: argparse.Namespace) -> Profile:
    missing = [f"--{name}" for name in _BODY if getattr(args, name) is None]
    if missing:
        raise InputError(f"the wearer is not complete. Add {', '.join(missing)}.")
    return wearer.make_profile(
        args.sex, args.age, args.weight, args.height, args.rest_hr, wearer.extras(args.user)
    )


def add_calibration(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--params", type=Path, metavar="FILE", help="a parameter set in place of the shipped one"
    )
    parser.add_argument(
        "--recogniser", type=Path, metavar="FILE", help="one from `paee train`, likewise"
    )


def calibration(args: argparse.Namespace) -> Calibration:
    from paee.estimation.metering import Calibration
    from paee.parameters import load_parameters, shipped_parameters
    from paee.parameters.recognisers import load_recogniser, shipped_recogniser

    placement = args.placement
    return Calibration(
        load_parameters(args.params, placement) if args.params else shipped_parameters(placement),
        load_recogniser(args.recogniser, placement)
        if args.recogniser
        else shipped_recogniser(placement),
    )


def add_sides(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "beside the recording", "In a name, {dir} and {stem} stand for those of each recording."
    )
    choice = group.add_mutually_exclusive_group()
    choice.add_argument(
        "--labels", type=Path, metavar="FILE", help="start_s,end_s,activity: the wearer's choices"
    )
    choice.add_argument("--activity", metavar="NAME", help="one label for the whole recording")
    group.add_argument("--speed", type=Path, metavar="FILE", help="t_s,speed_mps, or GPX, or NMEA")
    group.add_argument("--heart-rate", type=Path, metavar="FILE", help="t_s,hr_bpm")


def sides(args: argparse.Namespace, recording: Recording) -> AuxiliaryInputs:
    """The side files on the recording's time axis. Their warnings join the recording's."""
    from paee.estimation.metering import AuxiliaryInputs
    from paee.readers import side

    options = read_options(args)

    def read(reader: Callable[..., Any], name: Path | None) -> Any:
        return name and reader(side.beside(name, recording), recording, options)

    labels = side.whole_recording(args.activity, recording) if args.activity else []
    return AuxiliaryInputs(
        read(side.read_labels, args.labels) or labels,
        read(side.read_speed, args.speed),
        read(side.read_heart_rate, args.heart_rate),
    )


def add_reading(parser: argparse.ArgumentParser, recordings: bool = True) -> None:
    """Without `recordings`, just the flags that any table may need."""
    add = parser.add_argument_group("what a file does not say itself").add_argument
    add("--date-order", type=word, choices=("dmy", "mdy", "ymd"), help="for the likes of 03/04/25")
    add("--decimal", type=word, choices=("point", "comma"), help="for the likes of 1,234")
    add("--encoding", type=_encoding, metavar="NAME", help="of a table that is not Unicode: cp1251")
    if not recordings:
        return
    add("--units", type=_acceleration_unit, help="g, mg, m/s2, or the number of counts in 1 g")
    add("--rate", type=_positive, metavar="HZ", help="samples a second; any times are then ignored")
    add("--time-unit", type=word, choices=("s", "ms", "us", "ns", "min", "h", "d"))
    add("--columns", type=_columns, metavar="[T,]X,Y,Z", help="by name, or by number from 1")
    add("--start", metavar="TIME", help="of the first sample, as 2025-03-04T09:30:00")
    add(
        "--utc-offset",
        type=_checked(clock.utc_offset, "+02:00"),
        metavar="+HH:MM",
        help="of the wearer's clock; west of Greenwich write --utc-offset=-05:00",
    )
    add("--skip-bad-rows", action="store_true", help="leave out rows with NaN, or out of order")


def read_options(args: argparse.Namespace) -> ReadOptions:
    options = ReadOptions(date_order=args.date_order, decimal=args.decimal, encoding=args.encoding)
    if "units" not in args:
        return options
    return replace(
        options,
        units=args.units,
        rate_hz=args.rate,
        time_unit=args.time_unit,
        columns=args.columns or (),
        start=_start(args.start, args.date_order) if args.start else None,
        utc_offset=args.utc_offset,
        skip_bad_rows=args.skip_bad_rows,
    )


def word(text: str) -> str:
    return text.strip().lower()


def count(text: str) -> int:
    if not text.strip().isdecimal() or not 0 < int(text) < 1_000_000:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above zero")
    return int(text)


def _checked(parse: Callable[[str], Any], example: str) -> Callable[[str], Any]:
    def parsed(text: str) -> Any:
        try:
            return parse(text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(f"{text!r} {error}; write it like {example}") from None

    return parsed


def _positive(text: str) -> float:
    value = _checked(numbers.number, "100")(word(text).removesuffix("hz"))
    if not 0 < value < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is not above zero")
    return float(value)


def _acceleration_unit(text: str) -> str:
    if units.unit_key(text) in units.ACCELERATION:
        return units.unit_key(text)
    if not numbers.is_number(text):
        raise argparse.ArgumentTypeError(f"{text!r} is not g, mg, m/s2 or a number of counts")
    return units.counts(_positive(text))


def _encoding(text: str) -> str:
    try:
        b"\xe9".decode(text, errors="replace")
    except (LookupError, ValueError):
        raise argparse.ArgumentTypeError(f"{text!r} is not a code page that is known") from None
    return text


def _columns(text: str) -> tuple[str, ...]:
    names = tuple(name.strip() for name in text.split(","))
    if len(set(names)) != len(names) or len(names) not in (3, 4):
        raise argparse.ArgumentTypeError("name x,y,z or time,x,y,z, each once")
    return names


def _start(text: str, date_order: str | None) -> datetime:
    try:
        return clock.moment(text, date_order)
    except ValueError as error:
        raise InputError(f"--start {text!r} {error}. Write it like 2025-03-04T09:30:00.") from None
