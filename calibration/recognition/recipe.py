"""One placement's recogniser from its recipe, and the figures that go with it."""

from pathlib import Path
from typing import Any

from calibration.recognition import figures
from paee.core.resources import CALIBRATION
from paee.training.corpus import read_recordings
from paee.training.recipe import read_recipe
from paee.training.trainer import Trainer, score

FOLDS = 5


def trainer_for(placement: str, data: Path) -> Trainer:
    recipe = read_recipe(CALIBRATION / placement / "recogniser.toml", data / "activity")
    return Trainer(recipe, read_recordings(recipe.sets))


def results(trainer: Trainer) -> dict[str, Any]:
    people_out = list(trainer.unseen(trainer.by_people(FOLDS)))
    set_out = list(trainer.unseen(trainer.by_sets()))
    found = {"people_left_out": score(people_out), "set_left_out": score(set_out)}
    if trainer.recipe.placement == "wrist":
        return found | {"figures": figures.wrist_figures(people_out)}
    return found | {
        "figures": figures.waist_figures(people_out),
        "rides_with_speed": figures.ride_figures(people_out),
        "rides_with_speed_set_left_out": figures.ride_figures(set_out),
    }
