"""The shipped sets against calorimetry, and what they make of real recordings."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from calibration.energy import recipe
from calibration.energy.published import SITTING_MET
from calibration.energy.survey import Bouts, Seen
from paee.cli.terminal import print_table
from paee.fitting.prediction import predict
from paee.fitting.scores import Scores, score
from paee.fitting.summary import percent
from paee.parameters import shipped_parameters
from paee.parameters.compiling import compile_document
from paee.study.model import ASSUMED_WEIGHT_KG, Period, Person
from paee_device.records.params import PLACEMENTS

_AT_SPEED = {"treadmill_4kmh_flat": "walking, 4 km/h", "treadmill_8kmh": "running, 8 km/h"}
_LEAST_S = 20.0


def left_out(placement: str, studies: recipe.Studies, seen: Seen) -> Scores:
    """The whole recipe is run again without each person, and then predicts their gait."""
    source = recipe.MEASURED_AT[placement]
    study = studies[source]
    predicted = np.empty(len(study.periods))
    for indices in study.subjects.values():
        others = study.subset(np.setdiff1d(np.arange(len(predicted)), indices))
        document = recipe.parameters(placement, {**studies, source: others}, seen)
        predicted[indices] = predict(compile_document(document), study.subset(indices).periods)
    names = np.array([period.entries[0].activity for period in study.periods])
    gait = np.flatnonzero(np.isin(names, ("walking", "running")))
    # The study measured energy above sitting, and the set gives it above lying.
    predicted -= SITTING_MET * study.kcal_per_met
    return score(study.subset(gait), predicted[gait], names[gait].tolist())


def recorded_met(bouts: Sequence[Bouts], placement: str) -> dict[str, list[float]]:
    """MET above rest by activity: one figure for each person."""
    entries = defaultdict(list)
    for each in bouts:
        if each.placement == placement:
            for name in filter(None, (each.entry.activity, _AT_SPEED.get(each.detail))):
                entries[name, each.data_set, each.subject].append(each.entry)
    params, met = shipped_parameters(placement), defaultdict(list)
    for (name, _, subject), own in sorted(entries.items()):
        period = Period(Person(subject, values={"weight_kg": ASSUMED_WEIGHT_KG}), name, own, 0.0)
        if period.duration_s >= _LEAST_S:
            met[name].append(predict(params, [period])[0] / period.kcal_per_met)
    return met


def print_left_out(studies: recipe.Studies, seen: Mapping[str, Seen]) -> None:
    rows = []
    for placement in PLACEMENTS:
        scores = left_out(placement, studies, seen[placement])
        for name, each in (scores.by_activity | {"all": scores.overall}).items():
            errors = [percent(each.total_mape_percent), percent(each.mape_percent)]
            rows.append([placement, name, str(each.periods), *errors, f"{each.bias_met:+z.2f}"])
    print_table(["set", "left out", "bouts", "total", "PAEE", "bias (MET)"], rows, text_columns=2)


def print_recorded(bouts: Sequence[Bouts]) -> None:
    rows = [
        [
            placement,
            name,
            str(len(met)),
            *(f"{value:.2f}" for value in np.quantile(met, (0, 0.5, 1))),
        ]
        for placement in PLACEMENTS
        for name, met in recorded_met(bouts, placement).items()
    ]
    print_table(
        ["set", "MET above rest", "people", "least", "median", "most"], rows, text_columns=2
    )
