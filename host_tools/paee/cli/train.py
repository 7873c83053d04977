"""Train a recogniser on labelled recordings, and say how it does on people and sets left out."""

from __future__ import annotations

import argparse
import json
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from paee.cli import arguments
from paee.cli.terminal import note, print_table, progress, warn
from paee.core.errors import InputError
from paee.core.output import check_outputs, write_file
from paee_device.records.params import PLACEMENTS

if TYPE_CHECKING:
    from paee.training.recipe import Recipe

EXAMPLES = (
    "paee train recordings --placement wrist --out recogniser.bin",
    "paee train data --recipe recogniser.toml --out recogniser.bin --folds 0",
)

_CHECKS = {"people_left_out": "People left out", "set_left_out": "Each set left out"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "folders",
        type=Path,
        nargs="+",
        metavar="SET",
        help="a folder of people, each a folder with accel_PLACEMENT.csv (or any other format) "
        "and labels.csv; or a folder of such sets",
    )
    add("--out", type=Path, required=True, metavar="FILE", help="the recogniser file to write")
    add("--placement", type=arguments.word, choices=PLACEMENTS, help="where it will be worn")
    add("--site", action="append", metavar="NAME", help="read accel_NAME.* (default: PLACEMENT)")
    add("--recipe", type=Path, metavar="FILE", help="TOML that names the sets within one folder")
    add("--name", help="a name to store in the recogniser (default: the file's name)")
    add("--seed", type=int, metavar="N", help="for the random choices (default: 0)")
    add(
        "--folds",
        type=int,
        default=5,
        metavar="N",
        help="check on this many groups of people left out in turn; 0 skips the checks",
    )
    add("--json", action="store_true", help="print one line of JSON")
    arguments.add_reading(parser)


def run(args: argparse.Namespace) -> None:
    from paee.training.corpus import read_recordings
    from paee.training.scoring import score
    from paee.training.trainer import Trainer, by_people, by_sets

    recipe = _recipe(args)
    with progress("reading") as report:
        takes = read_recordings(recipe.sets, report, arguments.read_options(args))
    for take in takes:
        for warning in take.warnings:
            warn(f"{take.path}: {warning}")
    read = [args.recipe, *(path for take in takes for path in (take.path, take.labels_path))]
    check_outputs([args.out], read)
    with progress("describing windows") as report:
        trainer = Trainer(recipe, takes, report)
    recogniser = trainer.train()
    write_file(args.out, recogniser)

    people = len({take.person for take in takes})
    result: dict[str, Any] = {"out": str(args.out), "bytes": len(recogniser), "people": people}
    groups = (by_people(takes, args.folds), by_sets(takes)) if args.folds else ([], [])
    for (key, title), group in zip(_CHECKS.items(), groups, strict=True):
        with progress(title.lower()) as report:
            figures = score(trainer.unseen(group, report))
        result[key] = figures if figures["sets"] else None
    if args.json:
        print(json.dumps(result))
    else:
        for key, title in _CHECKS.items():
            if result[key]:
                _print_figures(title, result[key])
    note(f"wrote {args.out}: {len(recogniser)} bytes, from {people} people")
    if missing := trainer.missing_classes():
        warn(f"no recording is labelled {', '.join(missing)}, so that will not be recognised well.")
    if args.folds and not result["people_left_out"]:
        warn("there are too few people to check it on any that it has not seen. Add more.")
    elif args.folds and not result["set_left_out"]:
        note("note: a second set, from another sensor, would show how well it carries over.")


def _recipe(args: argparse.Namespace) -> Recipe:
    from paee.training.corpus import find_sets
    from paee.training.recipe import Recipe, read_recipe

    if args.folds == 1 or args.folds < 0:
        raise InputError(
            "that leaves nobody to train on. Give --folds 2 or more, or 0 for no checks."
        )
    if args.recipe:
        recipe = read_recipe(args.recipe, args.folders[0])
        if len(args.folders) > 1 or args.site or args.placement not in (None, recipe.placement):
            raise InputError(
                "a recipe names its own placement, sets and sites. Give only the folder that "
                "holds the sets."
            )
    elif args.placement:
        sets = find_sets(args.folders, tuple(args.site or [args.placement]))
        recipe = Recipe(args.out.stem, args.placement, sets)
    else:
        raise InputError("say where it will be worn: add --placement wrist or --placement waist.")
    seed = recipe.seed if args.seed is None else args.seed
    return replace(recipe, name=args.name or recipe.name, seed=seed % 2**32)


def _print_figures(title: str, figures: dict[str, Any]) -> None:
    def cells(name: str, one: dict[str, Any]) -> list[str]:
        values = [one[key] for key in ("hours", "accuracy", "mean_recall")]
        values += [one["recall"]["cycling"], one["rest_called_cycling"]]
        return [name, *("-" if value is None else f"{value:.1f}" for value in values)]

    print(f"{title}, in percent of labelled time\n")
    print_table(
        ("set", "hours", "accuracy", "mean recall", "cycling found", "rest called cycling"),
        [cells(name, one) for name, one in figures["sets"].items()],
        footer=cells("all scored", figures),
    )
    print()
    rows = zip(figures["recall"].items(), figures["confusion_s"], strict=True)
    print_table(
        ("minutes labelled, by class", *figures["recall"], "recall"),
        [
            [name, *(f"{seconds / 60:.1f}" for seconds in row), f"{recall:.1f}"]
            for (name, recall), row in rows
            if recall is not None
        ],
    )
    print()
