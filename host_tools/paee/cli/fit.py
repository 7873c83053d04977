"""Fit k(p) and the wearer's terms to a study table, and write the parameter set."""

from __future__ import annotations

import argparse
import json
import math
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from paee.cli import arguments
from paee.cli.terminal import note, progress, warn
from paee.core.errors import InputError
from paee.core.output import write_file
from paee.parameters import shipped_document
from paee.parameters.compiling import compile_document
from paee.parameters.reading import read_document
from paee.parameters.writing import document_text
from paee.readers import units
from paee_device.records.params import PLACEMENTS

if TYPE_CHECKING:
    from paee.fitting.fit import Search
    from paee.fitting.terms import Request
    from paee.parameters.document import Document
    from paee.study.model import Study

_BODY = {"age": "age", "weight": "weight_kg", "height": "height_cm"}
_MAX_K = 2000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add, word = parser.add_argument, arguments.word
    add("study", type=Path, metavar="STUDY", help="a table such as `paee study` writes")
    add("--out", type=Path, required=True, metavar="FILE", help="the parameter set, as TOML")
    add("--report", type=Path, metavar="FILE", help="also write a one-file HTML report")
    add("--json", action="store_true", help="print one line of JSON")
    add("--name", help="of the set (default: the study's)")
    add("--placement", type=word, choices=PLACEMENTS, help="where the study's sensor was worn")
    add("--base", type=Path, metavar="FILE", help="for activities that the study lacks")
    add("--trust-energy", action="store_true", help="accept energy that looks like kJ or MJ")

    add = parser.add_argument_group(
        "model", "Plain eq. 2, with what the data can bear."
    ).add_argument
    add("--energy", type=word, choices=("kcal/kg", "kcal"), help="default: whichever fits")
    add("--sexes", type=word, choices=("separate", "pooled"), help="for the wearer's terms")
    add("--body", type=_body, metavar="LIST", help="the terms among age,weight,height; or none")
    add("--user", action="append", default=[], metavar="COLUMN", help="a further user parameter")
    add("--base-rates", action="store_true", help="a base rate for each activity")
    add("--heart-rate", action="store_true", help="a rate for each beat above rest")

    add = parser.add_argument_group("search").add_argument
    add("--method", type=word, choices=("exact", "iterative", "grid"), default="exact")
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
        help="of the grid (default: coarse to fine, to 0.01)",
    )
    add("--threshold", type=_positive, metavar="SHARE", help="iterate until a round gains less")
    add(
        "--errors",
        type=word,
        choices=("relative", "kcal"),
        default="relative",
        help="minimise errors in proportion to the energy (default), or in plain kcal",
    )
    add("--resamples", type=arguments.count, default=1000, metavar="N", help="of the bootstrap")
    add("--seed", type=arguments.count, default=1, metavar="N", help="of the bootstrap")
    arguments.add_reading(parser, recordings=False)


def run(args: argparse.Namespace) -> None:
    from paee.fitting import summary
    from paee.fitting.fit import fit_study
    from paee.study.plausibility import check_energy, energy_doubt
    from paee.study.table import read_study

    _check_outputs(args)
    request, search = _request(args), _search(args)
    study = read_study(args.study, request.extras, arguments.read_options(args))
    if not args.trust_energy:
        check_energy(study)
        study = replace(study, notes=[*study.notes, *filter(None, [energy_doubt(study)])])
    base = _base(args, study)
    with progress(f"fitting {study.name}") as report:
        fit = fit_study(study, base, request, search, report)
    if base.placement is None and not args.base:
        unplaced = (
            "no placement is given, so other activities are the waist set's. Add --placement."
        )
        fit.notes.append(unplaced)
    name = args.name or args.study.stem.encode()[:40].decode(errors="ignore")
    fit = replace(fit, document=replace(fit.document, name=name))

    compile_document(fit.document)  # the name must fit a unit too
    if args.report:
        from paee.fitting.page import report_html

        write_file(args.report, report_html(fit))
    write_file(args.out, document_text(fit.document))
    if args.json:
        print(json.dumps(summary.as_json(fit) | {"out": str(args.out)}))
    else:
        summary.print_fit(fit)
    for text in fit.notes:
        note(f"note: {text}")
    for text in fit.warnings:
        warn(text)
    note(f"wrote {' and '.join(str(path) for path in (args.out, args.report) if path)}")


def _check_outputs(args: argparse.Namespace) -> None:
    paths = [path.resolve() for path in (args.study, args.out, args.report) if path]
    if len(set(paths)) < len(paths):
        raise InputError("the study, --out and --report must be different files. Rename one.")


def _request(args: argparse.Namespace) -> Request:
    from paee.fitting.terms import Request

    extras = list(dict.fromkeys("_".join(units.words_of(name)) for name in args.user))
    if own := {"sex", *_BODY, *_BODY.values()}.intersection(extras):
        raise InputError(f"--user {own.pop()} is a term of its own. Use --body or --sexes.")
    return Request(
        per_kg=args.energy and args.energy == "kcal/kg",
        by_sex=args.sexes and args.sexes == "separate",
        body=args.body,
        extras=extras,
        base_rates=args.base_rates,
        heart_rate=args.heart_rate,
        relative=args.errors == "relative",
    )


def _search(args: argparse.Namespace) -> Search:
    from paee.fitting.fit import K_RANGE, Search
    from paee.fitting.searches import THRESHOLD

    for flag, method in (("k_step", "grid"), ("threshold", "iterative")):
        if getattr(args, flag) and args.method != method:
            raise InputError(
                f"--{flag.replace('_', '-')} has no effect here. Add --method {method}."
            )
    ranges = dict(args.k_range)
    every = ranges.pop("", K_RANGE)
    threshold = args.threshold or THRESHOLD
    return Search(args.method, every, ranges, args.k_step, threshold, args.resamples, args.seed)


def _base(args: argparse.Namespace, study: Study) -> Document:
    """With the placement that the new set is to have, which may be unknown."""
    worn = study.placement if study.placement in PLACEMENTS else None
    given = read_document(args.base) if args.base else None
    named = {"--placement": args.placement, "the study": worn, "--base": given and given.placement}
    placements = {who: placement for who, placement in named.items() if placement}
    if len(set(placements.values())) > 1:
        said = ", ".join(f"{who} says {placement}" for who, placement in placements.items())
        raise InputError(f"the placements differ: {said}. Slopes hold at one only; correct one.")
    placement = next(iter(placements.values()), None)
    return replace(given or shipped_document(placement or "waist"), placement=placement)


def _body(text: str) -> list[str]:
    names = [name for name in units.words_of(text) if name not in ("none", "kg", "cm")]
    if not _BODY.keys() >= set(names):
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a list of age, weight and height, or none"
        )
    return [_BODY[name] for name in dict.fromkeys(names)]


def _k_range(text: str) -> tuple[str, tuple[float, float]]:
    from paee.readers.vocabulary import activity_name

    activity, _, ends = text.rpartition("=")
    try:
        low, high = map(float, ends.split(":"))
    except ValueError:
        low = high = math.nan
    if not 0 <= low <= high <= _MAX_K:
        raise argparse.ArgumentTypeError(
            f"{text!r} is not LOW:HIGH within 0 to {_MAX_K}; write it like 0.5:4 or cycling=1:6"
        )
    return activity_name(activity), (low, high)


def _positive(text: str) -> float:
    value = float(text)
    if not 1e-30 < value < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is not above zero")
    return value
