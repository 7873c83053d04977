"""The weighted least-squares problem, and its exact solution.

A study enters only through its moments [X y]'[X y]. So leaving a person out is a subtraction,
and trying a set of k costs the same for ten periods as for ten thousand.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import nnls

from paee.fitting.design import Design
from paee.study.model import Study

# Of equally good solutions, take the one nearest a single slope. It outweighs a table's rounding.
_TIE_BREAK = 1e-7
_RIDGE = 1e-10  # keeps the regression solvable when a term has no data
_LEAST_SHARE = 0.25  # of the mean rate: a quiet period is not measured to a few per cent
_REWEIGHTINGS = 2


@dataclass(frozen=True)
class Bounds:
    """The range of each k. The first is always 1."""

    low: np.ndarray
    high: np.ndarray

    @cached_property
    def cone(self) -> np.ndarray:
        """`cone @ slopes >= 0` holds if a4 >= 0 and every k is within its range."""
        each = np.eye(len(self.low))
        above = each - np.outer(self.low, each[0])
        below = np.outer(self.high, each[0]) - each
        return np.vstack([each[:1], above[1:], below[1:]])


class Problem:
    """The squared error as a function of the slopes alone, the other terms being at their best.

    It is `total - 2 * cross @ slopes + slopes @ gram @ slopes`.
    """

    def __init__(self, moments: np.ndarray, bounds: Bounds) -> None:
        self.bounds = bounds
        count = len(bounds.low)
        free = slice(count, -1)
        kept = np.append(np.arange(count), -1)
        sizes = np.diag(moments)
        sizes = np.where(sizes > 0, sizes, 1.0)
        others = moments[free, free] + np.diag(_RIDGE * sizes[free])
        self._regression = np.linalg.solve(others, moments[free, kept])
        reduced = moments[np.ix_(kept, kept)] - moments[kept, free] @ self._regression
        self.sizes = sizes[:count]  # of the slopes' columns, before the other terms took their part
        self.gram = reduced[:-1, :-1] + _pull_to_one_slope(np.diag(moments)[:count])
        self.cross = reduced[:-1, -1]
        self._negligible = 1e-9 * moments[-1, -1]
        self.total = float(reduced[-1, -1])

    def coefficients(self, slopes: np.ndarray) -> np.ndarray:
        """Return the slopes, followed by the best values of the other terms."""
        return np.append(slopes, self._regression @ np.append(-slopes, 1.0))

    def error(self, slopes: np.ndarray) -> float:
        return float(self.total - 2 * self.cross @ slopes + slopes @ self.gram @ slopes)

    def slopes_for(self, k: np.ndarray) -> np.ndarray:
        """Return the best slopes that have these ratios."""
        return k * max(0.0, self.cross @ k) / (k @ self.gram @ k)

    def exact(self) -> np.ndarray:
        """Find the best slopes within the bounds, by solving the dual of a projection on a cone."""
        unroot = np.linalg.inv(np.linalg.cholesky(self.gram)).T
        target, cone = unroot.T @ self.cross, self.bounds.cone @ unroot
        if (cone @ target < 0).any():
            cone /= np.linalg.norm(cone, axis=1, keepdims=True)
            target = target + cone.T @ nnls(cone.T, -target, maxiter=100 * len(cone))[0]
        return unroot @ target

    def k_of(self, slopes: np.ndarray) -> np.ndarray | None:
        """Return each k, or None if energy does not rise with AC."""
        if slopes[0] <= 0 or slopes @ self.gram @ slopes <= self._negligible:
            return None
        return np.clip(slopes / slopes[0], self.bounds.low, self.bounds.high)


def _pull_to_one_slope(sizes: np.ndarray) -> np.ndarray:
    each = np.eye(len(sizes))
    offsets = np.vstack([each[0], each[1:] - each[0]])
    pulls = _TIE_BREAK * np.maximum(sizes, 1e-4 * sizes.max() or 1.0)
    return offsets.T @ (pulls[:, None] * offsets)


def weighted_rows(
    study: Study, design: Design, bounds: Bounds, seen: np.ndarray | slice = slice(None)
) -> np.ndarray:
    """Return [X y], each row divided by its expected error, as the `seen` periods give it.

    Measurement error grows with the energy, so a slow walk must weigh as much as a run.
    """
    rows = np.column_stack([design.matrix, study.paee_kcal])
    if not design.terms.relative:
        return rows
    rows /= study.kcal_per_met[:, None]
    expected_met = np.ones(len(rows))
    for _ in range(_REWEIGHTINGS):
        problem = Problem(moments_of((rows / expected_met[:, None])[seen]), bounds)
        fitted_met = rows[:, :-1] @ problem.coefficients(problem.exact())
        expected_met = np.maximum(fitted_met, max(_LEAST_SHARE * fitted_met[seen].mean(), 0.01))
    return rows / expected_met[:, None]


def moments_of(rows: np.ndarray) -> np.ndarray:
    return rows.T @ rows
