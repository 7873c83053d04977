"""Errors of predicted against measured energy."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from paee.study.model import QUIET, Study


@dataclass(frozen=True)
class Score:
    periods: int
    mape_percent: float | None  # on PAEE; rest is left out, as a share of nothing has no meaning
    total_mape_percent: float | None  # on total energy, with the measured rest added to both
    mae_kcal: float
    rmse_met: float
    bias_met: float


@dataclass(frozen=True)
class Scores:
    overall: Score
    by_activity: dict[str, Score]

    def as_json(self) -> dict[str, Any]:
        by_activity = {name: _rounded(score) for name, score in self.by_activity.items()}
        return _rounded(self.overall) | {"by_activity": by_activity}


def score(study: Study, predicted_kcal: np.ndarray, groups: Sequence[str]) -> Scores:
    """Score a prediction. `groups` names the activity under which each period is counted."""
    error_kcal = predicted_kcal - study.paee_kcal
    error_met = error_kcal / study.kcal_per_met
    active = np.array([any(e.activity not in QUIET for e in p.entries) for p in study.periods])
    paee_kcal = np.where(active & (study.paee_kcal > 0), study.paee_kcal, np.nan)
    total_kcal = np.array([period.total_kcal or np.nan for period in study.periods])

    def of(chosen: np.ndarray) -> Score:
        return Score(
            int(chosen.sum()),
            _mean_percent((error_kcal / paee_kcal)[chosen]),
            _mean_percent((error_kcal / total_kcal)[chosen]),
            float(np.abs(error_kcal[chosen]).mean()),
            float(np.sqrt(np.mean(error_met[chosen] ** 2))),
            float(error_met[chosen].mean()),
        )

    named = np.array(groups)
    present = [name for name in dict.fromkeys([*study.activities, *groups]) if name in named]
    return Scores(of(np.ones(len(named), bool)), {name: of(named == name) for name in present})


def main_activities(study: Study, entry_kcal: Sequence[Sequence[float]]) -> list[str]:
    """Only a period's total is measured, so it counts under the activity with the most energy."""
    return [
        period.entries[int(np.argmax(kcal))].activity
        for period, kcal in zip(study.periods, entry_kcal, strict=True)
    ]


def r_squared(measured: np.ndarray, predicted: np.ndarray) -> float:
    """Return the coefficient of determination."""
    spread = float(np.sum((measured - measured.mean()) ** 2))
    return 1 - float(np.sum((measured - predicted) ** 2)) / spread if spread else 0.0


def _mean_percent(shares: np.ndarray) -> float | None:
    known = shares[~np.isnan(shares)]
    return float(100 * np.abs(known).mean()) if len(known) else None


def _rounded(score: Score) -> dict[str, Any]:
    return {key: value and round(value, 3) for key, value in asdict(score).items()}
