"""Catches energy in kJ or MJ under a heading of kcal, by what the activities usually cost."""

import numpy as np

from paee.core.errors import InputError
from paee.study.model import NOT_WORN, Period, Study, StudyRow

# Round figures in MET above rest. They only need to tell kcal from a number 4.184 times as large.
_USUAL_MET = {
    NOT_WORN: 0.0,
    "still": 0.2,
    "lying": 0.1,
    "sitting": 0.2,
    "vehicle": 0.3,
    "standing": 0.5,
    "household": 1.6,
    "walking": 2.8,
    "stairs_up": 6.5,
    "stairs_down": 2.8,
    "running": 8.0,
    "cycling": 5.0,
}
_OTHER_MET = 4.0
_OTHER_MET_G = 25.0  # an activity that we do not know costs less, if it has hardly any movement
_KJ_STUDY = 2.4  # times the usual cost, in the median period
_KJ_PERIOD = 3.2  # times both the usual cost and the median period's
_MJ = 0.02
_CAL = 200.0
_USUAL_RATIO = (0.3, 1.8)
_MAX_MET = 30.0  # beyond a sprinter
_MIN_MET = -1.5  # no resting rate is so high
_NOISE_KCAL = 15.0  # in a period that usually costs less, a ratio is mostly noise


def energy_doubt(study: Study) -> str | None:
    """Return a warning if the energy is unusual, though not enough to be refused."""
    median = _compare_with_usual(study)[-1]
    if _USUAL_RATIO[0] <= median <= _USUAL_RATIO[1]:
        return None
    return (
        f"the energy is {median:.2g} times what these activities usually cost. Check that it is in "
        "kcal, above rest, and for the whole period."
    )


def check_energy(study: Study) -> None:
    measured_met = study.paee_kcal / study.kcal_per_met
    usual_kcal, ratio, informative, median = _compare_with_usual(study)
    known = np.array([all(e.activity in _USUAL_MET for e in p.entries) for p in study.periods])

    kilojoules = "looks like kJ. Divide by 4.184"
    megajoules = "looks like MJ. Multiply by 239"
    alone = informative & known & (usual_kcal > _NOISE_KCAL)
    for suspects, advice in (
        (informative & (ratio > _CAL), "it looks like small calories. Divide by 1,000"),
        (informative & (ratio >= median) & (median > _KJ_STUDY), f"the column {kilojoules}"),
        (informative & (ratio <= median) & (0 < median < _MJ), f"the column {megajoules}"),
        (measured_met > _MAX_MET, f"it {kilojoules}"),
        (alone & (ratio > _KJ_PERIOD * max(median, 1)), f"it {kilojoules}"),
        (alone & (ratio > 0) & (ratio < _MJ / 2), f"it {megajoules}"),
        (measured_met < _MIN_MET, "it is too far below rest. Correct its sign"),
    ):
        if suspects.any():
            index = int(suspects.argmax())
            period = study.periods[index]
            raise InputError(
                f"{study.name}, line {period.entries[0].line}: paee_kcal is {period.paee_kcal:g} "
                f"for {period}, whose activities usually cost about {usual_kcal[index]:.0f} kcal, "
                f"so {advice}, or add `trust_energy=True` if it is right."
            )


def _compare_with_usual(study: Study) -> tuple[np.ndarray, np.ndarray, np.ndarray, float]:
    """Return each period's usual kcal, its ratio to that, which ratios count, and their median."""
    usual_met = np.array([_usual_met(period) for period in study.periods])
    usual_kcal = usual_met * study.kcal_per_met
    ratio = study.paee_kcal / study.kcal_per_met / np.maximum(usual_met, 0.05)
    informative = (usual_met > 1) | (usual_kcal > 10 * _NOISE_KCAL)
    return (
        usual_kcal,
        ratio,
        informative,
        float(np.median(ratio[informative])) if informative.any() else 1.0,
    )


def _usual_met(period: Period) -> float:
    met_s = sum(_entry_met(entry) * entry.duration_s for entry in period.entries)
    return met_s / period.duration_s


def _entry_met(entry: StudyRow) -> float:
    if entry.activity in _USUAL_MET:
        return _USUAL_MET[entry.activity]
    ac_g = np.inf if entry.ac_gs is None else entry.ac_g
    return min(_OTHER_MET, _USUAL_MET["still"] + _OTHER_MET_G * ac_g)
