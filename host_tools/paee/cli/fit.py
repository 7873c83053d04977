"""Fit each activity's factor k and the wearer's terms to a study, and write the parameter set."""

import argparse
import json
import math
from pathlib import Path

from paee.cli import arguments
from paee.cli.terminal import note, plain, print_table, progress, warn
from paee.readers import units
from paee_device.records.params import PLACEMENTS

EXAMPLES = (
    "paee fit study.csv --base-rates --out ours.toml --report ours.html",
    "paee fit study.csv --method grid --k-range cycling=1:6 --out ours.toml",
)

# These flags are passed on as the arguments of the same names.
_PASSED_ON = (
    *("placement", "name", "base", "trust_energy", "energy", "sexes", "body", "base_rates"),
    *("heart_rate", "errors", "method", "k_step", "threshold", "resamples", "seed"),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add, word = parser.add_argument, arguments.word
    add("study", type=Path, metavar="STUDY", help="a table such as `paee study` writes")
    add("--out", type=Path, required=True, metavar="FILE", help="the parameter set, as TOML")
    add("--report", type=Path, metavar="FILE", help="also write a one-file HTML report")
    add("--json", action="store_true", help="print one line of JSON")
    add("--name", help="the set's name (default: the study's)")
    add("--placement", type=word, choices=PLACEMENTS, help="where the study's sensor was worn")
    add("--base", type=Path, metavar="FILE", help="the set that supplies missing activities")
    add("--trust-energy", action="store_true", help="accept energy that looks like kJ or MJ")

    add = parser.add_argument_group(
        "model", "Without these, the fit has the terms that the data can support."
    ).add_argument
    add(
        "--energy",
        type=word,
        choices=("kcal/kg", "kcal"),
        help="the set's unit (default: the better fit)",
    )
    add(
        "--sexes",
        type=word,
        choices=("separate", "pooled"),
        help="fit the wearer's terms by sex, or not",
    )
    add("--body", type=_body, metavar="LIST", help="the terms among age,weight,height; or none")
    add("--user", action="append", default=[], metavar="COLUMN", help="a further user parameter")
    add("--base-rates", action="store_true", help="a base rate for each activity")
    add("--heart-rate", action="store_true", help="a rate for each beat above rest")

    add = parser.add_argument_group("search").add_argument
    add(
        "--method",
        type=word,
        choices=("exact", "iterative", "grid"),
        default="exact",
        help="how to search for k (default: exact)",
    )
    add(
        "--k-range",
        type=_k_range,
        action="append",
        default=[],
        metavar="[ACTIVITY=]LOW:HIGH",
        help="bounds on k (default: 0:50)",
    )
    add(
        "--k-step",
        type=_positive,
        metavar="STEP",
        help="the grid's step (default: coarse to fine, to 0.01)",
    )
    add("--threshold", type=_positive, metavar="SHARE", help="iterate until a round gains less")
    add(
        "--errors",
        type=word,
        choices=("relative", "kcal"),
        default="relative",
        help="minimise errors in proportion to the energy (default), or in plain kcal",
    )
    add(
        "--resamples",
        type=arguments.count,
        default=1000,
        metavar="N",
        help="bootstrap resamples for the intervals (default: 1000)",
    )
    add("--seed", type=arguments.count, default=1, metavar="N", help="the bootstrap's random seed")
    arguments.add_reading(parser, recordings=False)


def run(args: argparse.Namespace) -> None:
    from paee.fitting import summary
    from paee.fitting.api import fit
    from paee.fitting.fit import K_RANGE

    ranges = dict(args.k_range)
    with progress(f"fitting {args.study.name}") as report:
        result = fit(
            args.study,
            extras=args.user,
            k_range=ranges.pop("", K_RANGE),
            k_ranges=ranges,
            progress=report,
            **arguments.reading(args),
            **{name: getattr(args, name) for name in _PASSED_ON},
        )
    if args.report:
        result.save_report(args.report)
    result.save(args.out)
    details = result.details
    if args.json:
        print(json.dumps(result.to_dict() | {"out": str(args.out)}))
    else:
        print(plain(summary.headline(details)), end="\n\n")
        print_table(summary.K_HEADERS, summary.k_rows(details))
        if details.transferred:
            print(plain(f"From the base set: {', '.join(details.transferred)}."))
        print()
        print_table(summary.term_headers(details), summary.term_rows(details), text_columns=2)
        print()
        *rows, overall = summary.error_rows(details)
        print_table(summary.ERROR_HEADERS, rows, footer=overall)
        print(summary.ERROR_LEGEND)
    for text in details.notes:
        note(f"note: {text}")
    for text in result.warnings:
        warn(text)
    note(f"wrote {' and '.join(str(path) for path in (args.out, args.report) if path)}")


def _body(text: str) -> list[str]:
    return [name for name in units.words_of(text) if name not in ("none", "kg", "cm")]


def _k_range(text: str) -> tuple[str, tuple[float, float]]:
    from paee.readers.vocabulary import activity_name

    activity, _, ends = text.rpartition("=")
    try:
        low, high = map(float, ends.split(":"))
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not LOW:HIGH; write it like 0.5:4 or cycling=1:6"
        ) from None
    return activity_name(activity), (low, high)


def _positive(text: str) -> float:
    value = float(text)
    if not 1e-30 < value < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is not above zero")
    return value
