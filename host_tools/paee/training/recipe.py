"""What goes into a recogniser: its data sets, and the few choices that are not learnt."""

import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from paee.core.errors import InputError
from paee.readers.text import read_text
from paee_device.records import activities, states
from paee_device.records.params import PLACEMENTS

# The network's outputs, in the order of the states.
CLASSES = ("rest", *(activities.NAMES[activity] for activity in states.ACTIVITIES[1:]))
SCORED_CLASSES = tuple(name for name in CLASSES if name not in ("vehicle", "household"))


@dataclass(frozen=True)
class DataSet:
    """A folder with a folder for each person, which holds accel_SITE.* and labels.csv."""

    folder: Path
    sites: tuple[str, ...]
    weight: float = 1.0  # in training; 0 to score it only
    scored: bool = True  # whether it counts in the overall result
    whole_clips: bool = False  # a label covers a whole clip, breaks and all
    # From a label's detail to the activity to train on, or to several that it may be.
    details: dict[str, str | list[str]] = field(default_factory=dict)
    unlabelled: list[str] = field(default_factory=list)  # what time without a label may be
    credit: str = ""
    licence: str = ""

    @property
    def name(self) -> str:
        return self.folder.name


@dataclass(frozen=True)
class Smoothing:
    """The cost of each kind of switch, and a bias for each class, as natural logarithms."""

    gait: float
    stairs: float
    ride: float
    class_bias: dict[str, float]
    household_mg: int  # rest with more AC a second than this is household


# Chosen on people left out of training. A ride is dear to start, most of all at the wrist.
SMOOTHING = {
    "wrist": Smoothing(
        gait=1.25,
        stairs=4.5,
        ride=12.0,
        class_bias={
            "walking": 0.25,
            "stairs_up": 1.25,
            "stairs_down": 1.5,
            "cycling": -1.25,
            "vehicle": -2.0,
        },
        household_mg=400,
    ),
    "waist": Smoothing(
        gait=0.75,
        stairs=3.5,
        ride=6.0,
        class_bias={
            "walking": 0.75,
            "stairs_up": 1.25,
            "stairs_down": 1.0,
            "cycling": 0.75,
            "vehicle": -0.5,
        },
        household_mg=80,
    ),
}


@dataclass(frozen=True)
class Recipe:
    name: str
    placement: str
    sets: tuple[DataSet, ...]
    seed: int = 0


_SET_KEYS = {
    "sites": list,
    "weight": int | float,
    "scored": bool,
    "whole_clips": bool,
    "details": dict,
    "unlabelled": list,
    "credit": str,
    "licence": str,
}


def read_recipe(path: Path, data: Path) -> Recipe:
    """A recipe in TOML, whose sets are folders of `data`."""
    try:
        document = tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path} is not TOML: {error}. Correct that line.") from None
    _check(path, document, {"name": str, "placement": str, "seed": int, "sets": dict})
    placement = document.get("placement", "").strip().lower()
    if placement not in PLACEMENTS or not document.get("sets") or document.get("seed", 0) < 0:
        raise InputError(
            f"{path} needs a placement ({' or '.join(PLACEMENTS)}), at least one [sets.NAME], "
            "and a seed that is not negative."
        )
    sets = []
    for name, table in document["sets"].items():
        _check(path, {name: table}, {name: dict})
        _check(path, table, _SET_KEYS)
        if not 0 <= table.get("weight", 1) < 1e6:
            raise InputError(f"{path}: the weight of {name} must be a number from 0 up.")
        sites = tuple(map(str, table.get("sites", [placement])))
        sets.append(DataSet(data / name, **table | {"sites": sites}))
    return Recipe(document.get("name", path.stem), placement, tuple(sets), document.get("seed", 0))


def _check(path: Path, table: dict[str, Any], kinds: dict[str, Any]) -> None:
    for key, value in table.items():
        if key not in kinds:
            raise InputError(f"{path}: {key!r} is not a known key. Use {', '.join(kinds)}.")
        if not isinstance(value, kinds[key]):
            raise InputError(
                f"{path}: {key} cannot be {value!r}. See docs/researcher/recognition.md."
            )
