"""What a wearer would notice beyond the class: steps, idle energy, lying and rides."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from paee.estimation.auxiliary import AuxiliaryInputs
from paee.estimation.metering import Calibration, measure
from paee.parameters import shipped_parameters
from paee.readers.side import read_speed
from paee.readers.table import read_table
from paee.training.corpus import LabelledRecording
from paee.training.scoring import sample_activities
from paee_device.meter.window import RATE_HZ
from paee_device.records import activities
from paee_device.records.profile import MALE, Profile

WEARER = Profile(MALE, 35, 7000, 1750)
SEATED_TASKS = ("typing", "writing", "soup", "chips", "pasta", "sandwich", "drinking")

Pairs = Sequence[tuple[LabelledRecording, bytes]]  # each take with the recogniser to try on it

_SPAN = [
    *((name, "U40") for name in ("set", "activity", "detail")),
    *((name, float) for name in ("minutes", "kcal", "steps", "true_steps")),
    ("named_minutes", float, len(activities.NAMES)),
]


def spans(placement: str, pairs: Pairs, with_speed: bool = False) -> np.ndarray:
    """One row for each label, with what the meter made of its time."""
    rows = []
    for take, recogniser in pairs:
        speed, steps = take.path.with_name("speed.csv"), take.path.with_name("steps.csv")
        if with_speed and not speed.exists():
            continue
        calibration = Calibration(shipped_parameters(placement), recogniser)
        sides = AuxiliaryInputs(speed=read_speed(speed) if with_speed else None)
        result = measure(take.blocks, calibration, WEARER, sides)
        t_s, named = sample_activities(take, result)
        within = np.searchsorted([result.start_s(s) for s in result.segments], t_s) - 1
        totals = np.array([(s.paee_cal / 1000, s.steps) for s in result.segments])
        each_sample = totals[within] / np.bincount(within)[within, None]
        counted = read_table(steps, ("start_s", "steps")).rows if steps.exists() else []
        true_steps = {row.number("start_s"): row.number("steps") for row in counted}
        columns = ("start_s", "end_s", "activity", "detail")
        for row in read_table(take.labels_path, columns).rows:
            span = slice(*t_s.searchsorted((row.number("start_s"), row.number("end_s"))))
            minutes = np.bincount(named[span], minlength=len(activities.NAMES)) / RATE_HZ / 60
            names = take.source.name, row.text("activity"), row.text("detail")
            truth = true_steps.get(row.number("start_s"), np.nan)
            rows.append((*names, minutes.sum(), *each_sample[span].sum(axis=0), truth, minutes))
    return np.array(rows, _SPAN)


def _percent(rows: np.ndarray, *named: int) -> float:
    return round(100 * rows["named_minutes"][:, named].sum() / rows["minutes"].sum(), 2)


def _an_hour(rows: np.ndarray, column: str) -> float:
    return round(60 * rows[column].sum() / rows["minutes"].sum(), 2)


def _driving(rows: np.ndarray) -> dict[str, float]:
    rows = rows[rows["activity"] == "vehicle"]
    gait = [activity for activity in range(len(activities.NAMES)) if activities.is_gait(activity)]
    return {
        "vehicle_kcal_an_hour": _an_hour(rows, "kcal"),
        "vehicle_gait_min_an_hour": round(0.6 * _percent(rows, *gait), 2),
        "vehicle_called_cycling": _percent(rows, activities.CYCLING),
    }


def wrist_figures(pairs: Pairs) -> dict[str, Any]:
    rows = spans("wrist", pairs)
    seated = rows[(rows["set"] == "wisdm") & np.isin(rows["detail"], SEATED_TASKS)]
    chores = rows[(rows["set"] == "wisdm") & (rows["activity"] == "household")]
    figures = {
        "seated_tasks_met": round(_an_hour(seated, "kcal") / (WEARER.weight_dag / 100), 2),
        "seated_tasks_steps_an_hour": _an_hour(seated, "steps"),
        "seated_tasks_called_running": _percent(seated, activities.RUNNING),
        "household_found": _percent(chores, activities.HOUSEHOLD),
    }
    for name in ("pebble", "bangle"):
        clips = rows[rows["set"] == name]
        walks = clips[clips["activity"] == "walking"]
        errors = np.abs(walks["steps"] / walks["true_steps"] - 1)
        figures[f"{name}_median_step_error"] = round(100 * float(np.median(errors)), 2)
        none = clips[clips["true_steps"] == 0]
        figures[f"{name}_false_steps_a_minute"] = round(_an_hour(none, "steps") / 60, 2)
    return figures | _driving(rows[rows["set"] == "bangle"])


def waist_figures(pairs: Pairs) -> dict[str, Any]:
    rows = spans("waist", pairs)
    at_waist = rows[np.isin(rows["set"], ("harth", "uschad"))]
    upright = at_waist[np.isin(at_waist["activity"], ("sitting", "standing"))]
    return _driving(rows) | {
        "lying_found": _percent(at_waist[at_waist["activity"] == "lying"], activities.LYING),
        "upright_called_lying": _percent(upright, activities.LYING),
        "upright_called_vehicle": _percent(upright, activities.VEHICLE),
    }


def ride_figures(pairs: Pairs) -> dict[str, Any]:
    rows = spans("waist", pairs, with_speed=True)
    return _driving(rows) | {
        "cycling_found": _percent(rows[rows["activity"] == "cycling"], activities.CYCLING),
        "vehicle_found": _percent(rows[rows["activity"] == "vehicle"], activities.VEHICLE),
        "running_found": _percent(rows[rows["activity"] == "running"], activities.RUNNING),
    }
