"""Cvetkovic, Milic and Lustrek: a support-vector regression for each group of activities.

As in the paper, heart rate serves moderate and vigorous activities only, and inputs are added
one at a time for as long as they help. A study table has means of bouts, where the paper had
some thirty features of each ten seconds.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from sklearn.svm import SVR

from paee.fitting.terms import effort_group
from paee.study.model import Study

_PULSE_INPUTS = ("hr_bpm", "hr_rise_bpm")
_SEARCHES = 5  # groups of people, each with inputs that were chosen without it
_INNER_FOLDS = 3
_MAX_FOLDS = 100  # with more people than this, several are left out at once
_MAX_BOUTS = 600  # of one model: its cost grows with their square
_LEAST_GAIN = 0.01  # of the error, for an input to stay


@dataclass(frozen=True)
class Outcome:
    predicted_kcal: np.ndarray
    inputs: list[str]  # those that most of the searches chose


def left_out(study: Study, inputs: Sequence[str] = ()) -> Outcome:
    """Every period must be one bout. `inputs` names each entry's further columns."""
    models = _Models(study, inputs)
    predicted_met, votes = np.empty(len(study.periods)), Counter[str]()
    searches = min(_SEARCHES, len(study.subjects))
    for search in range(searches):
        own = models.person % searches == search
        chosen = models.search(~own)
        votes.update(chosen)
        for fold in np.unique(models.person[own] % _MAX_FOLDS):
            tested = models.person % _MAX_FOLDS == fold
            predicted_met[tested] = models.predict(chosen, ~tested, tested)
    usual = [name for name, count in votes.most_common() if 2 * count > searches]
    return Outcome(np.maximum(predicted_met, 0) * study.kcal_per_met, usual)


class _Models:
    def __init__(self, study: Study, inputs: Sequence[str]) -> None:
        bouts = [period.entries[0] for period in study.periods]
        self.person = np.empty(len(bouts), dtype=int)
        for number, indices in enumerate(study.subjects.values()):
            self.person[indices] = number
        self._met = study.paee_kcal / study.kcal_per_met
        self._groups = np.array([effort_group(bout.activity) for bout in bouts])
        self._labels = np.array([[b.activity == name for name in study.activities] for b in bouts])

        def column(name: str) -> np.ndarray:
            return np.array([getattr(bout, name) for bout in bouts], dtype=float)

        further = np.array([bout.inputs for bout in bouts], dtype=float).T
        sexes = {"female": 0, "male": 1, None: np.nan}
        columns = {
            "ac": column("ac_gs") / column("duration_s"),
            "hr_bpm": column("hr_bpm"),
            "hr_rise_bpm": column("hr_bpm") - column("hr_rest_bpm"),
            "sex": np.array([sexes[period.person.sex] for period in study.periods], dtype=float),
            **{name: study.values(name) for name in ("age", "weight_kg", "height_cm")},
            **{
                name: values / column("duration_s") if name.endswith("_gs") else values
                for name, values in zip(inputs, further, strict=True)
            },
        }
        self._columns = {name: v for name, v in columns.items() if len(set(v[~np.isnan(v)])) > 1}

    def search(self, seen: np.ndarray) -> list[str]:
        """Choose inputs by forward selection, starting from the activity alone."""
        chosen: list[str] = []
        error = self._error(chosen, seen)
        while rest := [name for name in self._columns if name not in chosen]:
            best_error, best = min((self._error([*chosen, name], seen), name) for name in rest)
            if best_error > (1 - _LEAST_GAIN) * error:
                break
            chosen, error = [*chosen, best], best_error
        return chosen

    def _error(self, names: Sequence[str], seen: np.ndarray) -> float:
        folds = np.unique(self.person[seen]).searchsorted(self.person) % _INNER_FOLDS
        error = 0.0
        for fold in range(_INNER_FOLDS):
            tested = seen & (folds == fold)
            error += np.abs(self.predict(names, seen & ~tested, tested) - self._met[tested]).sum()
        return error

    def predict(self, names: Sequence[str], trained: np.ndarray, tested: np.ndarray) -> np.ndarray:
        met = np.empty(len(self._met))
        for group in np.unique(self._groups[tested]):
            own = self._groups == group
            rows = np.flatnonzero(trained & own if (trained & own).any() else trained)
            if len(rows) > _MAX_BOUTS:
                rows = np.random.default_rng(0).choice(rows, _MAX_BOUTS, replace=False)
            usable = [name for name in names if group != "light" or name not in _PULSE_INPUTS]
            features = np.column_stack([self._labels, *(self._scaled(n, rows) for n in usable)])
            model = SVR(C=10.0, epsilon=0.1, gamma=0.1).fit(features[rows], self._met[rows])
            met[tested & own] = model.predict(features[tested & own])
        return met[tested]

    def _scaled(self, name: str, rows: np.ndarray) -> np.ndarray:
        """Standardise a column on the training rows. A gap takes the mean of its activity."""
        values = self._columns[name]
        known = rows[~np.isnan(values[rows])]
        if not len(known):
            return np.zeros(len(values))
        scaled = (values - values[known].mean()) / (values[known].std() or 1.0)
        means = scaled[known] @ self._labels[known] / np.maximum(self._labels[known].sum(axis=0), 1)
        return np.where(np.isnan(scaled), self._labels @ means, scaled)
