"""A whole fit: the terms, the search, the intervals, the left-out error and the parameter set."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from paee.core.errors import InputError
from paee.core.progress import ProgressCallback
from paee.fitting import searches
from paee.fitting.design import MALE_A4, Design, build_design
from paee.fitting.documents import completed, fitted_document
from paee.fitting.prediction import predict_entries
from paee.fitting.problem import Bounds, Problem, moments_of, weighted_rows
from paee.fitting.scores import Scores, main_activities, r_squared, score
from paee.fitting.terms import (
    PEOPLE_PER_TERM,
    MaleSlope,
    Request,
    Terms,
    choose_terms,
    effort_group,
    fewest_of_a_sex,
    with_known_weight,
)
from paee.fitting.uncertainty import MIN_RESAMPLES, RESAMPLES, Certainty, assess
from paee.fitting.validation import left_out
from paee.parameters.compiling import compile_document
from paee.parameters.document import Document
from paee.parameters.reading import parse_document
from paee.parameters.writing import document_text
from paee.study.model import Study

K_RANGE = (0.0, 50.0)

_CLEARLY_BETTER = 0.9  # of the squared error. Energy scales with mass, so per kg wins a near tie
_PERIODS_PER_UNKNOWN = 2
_MAX_SURPLUS = 0.03
_MAX_SEX_RATIO = 3.0  # a4 that differ by more are a fault in the data, and not physiology
_MAX_LINEARISATIONS = 20


@dataclass(frozen=True)
class Search:
    method: str = "exact"
    k_range: tuple[float, float] = K_RANGE
    k_ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)  # by activity
    k_step: float | None = None
    threshold: float = searches.THRESHOLD
    resamples: int = RESAMPLES
    seed: int = 0

    def bounds(self, design: Design) -> Bounds:
        ranges = [(1, 1), *(self.k_ranges.get(name, self.k_range) for name in design.slopes[1:])]
        return Bounds(*np.array(ranges, dtype=float).T)


@dataclass(frozen=True)
class Validated:
    """One model's predictions for people that it was not fitted on."""

    predicted_kcal: np.ndarray
    scores: Scores


@dataclass(frozen=True)
class Fit:
    study: Study
    terms: Terms
    search: Search
    document: Document
    k: dict[str, float]
    certainty: Certainty
    fitted_kcal: np.ndarray
    groups: list[str]  # the activity under which each period is counted
    scaled: Validated
    single_slope: Validated
    warnings: list[str]
    notes: list[str]

    @property
    def r2(self) -> float:
        return r_squared(self.study.paee_kcal, self.fitted_kcal)

    @property
    def transferred(self) -> list[str]:
        rows = self.document.activities
        return [name for name in rows if name not in self.k and rows[name].counts_energy]


def fit_study(
    study: Study,
    base: Document,
    request: Request | None = None,
    search: Search | None = None,
    report: ProgressCallback = lambda share: None,
) -> Fit:
    """Fit a study. `base` gives the activities that the study lacks."""
    request, search = request or Request(), search or Search()
    study = with_known_weight(study) if request.per_kg is None else study
    design, notes = choose_design(study, base, request, search)
    bounds = search.bounds(design)
    rows = weighted_rows(study, design, bounds)
    problem = Problem(moments_of(rows), bounds)
    slopes, warnings = _search(problem, search)
    k = problem.k_of(slopes)
    if k is None:
        raise InputError(
            f"{study.name}: the measured energy does not rise with AC, so there is no k to find. "
            "Check that paee_kcal and ac_gs belong to the same rows, and that intensity varies."
        )
    coefficients = problem.coefficients(k * slopes[0])
    certainty = assess(study, design, rows, problem, k, search.resamples, search.seed)
    document = _document(study, design, coefficients, base, certainty)
    report(0.2)

    entry_kcal = _as_applied(study, document)
    groups = main_activities(study, entry_kcal)
    validated = []
    for model in (design, build_design(study, one_slope(design.terms))):
        predicted = left_out(study, model, search.bounds(model), base)
        validated.append(Validated(predicted, score(study, predicted, groups)))
        report(0.2 + 0.4 * len(validated))
    scaled, single_slope = validated

    warnings += [*certainty.warnings.values(), *study.warnings]
    if search.resamples < MIN_RESAMPLES:
        warnings.append(
            f"with `resamples={search.resamples}` the intervals of k are too narrow to trust. "
            f"Use {MIN_RESAMPLES} or more."
        )
    if len(k) > 1 and single_slope.scores.overall.rmse_met < scaled.scores.overall.rmse_met:
        warnings.append("on people left out, a single slope does better than this fit.")
    fitted_kcal = np.array([sum(entries) for entries in entry_kcal])
    surplus = fitted_kcal.sum() / (design.matrix @ coefficients).sum() - 1
    if surplus > _MAX_SURPLUS:
        warnings.append(
            f"the fit gives some quiet time negative energy, where a unit shows zero, so a unit "
            f"reads {surplus:.0%} high. Try `base_rates=True`, or no `body` terms."
        )
    named_k = dict(zip(design.slopes, k.tolist(), strict=True))
    return Fit(
        study, design.terms, search, document, named_k, certainty, fitted_kcal, groups,
        scaled, single_slope, warnings, [*study.notes, *notes],
    )  # fmt: skip


