"""The patent's two searches for k. Each returns slopes, as `Problem.exact` does."""

import math
from collections.abc import Sequence

import numpy as np

from paee.core.errors import InputError
from paee.fitting.problem import Problem

THRESHOLD = 1e-12
MAX_ROUNDS = 20_000
MAX_GRID_POINTS = 200_000_000  # some seconds' work
STEP = 0.01  # of the grid, unless one is given

_PASS_POINTS = 2_000_000  # of each grid, where the steps are left to us
_MAX_PASSES = 400
_BLOCK_POINTS = 200_000


def iterative(problem: Problem, threshold: float = THRESHOLD) -> tuple[np.ndarray, bool]:
    """Regress the a_i, adjust each k, and repeat. Also says whether that settled.

    It has settled when a round takes less than the share `threshold` off the squared error.
    """
    low, high = problem.bounds.low, problem.bounds.high
    k = np.clip(np.ones(len(low)), low, high)
    error = math.inf
    for _ in range(MAX_ROUNDS):
        for index in range(1, len(k)):
            k[index] = _adjusted(problem, k, index)
        k = _rescaled(problem, k)
        previous, error = error, problem.error(problem.slopes_for(k))
        if previous - error <= threshold * max(error, 1e-6 * problem.total):
            return problem.slopes_for(k), True
    return problem.slopes_for(k), False


def _adjusted(problem: Problem, k: np.ndarray, index: int) -> float:
    """Return the best value for one k, with the a_i regressed anew for each."""
    direction = np.eye(len(k))[index]
    start = k - direction * k[index]
    limits = problem.bounds.low[index], problem.bounds.high[index]
    return _best_on_line(problem, start, direction, k[index], limits)


def _rescaled(problem: Problem, k: np.ndarray) -> np.ndarray:
    """Move all k together, which stands for adjusting the first, since that one is held at 1."""
    moving = np.append(False, (k > problem.bounds.low)[1:] & (k < problem.bounds.high)[1:])
    if not moving.any():
        return k
    least = (problem.bounds.low[moving] / k[moving]).max()
    most = (problem.bounds.high[moving] / k[moving]).min()
    start, direction = k * ~moving, k * moving
    return start + direction * _best_on_line(problem, start, direction, 1.0, (least, most))


def _best_on_line(
    problem: Problem,
    start: np.ndarray,
    direction: np.ndarray,
    now: float,
    limits: tuple[float, float],
) -> float:
    """R^2 along a line has one turning point, so the best is there or at an end."""
    pair = np.array([start, direction])
    (p, q), ((a, b), (_, c)) = pair @ problem.cross, pair @ problem.gram @ pair.T
    candidates = [now, *limits]
    if p * c != q * b:
        candidates.append(min(max((q * a - p * b) / (p * c - q * b), limits[0]), limits[1]))
    return max(candidates, key=lambda t: (p + q * t) / math.sqrt(a + 2 * b * t + c * t * t))


def grid(problem: Problem, step: float | None = None) -> np.ndarray:
    """Find the best R^2 over preset ranges of k.

    With a `step`, every point of the whole grid is tried. Without, the first grid is as fine as a
    moment allows. Finer grids around the best point follow, down to a quarter of the step: the k
    trade against each other, so the best point of one grid can lie two steps from the optimum.
    """
    low, high = problem.bounds.low[1:], problem.bounds.high[1:]
    reach = min(max(1, int((_PASS_POINTS ** (1 / max(1, len(low))) - 1) / 2)), 500)
    if step is None:
        _check_size([2 * reach + 1] * len(low), "Use the exact method for so many activities.", 40)
        widest = max([*(high - low), STEP])
        first_step = STEP * 2 ** max(0, math.ceil(math.log2(widest / reach / STEP)))
        return _narrowed(problem, np.append(1.0, low), reach, first_step, STEP / 4)
    counts = [int(span / step + 1e-9) + 1 for span in high - low]
    _check_size(counts, "Use a larger `k_step`, a narrower `k_range`, or the exact method.")
    axes = [first + step * np.arange(count) for first, count in zip(low, counts, strict=True)]
    return _narrowed(problem, best_point(problem, axes), reach, step / 2, step / 4)


def _narrowed(
    problem: Problem, best: np.ndarray, reach: int, step: float, last: float
) -> np.ndarray:
    """Search `reach` steps around the best point, and halve the step when it stays the best."""
    ranges = list(zip(problem.bounds.low, problem.bounds.high, strict=True))
    for _ in range(_MAX_PASSES):
        around = best[:, None] + step * np.arange(-reach, reach + 1)
        axes = [np.unique(np.clip(k, *ends)) for k, ends in zip(around, ranges, strict=True)]
        found = best_point(problem, axes[1:])
        if problem.error(problem.slopes_for(found)) < problem.error(problem.slopes_for(best)):
            best = found
        elif step > last:
            step /= 2
        else:
            break
    return problem.slopes_for(best)


def _check_size(counts: Sequence[int], advice: str, passes: int = 1) -> None:
    points = math.prod(counts) * passes
    if points > MAX_GRID_POINTS:
        raise InputError(
            f"the grid over {len(counts)} values of k has {points:,} points, which is too large: "
            f"the limit is {MAX_GRID_POINTS:,}. {advice}"
        )


def best_point(problem: Problem, axes: Sequence[np.ndarray]) -> np.ndarray:
    """Tries every point. The grid is split in two, so that a block is one matrix product."""
    axes = [np.ones(1), *axes]
    sizes = np.cumprod([len(axis) for axis in axes], dtype=float)
    split = max(1, int(np.searchsorted(sizes, math.sqrt(sizes[-1]), side="right")))
    heads, tails = _points(axes[:split]), _points(axes[split:])
    gram, cross = problem.gram, problem.cross
    head_squares = np.einsum("ij,jk,ik->i", heads, gram[:split, :split], heads)
    tail_squares = np.einsum("ij,jk,ik->i", tails, gram[split:, split:], tails)
    mixed, tail_cross = 2 * gram[:split, split:] @ tails.T, tails @ cross[split:]

    best, best_score = np.empty(0), -math.inf
    rows = max(1, _BLOCK_POINTS // len(tails))
    for first in range(0, len(heads), rows):
        block = heads[first : first + rows]
        squares = block @ mixed + head_squares[first : first + rows, None] + tail_squares
        scores = ((block @ cross[:split])[:, None] + tail_cross) / np.sqrt(squares)
        row, column = np.unravel_index(scores.argmax(), scores.shape)
        if scores[row, column] > best_score:
            best, best_score = np.append(block[row], tails[column]), scores[row, column]
    return best


def _points(axes: Sequence[np.ndarray]) -> np.ndarray:
    if not axes:
        return np.empty((1, 0))
    return np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, len(axes))
