"""From gas exchange and from daily totals to energy above rest."""

from dataclasses import dataclass

import numpy as np

from paee.study.model import Person

SETTLE_S = 120.0  # oxygen uptake takes about this long to follow a change of work
FOOD_SHARE = 0.1  # of a day's energy goes on digestion
# A quiet posture's energy over that of lying, which is the zero of PAEE. Sitting is from Brandes et
# al. 2012. Standing is the mean of theirs, Esliger's 2011 and Hildebrand's 2014.
POSTURE_FACTORS = {"lying": 1.0, "sitting": 1.15, "still": 1.15, "standing": 1.25}

_ASSUMED_RER = 0.8  # where there is no VCO2: 4.826 kcal a litre of oxygen
_LEAST_STEADY_S = 60.0
_LATER_S = 30.0
_LEAST_COVER = 0.6  # of the stretch must have readings
_MAX_DRIFT = 0.1  # between the halves of a steady stretch
_DRIFT_FLOOR_KCAL_MIN = 0.25  # at rest, a deep breath is more than a tenth


def weir_kcal_min(vo2_ml_min: np.ndarray, vco2_ml_min: np.ndarray | None) -> np.ndarray:
    """Weir's equation of 1949, without protein. NaN where there is no reading."""
    vo2 = np.where(vo2_ml_min > 0, vo2_ml_min, np.nan)
    vco2 = _ASSUMED_RER * vo2
    if vco2_ml_min is not None:
        vco2 = np.where(vco2_ml_min > 0, vco2_ml_min, vco2)
    return (3.941 * vo2 + 1.106 * vco2) / 1000


def predicted_rest_kcal_day(person: Person) -> float | None:
    """Mifflin and St Jeor's equation of 1990, if all that it needs is known."""
    values = person.values
    if person.sex is None or not values.keys() >= {"weight_kg", "height_cm", "age"}:
        return None
    by_body = 10 * values["weight_kg"] + 6.25 * values["height_cm"] - 5 * values["age"]
    return by_body + (5 if person.sex == "male" else -161)


class NotSteadyError(Exception):
    """A bout has no steady state. The message says why."""


@dataclass(frozen=True)
class Steady:
    start_s: float
    end_s: float
    kcal_min: float
    hr_bpm: float | None


class GasSeries:
    """Energy over time. A reading stands for the time since the one before, as a breath does."""

    def __init__(self, t_s: np.ndarray, kcal_min: np.ndarray, hr_bpm: np.ndarray | None) -> None:
        self.t_s = t_s
        self._kcal_min = kcal_min
        self._hr_bpm = hr_bpm
        steps_s = np.diff(t_s)
        usual_s = float(np.median(steps_s[steps_s > 0])) if (steps_s > 0).any() else 0.0
        self._from_s = t_s - np.clip(np.append(usual_s, steps_s), 0, 4 * usual_s)

    def steady(self, start_s: float, end_s: float, settle_s: float = SETTLE_S) -> Steady:
        """Find the longest end of a bout, after `settle_s`, in which energy does not drift."""
        end_s = min(end_s, self.t_s[-1])
        first_s = max(start_s + settle_s, self._from_s[0])
        reason = f"the calorimeter has under {_LEAST_STEADY_S:.0f} s after the first {settle_s:.0f}"
        for from_s in np.arange(first_s, end_s - _LEAST_STEADY_S + 1, _LATER_S).tolist():
            middle_s = (from_s + end_s) / 2
            spans = ((from_s, end_s), (from_s, middle_s), (middle_s, end_s))
            whole, early, late = (self._mean(self._kcal_min, *span) for span in spans)
            if whole is None or early is None or late is None:
                reason = "the calorimeter has too few readings"
            elif abs(late - early) > max(_MAX_DRIFT * whole, _DRIFT_FLOOR_KCAL_MIN):
                reason = f"the energy was still moving by {abs(late - early) / whole:.0%}"
            else:
                return Steady(from_s, end_s, whole, self._mean(self._hr_bpm, from_s, end_s))
        raise NotSteadyError(reason)

    def _mean(self, values: np.ndarray | None, start_s: float, end_s: float) -> float | None:
        if values is None:
            return None
        inside_s = np.clip(self.t_s, start_s, end_s) - np.clip(self._from_s, start_s, end_s)
        read = values > 0
        if inside_s[read].sum() < _LEAST_COVER * (end_s - start_s):
            return None
        return float(np.average(values[read], weights=inside_s[read]))
