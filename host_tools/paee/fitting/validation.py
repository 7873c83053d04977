"""Leave-one-subject-out predictions, by integer parameters as a unit would hold them."""

import numpy as np

from paee.core.errors import InputError
from paee.fitting.design import Design
from paee.fitting.documents import fitted_document
from paee.fitting.prediction import predict
from paee.fitting.problem import Bounds, Problem, moments_of, weighted_rows
from paee.parameters.compiling import compile_document
from paee.parameters.document import Document
from paee.study.model import Study

_WEIGHTINGS = 30  # at most; beyond that, several people share weights that none of them shaped


def left_out(study: Study, design: Design, bounds: Bounds, base: Document) -> np.ndarray:
    """Predict each person's periods, in kcal, from a fit to everyone else."""
    predicted = np.empty(len(study.periods))
    subjects = list(study.subjects.values())
    for first in range(min(len(subjects), _WEIGHTINGS)):
        group = subjects[first::_WEIGHTINGS]
        seen = np.ones(len(predicted), bool)
        seen[np.concatenate(group)] = False
        rows = weighted_rows(study, design, bounds, seen)
        moments = moments_of(rows)
        for indices in group:
            rest = moments - moments_of(rows[indices])
            alone = np.diag(rest) <= 1e-12 * np.diag(moments)  # what is left there is rounding
            rest[alone] = rest[:, alone] = 0
            problem = Problem(rest, bounds)
            coefficients = problem.coefficients(problem.exact())
            predicted[indices] = _predict(study, indices, design, coefficients, base)
    return predicted


def _predict(
    study: Study, indices: np.ndarray, design: Design, coefficients: np.ndarray, base: Document
) -> np.ndarray:
    try:
        params = compile_document(fitted_document(design, coefficients, base))
    except InputError:  # constants too wild for a unit still have to show in the error
        return np.maximum(0, design.matrix[indices] @ coefficients)
    return predict(params, [study.periods[index] for index in indices])
