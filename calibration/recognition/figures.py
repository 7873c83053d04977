"""The figures of daily life: what a wearer would notice beyond the laboratory's classes."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from paee.estimation.metering import Calibration, measure
from paee.parameters.recognisers import shipped_recogniser
from paee.readers import open_recording
from paee.readers.table import read_table
from paee.training.scoring import Measured, sample_activities
from paee_device.meter.window import RATE_HZ
from paee_device.records import activities
from paee_device.records.activities import CYCLING, RUNNING, STAIRS_DOWN, STAIRS_UP, WALKING

Figures = dict[str, float]

_STAIRS = (STAIRS_UP, STAIRS_DOWN)
_GAIT = (WALKING, *_STAIRS, RUNNING)
_REST = ("lying", "sitting", "standing")
_SHORT_WALK_S = (5, 20)
_ROW = [
    *((name, "U40") for name in ("set", "activity", "detail")),
    *((name, float) for name in ("duration_s", "steps", "true_steps")),
    ("recognised_s", float, len(activities.NAMES)),
]


class Spans:
    """One row for each label, with what the meter made of its time."""

    def __init__(self, rows: np.ndarray) -> None:
        self.rows = rows

    def where(self, **wanted: str | Sequence[str] | float) -> "Spans":
        kept = [np.isin(self.rows[column], value) for column, value in wanted.items()]
        return Spans(self.rows[np.all(kept, axis=0)])

    def short(self) -> "Spans":
        duration_s = self.rows["duration_s"]
        return Spans(self.rows[(duration_s >= _SHORT_WALK_S[0]) & (duration_s <= _SHORT_WALK_S[1])])

    def percent(self, *recognised: int) -> float:
        return _rounded(100 * self.rows["recognised_s"][:, recognised].sum(), self._total_s())

    def steps_a_minute(self) -> float:
        return _rounded(60 * self.rows["steps"].sum(), self._total_s())

    def median_step_error(self) -> float:
        errors = np.abs(self.rows["steps"] / self.rows["true_steps"] - 1)
        return round(100 * float(np.median(errors)), 2)

    def _total_s(self) -> float:
        return self.rows["duration_s"].sum()


def _rounded(part: float, whole: float) -> float:
    return round(float(part / whole), 2)


def spans_of(measured: Sequence[Measured]) -> Spans:
    """A segment's steps are spread evenly over its time."""
    rows = []
    for take, result in measured:
        t_s, recognised = sample_activities(take, result)
        within = np.searchsorted([result.start_s(s) for s in result.segments], t_s) - 1
        steps = np.array([s.steps for s in result.segments])[within] / np.bincount(within)[within]
        path = take.path.with_name("steps.csv")
        counted = read_table(path, ("start_s", "steps")).rows if path.exists() else []
        true_steps = {row.number("start_s"): row.number("steps") for row in counted}
        for label, detail in zip(take.labels, take.details, strict=True):
            span = slice(*t_s.searchsorted((label.start_s, label.end_s)))
            seconds = np.bincount(recognised[span], minlength=len(activities.NAMES)) / RATE_HZ
            truth = true_steps.get(label.start_s, np.nan)
            names = take.source.name, label.activity, detail
            rows.append((*names, seconds.sum(), steps[span].sum(), truth, seconds))
    return Spans(np.array(rows, _ROW))


def _shared_figures(spans: Spans, short_walk_sets: Sequence[str]) -> Figures:
    figures = {
        "rest_called_cycling": spans.where(activity=_REST).percent(CYCLING),
        "chores_called_cycling": spans.where(activity="household").percent(CYCLING),
        "vehicle_called_cycling": spans.where(activity="vehicle").percent(CYCLING),
        "vehicle_called_gait": spans.where(activity="vehicle").percent(*_GAIT),
        "waving_called_gait": spans.where(detail="waving_hand").percent(*_GAIT),
        "sweeping_called_gait": spans.where(detail="sweeping_floor").percent(*_GAIT),
        "stairs_up_called_down": spans.where(activity="stairs_up").percent(STAIRS_DOWN),
        "stairs_down_called_up": spans.where(activity="stairs_down").percent(STAIRS_UP),
    }
    for name in short_walk_sets:
        walks = spans.where(set=name, activity="walking").short()
        figures[f"{name}_short_walks_found"] = walks.percent(WALKING)
        figures[f"{name}_short_walks_called_stairs"] = walks.percent(*_STAIRS)
    return figures


def wrist_figures(spans: Spans) -> Figures:
    house = spans.where(set="sphere")
    figures = _shared_figures(spans, ("weda", "smartfall", "sphere")) | {
        "outdoor_cycling_found": spans.where(set="wearos", detail="Cycling").percent(CYCLING),
        "second_rider_found": spans.where(set="pamap2", activity="cycling").percent(CYCLING),
        "house_walking_found": house.where(activity="walking").percent(WALKING),
        "house_walking_steps_a_minute": house.where(activity="walking").steps_a_minute(),
        "house_rest_called_gait": house.where(activity=_REST).percent(*_GAIT),
        "clapping_called_gait": spans.where(detail="clapping").percent(*_GAIT),
        "seated_steps_a_minute": spans.where(set="wisdm", activity="sitting").steps_a_minute(),
    }
    for name in ("pebble", "bangle"):
        clips = spans.where(set=name)
        figures[f"{name}_median_step_error"] = clips.where(activity="walking").median_step_error()
        figures[f"{name}_false_steps_a_minute"] = clips.where(true_steps=0).steps_a_minute()
    return figures


def waist_figures(spans: Spans) -> Figures:
    belt, laboratory = spans.where(set="sisfall"), spans.where(set=("harth", "uschad"))
    return _shared_figures(spans, ("smartfall_hip",)) | {
        "jogging_found": belt.where(activity="running").percent(RUNNING),
        "slow_walking_found": belt.where(detail="walking_slowly").percent(WALKING),
        "lying_found": laboratory.where(activity="lying").percent(activities.LYING),
        "upright_called_lying": laboratory.where(activity=_REST[1:]).percent(activities.LYING),
    }


def ride_figures(spans: Spans) -> Figures:
    """Return the figures of recordings that were measured with their GPS speed."""
    return {
        "cycling_found": spans.where(activity="cycling").percent(CYCLING),
        "vehicle_found": spans.where(activity="vehicle").percent(activities.VEHICLE),
        "vehicle_called_cycling": spans.where(activity="vehicle").percent(CYCLING),
        "running_found": spans.where(activity="running").percent(RUNNING),
    }


def non_wear_figures(data: Path) -> Figures:
    """Return the share of each set's labelled time that is called not worn, by the rule alone."""
    figures = {}
    for name in ("table_top", "free_hours", "nights"):
        found_s = labelled_s = 0.0
        for path in sorted((data / "daily" / name).glob("*/accel_wrist.*")):
            calibration = Calibration(None, shipped_recogniser("wrist"))
            result = measure(open_recording(path).blocks(), calibration, None)
            unworn = [s for s in result.segments if s.activity == activities.NOT_WORN]
            starts_s = np.array([result.start_s(segment) for segment in unworn])
            ends_s = starts_s + [segment.duration_ms / 1000 for segment in unworn]
            for row in read_table(path.with_name("labels.csv"), ("start_s", "end_s")).rows:
                span = row.number("start_s"), row.number("end_s")
                found_s += (ends_s.clip(*span) - starts_s.clip(*span)).sum()
                labelled_s += span[1] - span[0]
        figures[f"{name}_called_not_worn"] = _rounded(100 * found_s, labelled_s)
    return figures
