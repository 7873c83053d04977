"""Published equations, each as MET above rest. Where one gives a total, rest is 1 MET."""

import numpy as np

from paee_device.records.activities import NAMES, is_idle

_SEDENTARY = [name for number, name in enumerate(NAMES) if is_idle(number)]
GAIT = ("walking", "stairs_up", "stairs_down", "running")

# In ml/kg/min, and for each mg; then the sedentary cut-off in mg (Hildebrand et al. 2017).
_HILDEBRAND = {"waist": (6.67, 0.0554, 47.4), "wrist": (7.28, 0.0320, 44.8)}
_REST_ML_KG_MIN = 3.5
_OHKAWARA = {
    "sedentary": (0.8823, 0.0351),
    "household": (1.3435, 0.0196),
    "moving": (1.1128, 0.0086),
}
_BRANDES = {"walking": (-40.19, 816.11), "cycling": (29.83, 1895.23), "stairs": (256.17, 759.25)}
_J_KG_MIN_PER_MET = 4184 / 60
_WHITE_PEAK_MG = 985


def hildebrand_met(enmo_g: np.ndarray | float, placement: str) -> np.ndarray:
    """Hildebrand et al. 2014, for adults. ENMO is the magnitude's excess over 1 g.

    The line does not pass through rest, so up to the authors' sedentary cut-off it counts as rest.
    """
    intercept, slope, sedentary_mg = _HILDEBRAND[placement]
    enmo_mg = 1000 * np.asarray(enmo_g)
    return np.where(enmo_mg > sedentary_mg, (intercept + slope * enmo_mg) / _REST_ML_KG_MIN - 1, 0)


def white_met(enmo_g: np.ndarray | float) -> np.ndarray:
    return white_j_min_kg(1000 * np.asarray(enmo_g)) / _J_KG_MIN_PER_MET


def white_j_min_kg(enmo_mg: np.ndarray) -> np.ndarray:
    """White et al. 2016, at the non-dominant wrist: PAEE from the mean ENMO of each 5 seconds.

    The parabola turns down at 985 mg, beyond the data that it was fitted on, so it is held there.
    """
    mg = np.clip(enmo_mg, 0, _WHITE_PEAK_MG)
    return np.maximum(0, -10.58 + 1.1176 * mg + 2.9418 * np.sqrt(mg) - 0.00059277 * mg**2)


def ohkawara_met(high_passed_g: float, activity: str) -> float:
    """Ohkawara et al. 2011, at the waist. The activity stands in for the paper's own classes."""
    kind = (
        "sedentary"
        if activity in _SEDENTARY
        else "household"
        if activity == "household"
        else "moving"
    )
    intercept, slope = _OHKAWARA[kind]
    return max(0.0, intercept + slope * 1000 * high_passed_g - 1)


def brandes_met(band_passed_g: float, activity: str) -> float:
    """Brandes et al. 2012, at the lower back. Walking's line serves where there is no other."""
    intercept, slope = _BRANDES.get(activity.split("_")[0], _BRANDES["walking"])
    return max(0.0, intercept + slope * band_passed_g) / _J_KG_MIN_PER_MET


def pebble_met(speed_mps: float) -> float:
    """The Pebble watch: a cost for each metre on foot, doubled from 120 metres a minute."""
    return 0.000501 * speed_mps * 3600 * (2 if speed_mps >= 2 else 1)


def pebble_speed_mps(cadence_spm: float, height_m: float) -> float:
    """Its step grows with the cadence."""
    return (0.003129 * cadence_spm + 0.14485) * height_m * cadence_spm / 60
