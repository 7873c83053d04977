"""The AC of each activity in real recordings, by the unit's own meter."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from paee.estimation.metering import AuxiliaryInputs, Calibration, measure
from paee.readers import open_recording
from paee.readers.side import Label
from paee.readers.table import Row, read_table
from paee.study.model import StudyRow
from paee.study.movement import metered

SUMMARY = Path(__file__).with_name("survey.json")

# The torso of dsads stands in for the waist: no set has rowing or a known speed there.
_SITES: dict[str, dict[str, tuple[str, ...]]] = {
    "wrist": {"wrist": ("dsads", "hongn", "selfback", "wisdm")},
    "waist": {"waist": ("harth", "uschad"), "torso": ("dsads",)},
}
_BY_DETAIL = {"rowing": "rowing", "cross_trainer": "elliptical", "basketball": "ball_games"}
# From these sets, only the activities that the others lack are taken.
_FURTHER_SETS = {
    "wrist": ("activity/bangle", "daily/apple", "daily/smartfall", "daily/wearos"),
    "waist": ("daily/smartfall_hip",),
}
_FURTHER = {
    "sweeping_floor": "sweeping",
    "Cycling": "road_cycling",
    "drive": "vehicle",
    **dict.fromkeys(("typing", "writing", "work", "ComputerUse"), "desk"),
}
_AT_KNOWN_SPEED = {"treadmill_4kmh_flat": "walking_4_kmh", "treadmill_8kmh": "running_8_kmh"}
_LEAST_S = 20.0

Seen = dict[str, dict[str, float]]  # by activity: "typical_g", "upper_g" and "spread_g"


@dataclass(frozen=True)
class Bouts:
    """All that one person did of one kind."""

    placement: str
    data_set: str
    subject: str
    detail: str
    entry: StudyRow


def read_bouts(data: Path, people: int | None = None) -> list[Bouts]:
    """`people` is how many to take of each data set."""
    return [
        bouts
        for placement, sites in _SITES.items()
        for site, data_sets in sites.items()
        for data_set in data_sets
        for path in sorted((data / "activity" / data_set).glob(f"*/accel_{site}.csv.gz"))[:people]
        for bouts in _of_recording(path, placement)
    ]


def read_further_bouts(data: Path) -> list[Bouts]:
    return [
        bouts
        for placement, data_sets in _FURTHER_SETS.items()
        for data_set in data_sets
        for path in sorted((data / data_set).glob("*/accel_*.csv.gz"))
        for bouts in _of_recording(path, placement)
        if bouts.detail in _FURTHER
    ]


def treadmill_cadences(data: Path) -> Seen:
    """Return the median cadence at each known speed, counted on the torso."""
    found = defaultdict(list)
    for path in sorted((data / "activity" / "dsads").glob("*/accel_torso.csv.gz")):
        for row in label_rows(path):
            if name := _AT_KNOWN_SPEED.get(row.text("detail")):
                label = Label(row.number("start_s"), row.number("end_s"), row.activity())
                blocks = open_recording(path).blocks()
                segments = measure(
                    blocks, Calibration(None), None, AuxiliaryInputs([label])
                ).segments
                found[name].append(
                    60 * sum(s.steps for s in segments) / (label.end_s - label.start_s)
                )
    return {name: {"cadence_spm": round(np.median(own))} for name, own in sorted(found.items())}


def survey(data: Path, bouts: Sequence[Bouts]) -> dict[str, Seen]:
    """Return what survey.json holds. `bouts` are those of `read_bouts`."""
    cadences = treadmill_cadences(data)
    by_placement = summarise([*bouts, *read_further_bouts(data)])
    return {placement: seen | cadences for placement, seen in by_placement.items()}


def label_rows(path: Path) -> list[Row]:
    return read_table(path.with_name("labels.csv"), ("start_s", "end_s", "activity", "detail")).rows


def _of_recording(path: Path, placement: str) -> Iterator[Bouts]:
    rows = label_rows(path)
    spans = [(row.number("start_s"), row.number("end_s")) for row in rows]
    movement = metered(open_recording(path), Calibration(None), AuxiliaryInputs(), np.ravel(spans))
    sums: dict[tuple[str, str], np.ndarray] = defaultdict(lambda: np.zeros(2))
    for row, span in zip(rows, spans, strict=True):
        activity = _BY_DETAIL.get(row.text("detail"), row.activity())
        for entry in movement.entries(*span, activity):
            sums[activity, row.text("detail")] += (entry.duration_s, entry.ac_gs or 0.0)
    for (activity, detail), (duration_s, ac_gs) in sums.items():
        if activity != "other":
            entry = StudyRow(activity, duration_s, ac_gs)
            yield Bouts(placement, path.parents[1].name, path.parent.name, detail, entry)


def summarise(bouts: Sequence[Bouts]) -> dict[str, Seen]:
    """By placement. Each data set weighs the same, however many people it has."""
    found: dict[tuple[str, str], dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for each in bouts:
        if each.entry.duration_s >= _LEAST_S:
            activity = _FURTHER.get(each.detail, each.entry.activity)
            found[each.placement, activity][each.data_set].append(each.entry.ac_g)
    seen: dict[str, Seen] = defaultdict(dict)
    for (placement, activity), by_set in sorted(found.items()):
        ac_g = np.concatenate(list(by_set.values()))
        weights = np.concatenate([np.full(len(own), 1 / len(own)) for own in by_set.values()])
        low, typical, upper = np.quantile(
            ac_g, (0.25, 0.5, 0.75), weights=weights, method="inverted_cdf"
        )
        # The deviation of a normal curve with these quartiles: one flailing arm must not decide it.
        figures = {"typical_g": typical, "upper_g": upper, "spread_g": (upper - low) / 1.349}
        seen[placement][activity] = {name: round(float(g), 3) for name, g in figures.items()}
    return seen
