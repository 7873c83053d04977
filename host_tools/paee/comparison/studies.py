"""Each method's error on a study table, for people that it was not fitted on."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from paee.comparison import multiple_models
from paee.core.errors import InputError
from paee.core.progress import ProgressCallback
from paee.fitting.design import build_design
from paee.fitting.fit import Search, choose_design, one_slope
from paee.fitting.prediction import predict
from paee.fitting.scores import Scores, main_activities, score
from paee.fitting.terms import Request, check_size, with_known_weight
from paee.fitting.validation import left_out
from paee.methods import METHODS, OURS, equations
from paee.parameters import shipped_document
from paee.study.model import NOT_WORN, Study, StudyRow
from paee_device.records.params import ParameterSet

BASE_RATES = f"{OURS}+base"
HEART_RATE = f"{OURS}+base+hr"
AS_IT_STANDS = "parameter-set"

# AC over each equation's own measure: medians of walking in SelfBACK, WISDM, HARTH and USC-HAD,
# and then of running. They vary by a fifth between people, which counts against the equations.
_AC_PER_HIGH_PASSED = 1.45
_AC_PER_ENMO = {"wrist": (2.3, 3.1), "waist": (3.6, 2.9)}


class _UnsuitedError(Exception):
    """The study lacks what a method needs."""


@dataclass
class StudyComparison:
    study: Study
    scores: dict[str, Scores] = field(default_factory=dict)
    skipped: dict[str, str] = field(default_factory=dict)  # with the reason
    notes: list[str] = field(default_factory=list)

    def ranked(self) -> list[str]:
        return sorted(self.scores, key=self.error)

    def error(self, name: str) -> float:
        overall = self.scores[name].overall
        return overall.rmse_met if overall.mape_percent is None else overall.mape_percent

    def best_of_ours(self) -> str | None:
        return next((name for name in self.ranked() if name.startswith(OURS)), None)

    def better_than_ours(self) -> list[str]:
        ours = self.best_of_ours()
        ahead = self.ranked()[: self.ranked().index(ours)] if ours else []
        return [name for name in ahead if name != AS_IT_STANDS]


def compare_study(
    study: Study,
    placement: str | None,
    params: ParameterSet | None,
    inputs: Sequence[str] = (),
    report: ProgressCallback = lambda share: None,
) -> StudyComparison:
    """Score every method. `params` is applied unchanged; `inputs` names further columns."""
    check_size(study)
    study = with_known_weight(study)
    result = StudyComparison(study, notes=[*study.notes, *study.warnings])
    methods: dict[str, Callable[[], np.ndarray]] = {
        OURS: lambda: _fitted(study, Request()),
        BASE_RATES: lambda: _fitted(study, Request(base_rates=True)),
        HEART_RATE: lambda: _fitted(study, Request(base_rates=True, heart_rate=True)),
        "single-slope": lambda: _fitted(study, Request(), single_slope=True),
        "activity-alone": lambda: _by_activity_alone(study),
        "cvetkovic": lambda: _multiple_models(study, inputs, result.notes),
        AS_IT_STANDS: lambda: _as_it_stands(study, params, result.notes),
    }
    for name in _EQUATIONS:
        methods[name] = partial(_by_equation, study, name, placement)
    sizes = [[entry.ac_gs or entry.duration_s * 1e-6 for entry in p.entries] for p in study.periods]
    groups = main_activities(study, sizes)
    for done, (name, method) in enumerate(methods.items(), 1):
        try:
            result.scores[name] = score(study, method(), groups)
        except (_UnsuitedError, InputError) as reason:
            result.skipped[name] = str(reason).split(". ")[0].removeprefix(f"{study.name}, ")
        report(done / len(methods))
    return result


def _fitted(study: Study, request: Request, single_slope: bool = False) -> np.ndarray:
    _need_ac(study)
    base, search = shipped_document("waist"), Search()  # only its resting heart rate is used
    design, _ = choose_design(study, base, request, search)
    if single_slope:
        design = build_design(study, one_slope(design.terms))
    return left_out(study, design, search.bounds(design), base)


def _by_activity_alone(study: Study) -> np.ndarray:
    """One rate for each activity, as from a table of METs. It shows what the sensor adds."""
    column_of = {name: column for column, name in enumerate(study.activities)}
    shares = np.zeros((len(study.periods), len(column_of)))
    for row, period in enumerate(study.periods):
        for entry in period.entries:
            if entry.activity != NOT_WORN:
                shares[row, column_of[entry.activity]] += entry.duration_s / period.duration_s
    met = study.paee_kcal / study.kcal_per_met
    gram, cross, predicted = shares.T @ shares, shares.T @ met, np.empty(len(met))
    for own in study.subjects.values():
        others = gram - shares[own].T @ shares[own], cross - shares[own].T @ met[own]
        predicted[own] = shares[own] @ np.linalg.lstsq(*others, rcond=1e-12)[0]
    return np.maximum(predicted, 0) * study.kcal_per_met


def _multiple_models(study: Study, inputs: Sequence[str], notes: list[str]) -> np.ndarray:
    if any(len(period.entries) > 1 for period in study.periods):
        raise _UnsuitedError("it needs a measurement for each activity, not totals of several")
    outcome = multiple_models.left_out(study, inputs)
    notes.append(f"cvetkovic's search chose: {', '.join(['activity', *outcome.inputs])}.")
    return outcome.predicted_kcal


def _as_it_stands(study: Study, params: ParameterSet | None, notes: list[str]) -> np.ndarray:
    if params is None:
        raise _UnsuitedError("it needs `placement` or `params`")
    _need_ac(study)
    if params.extras:
        raise _UnsuitedError(f"the set needs the wearer's {', '.join(params.extras)}")
    if lacking := sorted(name for name in study.activities if not params.find(name)):
        notes.append(f"{AS_IT_STANDS} has no {', '.join(lacking)}, and gives that no energy.")
    return predict(params, study.periods)


def _enmo_g(entry: StudyRow, placement: str) -> float:
    return entry.ac_g / _AC_PER_ENMO[placement][entry.activity == "running"]


def _pebble_met(entry: StudyRow, _placement: str) -> float:
    if entry.activity not in equations.GAIT:
        return 0.0
    if entry.speed_mps is None:
        raise _UnsuitedError(f"it needs the speed of {entry.activity}, as speed_mps")
    return equations.pebble_met(entry.speed_mps)


_EQUATIONS: dict[str, Callable[[StudyRow, str], float]] = {
    "hildebrand": lambda e, place: float(equations.hildebrand_met(_enmo_g(e, place), place)),
    "white": lambda e, place: float(equations.white_met(_enmo_g(e, place))),
    "ohkawara": lambda e, _: equations.ohkawara_met(e.ac_g / _AC_PER_HIGH_PASSED, e.activity),
    "brandes": lambda e, _: equations.brandes_met(e.ac_g / _AC_PER_HIGH_PASSED, e.activity),
    "pebble": _pebble_met,
}


def _by_equation(study: Study, name: str, placement: str | None) -> np.ndarray:
    if placement is None or placement not in METHODS[name].placements:
        raise _UnsuitedError(f"it needs `placement` {' or '.join(METHODS[name].placements)}")
    if name != "pebble":
        _need_ac(study)
    met_s = [
        sum(
            _EQUATIONS[name](e, placement) * e.duration_s
            for e in p.entries
            if e.activity != NOT_WORN
        )
        for p in study.periods
    ]
    return np.array(met_s) / [period.duration_s for period in study.periods] * study.kcal_per_met


def _need_ac(study: Study) -> None:
    if any(entry.ac_gs is None for entry in study.entries):
        raise _UnsuitedError("it needs ac_gs on every row")
