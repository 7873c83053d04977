"""Measures a placement's recipe with recognisers that were trained without some people or a set.

Those recognisers are kept in left_out/, so that the figures can be checked without training.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from calibration.recognition import figures
from paee.core.resources import CALIBRATION
from paee.estimation.auxiliary import AuxiliaryInputs
from paee.estimation.metering import Calibration, measure
from paee.parameters import shipped_parameters
from paee.parameters.recognisers import load_recogniser
from paee.readers.side import read_speed
from paee.training.corpus import LabelledRecording
from paee.training.recipe import Recipe, read_recipe
from paee.training.scoring import Measured, score
from paee.training.trainer import Group, by_people

FOLDS = 5
CHECKS = ("people_left_out", "set_left_out")
# Sets of different kinds are left out together, which takes fewer recognisers.
_LEFT_OUT_TOGETHER = {
    "wrist": (
        ("selfback", "wearos", "apple"),
        ("dsads", "sphere", "forth"),
        ("hongn", "weda", "pebble"),
        ("wisdm",),
        ("smartfall", "bangle", "pamap2"),
    ),
    "waist": (
        ("harth",),
        ("uschad", "smartfall_hip", "dsads"),
        ("sisfall", "rides", "motionsense"),
    ),
}
_FOLDER = Path(__file__).parent / "left_out"


def recipe_of(placement: str, data: Path) -> Recipe:
    return read_recipe(CALIBRATION / placement / "recogniser.toml", data)


def groups(placement: str, takes: Group, check: str) -> dict[Path, Group]:
    """Return each group of recordings, under the path of the recogniser trained without it."""
    if check == "people_left_out":
        named = {f"people-{fold}": group for fold, group in enumerate(by_people(takes, FOLDS), 1)}
    else:
        named = {
            names[0]: [take for take in takes if take.source.name in names]
            for names in _LEFT_OUT_TOGETHER[placement]
        }
    return {_FOLDER / f"{placement}-{name}.bin": group for name, group in named.items()}


def results(placement: str, takes: Group, check: str) -> dict[str, Any]:
    params = shipped_parameters(placement)
    pairs = [
        (take, calibration)
        for path, group in groups(placement, takes, check).items()
        for calibration in [Calibration(params, load_recogniser(path))]
        for take in group
    ]
    measured = [(take, measure(take.blocks, calibration, None)) for take, calibration in pairs]
    spans = figures.spans_of(measured)
    if placement == "wrist":
        return {"daily_life": figures.wrist_figures(spans), "laboratory": score(measured)}
    return {
        "daily_life": figures.waist_figures(spans),
        "rides_with_speed": figures.ride_figures(figures.spans_of(_with_speed(pairs))),
        "laboratory": score(measured),
    }


def _with_speed(pairs: Sequence[tuple[LabelledRecording, Calibration]]) -> list[Measured]:
    return [
        (take, measure(take.blocks, calibration, None, AuxiliaryInputs(speed=read_speed(path))))
        for take, calibration in pairs
        if (path := take.path.with_name("speed.csv")).exists()
    ]