def one_slope(terms: Terms) -> Terms:
    """Return the single-slope model with the same terms for the wearer."""
    return replace(terms, one_slope=True, base_rates=False, hr_typical={})


def choose_design(
    study: Study, base: Document, request: Request, search: Search
) -> tuple[Design, list[str]]:
    terms, notes = choose_terms(study, request, round(base.rest_hr.value))
    if unknown := sorted(search.k_ranges.keys() - set(terms.activities[1:])):
        raise InputError(
            f"`k_range` names {', '.join(unknown)}, which has no k to fit. "
            f"Choose from {', '.join(terms.activities[1:])}."
        )
    design = build_design(study, terms)
    if len(study.periods) < _PERIODS_PER_UNKNOWN * len(design.keys):
        raise InputError(
            f"{study.name} has too few people and periods: {len(study.periods)} measurements for "
            f"{len(design.keys)} unknowns, and it takes {_PERIODS_PER_UNKNOWN} for each. "
            "Add subjects, or merge activities."
        )
    if terms.hr_typical:
        design = _drop_negative_hr_terms(study, design, search, notes)
    terms, design = design.terms, _with_male_slope(study, design, search)
    if terms.per_kg and request.per_kg is None:
        plain = _with_male_slope(study, build_design(study, replace(terms, per_kg=False)), search)
        if _squared_error(study, plain, search) < _CLEARLY_BETTER * _squared_error(
            study, design, search
        ):
            design = plain
            notes.append("the set is in plain kcal, which fits clearly better than per kg.")
    if terms.by_sex and not design.terms.male_slope:
        notes.append("the sexes share a4, as the study cannot give each its own.")
    return design, notes


def _with_male_slope(study: Study, shared: Design, search: Search) -> Design:
    """Fit a slope for each sex by Gauss-Newton, or return `shared` if that fails."""
    if not shared.terms.by_sex or fewest_of_a_sex(study) < 2 * PEOPLE_PER_TERM:
        return shared
    design, ratio = shared, 1.0
    for _ in range(_MAX_LINEARISATIONS):
        problem = _problem(study, design, search)
        slopes = problem.exact()
        if (k := problem.k_of(slopes)) is None:
            break
        if design.terms.male_slope:
            step = problem.coefficients(slopes)[design.keys.index(MALE_A4)] / slopes[0]
            if abs(step) < 1e-3:  # the step is still taken, and its square is nothing
                return design
            ratio *= 1 + step
        if not 1 / _MAX_SEX_RATIO < ratio < _MAX_SEX_RATIO:
            break
        design = build_design(study, replace(shared.terms, male_slope=MaleSlope(ratio, k.tolist())))
    return shared


def _problem(study: Study, design: Design, search: Search) -> Problem:
    bounds = search.bounds(design)
    return Problem(moments_of(weighted_rows(study, design, bounds)), bounds)


def _drop_negative_hr_terms(
    study: Study, design: Design, search: Search, notes: list[str]
) -> Design:
    """Drop a rate that is negative by chance, as a unit would show less for harder work."""
    problem = _problem(study, design, search)
    found = dict(zip(design.keys, problem.coefficients(problem.exact()), strict=True))
    typical = design.terms.hr_typical
    falling = [name for name in typical if found["hr", effort_group(name)] < 0]
    if falling:
        notes.append(
            f"heart rate has no term for {' and '.join(falling)}, as it adds nothing there."
        )
    kept = {name: rise for name, rise in typical.items() if name not in falling}
    return build_design(study, replace(design.terms, hr_typical=kept))


def _squared_error(study: Study, design: Design, search: Search) -> float:
    """Return the squared error in MET, which does not depend on the model's own weights."""
    rows = np.column_stack([design.matrix, study.paee_kcal]) / study.kcal_per_met[:, None]
    problem = Problem(moments_of(rows), search.bounds(design))
    return problem.error(problem.exact())


def _search(problem: Problem, search: Search) -> tuple[np.ndarray, list[str]]:
    if search.method == "grid":
        return searches.grid(problem, search.k_step), []
    if search.method == "exact":
        return problem.exact(), []
    slopes, settled = searches.iterative(problem, search.threshold)
    unsettled = (
        f"the search had not settled after {searches.MAX_ROUNDS:,} rounds. Use the exact one."
    )
    return slopes, [] if settled else [unsettled]


def _document(
    study: Study, design: Design, coefficients: np.ndarray, base: Document, certainty: Certainty
) -> Document:
    """Build the parameter set. A warning about a k is kept as a note beside it."""
    document = completed(fitted_document(design, coefficients, base), base, study)
    activities = dict(document.activities)
    for name in design.slopes[1:]:
        low, high = certainty.intervals[name]
        note = certainty.warnings.get(name, f"The 95% interval of k is {low:.2f} to {high:.2f}.")
        activities[name] = replace(activities[name], note=note)
    return replace(document, activities=activities, description="")


def _as_applied(study: Study, document: Document) -> list[list[float]]:
    """Predict each row as a unit would, with the rounding of the file and of its integers."""
    try:
        params = compile_document(parse_document(document_text(document)))
    except InputError as error:
        raise InputError(f"{study.name} gives a set that no unit can hold: {error}") from None
    return predict_entries(params, study.periods)
