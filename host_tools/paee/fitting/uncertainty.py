"""The confidence interval of each k, and warnings where a study cannot determine it."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, stdtrit

from paee.fitting.design import Design
from paee.fitting.problem import Problem
from paee.study.model import Study

RESAMPLES = 1000
MIN_RESAMPLES = 100  # fewer cannot show the outer 2.5% on each side

_MAX_RELATIVE_WIDTH = (
    0.25  # an interval that reaches further than this share of k either way says little
)
_MAX_VARIANCE_INFLATION = (
    1e4  # variance inflation: the other columns explain all but 1/10,000 of this one
)
_STRONG_CORRELATION = -0.8  # correlation between two estimates
_FEW_PEOPLE = 3


@dataclass(frozen=True)
class Certainty:
    intervals: dict[str, tuple[float, float]]  # 95%
    warnings: dict[str, str]  # a warning for each k that needs one


def assess(
    study: Study,
    design: Design,
    rows: np.ndarray,
    problem: Problem,
    k: np.ndarray,
    resamples: int = RESAMPLES,
    seed: int = 0,
) -> Certainty:
    names, bounds = design.slopes, problem.bounds
    low, high = _bootstrap(study, design, rows, problem, resamples, seed)
    covariance = np.linalg.inv(problem.gram)
    spreads = np.sqrt(np.diag(covariance))
    correlation = covariance / np.outer(spreads, spreads)
    # Resampling cannot show these: every resample breaks the tie in the same way.
    motionless = np.count_nonzero(rows[:, : len(names)], axis=0) == 0
    collinear = (spreads**2 * problem.sizes > _MAX_VARIANCE_INFLATION) | motionless
    free = collinear | collinear[0]
    low = np.where(free, bounds.low, np.minimum(low, k))
    high = np.where(free, bounds.high, np.maximum(high, k))

    people = _people_by_activity(study)
    warnings = {}
    for i, name in enumerate(names):
        if bounds.low[i] == bounds.high[i]:
            continue
        partners = " and ".join(np.array(names)[correlation[i] < _STRONG_CORRELATION])
        interval = f"its 95% interval is {low[i]:.2f} to {high[i]:.2f}"
        cause = None
        if motionless[i]:
            cause = "its AC is zero throughout. Check its rows."
        elif collinear[i]:
            cause = (
                f"it always comes in the same proportion with {partners or 'the other terms'}, "
                "so many values fit equally well. Add periods in which its share differs."
            )
        elif collinear[0]:
            cause = f"neither can the slope of {names[0]}, to which it is relative."
        elif people[name] < _FEW_PEOPLE:
            cause = f"only {people[name]} of the people did it. Add more."
        elif high[i] - low[i] > 2 * _MAX_RELATIVE_WIDTH * k[i]:
            rival = f", as it comes in nearly the same proportion with {partners}" * bool(partners)
            cause = f"{interval}{rival}. Add people, or periods with more of it."
        for side, bound in (("lower", bounds.low[i]), ("upper", bounds.high[i])):
            if abs(k[i] - bound) < 1e-4 and not free[i]:
                warnings[name] = (
                    f"k({name}) sits on its {side} bound of {bound:g}, so the bound set it and "
                    f"the data did not: {interval}. Check its rows, or change `k_range`."
                )
        if cause and name not in warnings:
            warnings[name] = f"k({name}) is not well determined: {cause}"
    return Certainty({name: (low[i], high[i]) for i, name in enumerate(names)}, warnings)


def _bootstrap(
    study: Study, design: Design, rows: np.ndarray, problem: Problem, resamples: int, seed: int
) -> tuple[np.ndarray, np.ndarray]:
    """People are drawn, not periods, as one person's periods err together."""
    people, bounds = len(study.subjects), problem.bounds
    owner = np.empty(len(rows), dtype=int)
    for number, indices in enumerate(study.subjects.values()):
        owner[indices] = number
    random = np.random.default_rng(seed)
    lows, highs = [], []
    for _ in range(resamples):
        counts = np.bincount(random.integers(people, size=people), minlength=people)
        drawn = Problem((rows.T * counts[owner]) @ rows, bounds)
        k = drawn.k_of(drawn.exact())
        lows.append(bounds.low if k is None else k)
        highs.append(bounds.high if k is None else k)
    tail = _tail(people, 1 + len(design.terms.users))
    return np.quantile(lows, tail, axis=0), np.quantile(highs, 1 - tail, axis=0)


def _tail(people: int, wearer_terms: int) -> float:
    """2.5%, made smaller by Student's t: plain percentiles are too narrow in a small study."""
    freedom = max(1, people - wearer_terms)
    return float(ndtr(np.sqrt(people / freedom) * stdtrit(freedom, 0.025)))


def _people_by_activity(study: Study) -> dict[str, int]:
    pairs = {(e.activity, p.person.subject) for p in study.periods for e in p.entries}
    return {name: sum(activity == name for activity, _ in pairs) for name in study.activities}
