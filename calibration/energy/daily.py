"""What the shipped sets and recognisers together make of recordings of daily life."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

import paee
from calibration.energy.survey import label_rows
from paee.cli.terminal import print_table

WEARER = paee.Wearer(sex="female", age=35, weight_kg=70, height_cm=170)


@dataclass(frozen=True)
class Case:
    name: str
    files: str  # a pattern within the data folder
    detail: str  # of the labelled spans


CASES = (
    Case("sleep", "daily/nights/*/accel_wrist", "model-labelled"),
    Case("desk, computer", "daily/wearos/*/accel_wrist", "ComputerUse"),
    Case("desk, office", "activity/bangle/*/accel_wrist", "work"),
    Case("driving, Bangle.js", "activity/bangle/*/accel_wrist", "drive"),
    Case("driving, Apple Watch", "daily/apple/*/accel_wrist", "drive"),
    Case("walking about a house", "daily/sphere/*/accel_wrist", "a_walk"),
    Case("sweeping, wrist", "daily/smartfall/*/accel_wrist", "sweeping_floor"),
    Case("sweeping, waist", "daily/smartfall_hip/*/accel_waist", "sweeping_floor"),
    Case("outdoor cycling, first rider", "daily/wearos/*/accel_wrist", "Cycling"),
    Case("outdoor cycling, second rider", "daily/pamap2/*/accel_wrist", "cycling"),
)
FREE_LIVING = "daily/free_hours/*/accel_wrist"


def case_met(data: Path, case: Case) -> float:
    """Return the mean MET above rest over the labelled time, with no labels given to the meter."""
    kcal = duration_s = 0.0
    for path in _files(data, case.files):
        rows = [row for row in label_rows(path) if row.text("detail") == case.detail]
        if not rows:
            continue
        segments = _estimate(path).segments
        columns = [(each.start_s, each.duration_s, each.paee_kcal) for each in segments]
        starts_s, lengths_s, kcals = np.array(columns).T
        for row in rows:
            span_s = row.number("start_s"), row.number("end_s")
            inside_s = np.clip(starts_s + lengths_s, *span_s) - np.clip(starts_s, *span_s)
            kcal += float(np.sum(kcals * inside_s / lengths_s))
            duration_s += float(inside_s.sum())
    return kcal / WEARER.weight_kg / duration_s * 3600


def shares_of_white(data: Path) -> dict[str, float]:
    """Return each free-living recording's energy over that of White's equation, in worn time."""
    return {
        path.parent.name: _estimate(path).paee_kcal / _estimate(path, "white").paee_kcal
        for path in _files(data, FREE_LIVING)
    }


def print_daily(data: Path) -> None:
    rows = [[case.name, f"{case_met(data, case):.2f}"] for case in CASES]
    print_table(["recognised automatically", "MET above rest"], rows)
    print()
    rows = [[name, f"{share:.2f}"] for name, share in shares_of_white(data).items()]
    print_table(["free living", "share of White's equation"], rows)


def _files(data: Path, pattern: str) -> list[Path]:
    return sorted(data.glob(f"{pattern}.csv.gz"))


@cache
def _estimate(path: Path, method: str = "activity-scaled") -> paee.Estimate:
    placement = path.name.removeprefix("accel_").removesuffix(".csv.gz")
    return paee.estimate(path, WEARER, placement, method=method)
