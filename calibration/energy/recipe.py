"""Builds the shipped sets. A cost is a line, MET above rest = base + slope * AC, or a curve.

A line is measured where calorimetry exists for a sensor at that placement. Otherwise it is
transferred: a cost that was measured elsewhere is set at the AC of real recordings.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from calibration.energy import curves, published
from calibration.energy.heart_rate import pulse_line, with_pulse
from calibration.energy.published import SITTING_MET, STANDING_MET
from calibration.energy.survey import Seen
from paee.parameters.document import (
    MEASURED,
    SEXES,
    TRANSFERRED,
    ZERO,
    Activity,
    Constant,
    Document,
    SexTerms,
)
from paee.parameters.writing import document_text
from paee.study.model import Study
from paee.study.table import read_study
from paee_device.records.activities import NAMES, SPORT_NAMES

STUDIES = {"zhang": "zhang_wrist", "beltrame": "beltrame2017", "slade": "slade2021"}
MEASURED_AT = {"wrist": "zhang", "waist": "beltrame"}

# Each study measured its energy above a quiet posture, which itself costs this much.
_QUIET_MET = {"zhang": SITTING_MET, "beltrame": SITTING_MET, "slade": STANDING_MET}
_AGE_YEARS = (18, 65)  # of the adults in the sources

# The share of a transferred cost that follows AC. Where it can be measured it is about a quarter
# (running at the wrist 0.23, cycling at the thigh 0.22).
_SHARE = 0.25
_FADE_SHARE = 0.25  # of the typical AC: nobody in the recordings moved less while at the activity
_HOUSEHOLD_MOTION_G = 0.09  # at the wrist

# The share of the energy that cadence decides. At the waist, AC already follows a walk's speed.
_CADENCE_SHARES = {
    "wrist": {"walking": 0.7, "running": 0.85},
    "waist": {"walking": 0.15, "running": 0.85},
}

Studies = Mapping[str, Study]


@dataclass(frozen=True)
class Line:
    base_met: float
    slope_met_g: float
    mark: str
    source: str

    def at(self, ac_g: float) -> float:
        return self.base_met + self.slope_met_g * ac_g


def read_studies(data: Path) -> Studies:
    return {key: read_study(data / "energy" / name / "bouts.csv") for key, name in STUDIES.items()}


def parameters(placement: str, studies: Studies, seen: Seen) -> Document:
    lines = _lines(placement, studies, seen)
    light = curves.light(placement, seen)
    rest_hr, pulse = _rest_hr(studies), pulse_line(studies["slade"])
    activities = {"not_worn": Activity(counts_energy=False)}
    for name in (*NAMES[1:], *SPORT_NAMES):
        if name in light:
            activities[name] = Activity(curves={"rate_by_ac": light[name]})
        elif name == "vehicle":
            rate = _rate(published.VEHICLE_MET, TRANSFERRED, "brandes, staudenmayer")
            activities[name] = Activity(base_rate=rate)
        else:
            activity = _moving(lines[name], lines["walking"], _typical_g(seen, name))
            usual_met = lines[name].at(_typical_g(seen, name))
            activities[name] = with_pulse(name, activity, usual_met, pulse, rest_hr.value)
    for name, (code, _, _) in published.SPORTS.items():
        note = f"Not measured: the Compendium's cost for code {code}."
        activities[name] = replace(activities[name], note=note)
    activities |= _with_speed(activities, placement, studies, seen)
    document = _document(placement, placement, lines["walking"], activities, studies)
    is_wrist = placement == "wrist"
    document = replace(
        document,
        household_motion=Constant(_HOUSEHOLD_MOTION_G, TRANSFERRED, "white") if is_wrist else ZERO,
        gait_rise=Constant(round(pulse.zero_bpm - rest_hr.value), TRANSFERRED, "slade"),
        gait_rise_per_met=Constant(round(pulse.bpm_per_met, 1), TRANSFERRED, "slade"),
    )
    return _with_sources(document)


def single_slope(placement: str, studies: Studies) -> Document:
    """Fit a single slope to the same calorimetry. It passes through zero, as rest costs nothing."""
    line = _proportional(studies, MEASURED_AT[placement])
    one = Activity(k=Constant(1.0, line.mark, line.source))
    activities = dict.fromkeys((*NAMES, *SPORT_NAMES), one) | {
        "not_worn": Activity(counts_energy=False)
    }
    return _with_sources(
        _document(f"{placement} single slope", placement, line, activities, studies)
    )


def _typical_g(seen: Seen, name: str) -> float:
    return seen[published.MOVES_LIKE.get(name, name)]["typical_g"]


def _lines(placement: str, studies: Studies, seen: Seen) -> dict[str, Line]:
    def transferred(name: str, cost_met: float, source: str, share: float = _SHARE) -> Line:
        slope = share * cost_met / _typical_g(seen, name)
        return Line((1 - share) * cost_met, slope, TRANSFERRED, f"{source}, recordings")

    def cost(source: str, name: str) -> float:
        return float(_bouts(studies, source, name)[1].mean())

    indoor_met, outdoor_met = cost("slade", "cycling"), published.OUTDOOR_CYCLING_MET
    lines = {
        "walking": _measured(studies, placement, "walking", seen),
        "stairs_up": transferred("stairs_up", cost("slade", "stairs_up"), "slade"),
        "stairs_down": transferred("stairs_down", published.STAIRS_DOWN_MET, "compendium"),
        "running": transferred("running", cost("zhang", "running"), "zhang", share=0.5),
        "cycling": transferred("cycling", (indoor_met + outdoor_met) / 2, "slade, brandes"),
    }
    for name, (_, met, share) in published.SPORTS.items():
        lines[name] = transferred(name, met, "compendium", share)
    if placement == "wrist":
        lines["running"] = _measured(studies, placement, "running", seen)
        # A wrist on a handlebar feels the road more than the work, so AC only tells in from out.
        indoor_g, outdoor_g = seen["cycling"]["typical_g"], seen["road_cycling"]["typical_g"]
        slope = (outdoor_met - indoor_met) / (outdoor_g - indoor_g)
        base_met = indoor_met - slope * indoor_g
        lines["cycling"] = replace(lines["cycling"], base_met=base_met, slope_met_g=slope)
    return lines


def _moving(line: Line, walking: Line, typical_g: float) -> Activity:
    return Activity(
        k=Constant(round(line.slope_met_g / walking.slope_met_g, 3), line.mark, line.source),
        base_rate=_rate(line.base_met, line.mark, line.source),
        base_rate_ac=Constant(round(_FADE_SHARE * typical_g, 3), TRANSFERRED, "recordings"),
    )


def _with_speed(
    activities: Mapping[str, Activity], placement: str, studies: Studies, seen: Seen
) -> dict[str, Activity]:
    entries = [period.entries[0] for period in studies["zhang"].periods]
    run_kmh = [3.6 * (entry.speed_mps or 0) for entry in entries if entry.activity == "running"]
    rates = curves.by_speed(_bouts(studies, "zhang", "running")[1].sum() / sum(run_kmh))
    found = {
        name: replace(activities[name], curves={"rate_by_speed": rates[name]}) for name in rates
    }
    for name, steps in curves.step_lengths(seen).items():
        found[name] = replace(
            found[name],
            curves={**found[name].curves, "step_by_cadence": steps},
            cadence_share=Constant(_CADENCE_SHARES[placement][name], TRANSFERRED, "chosen"),
        )
    return found


def _bouts(studies: Studies, source: str, activity: str | None) -> tuple[np.ndarray, np.ndarray]:
    """Return mean AC, and MET above lying, for each bout of an activity or of all."""
    study = studies[source]
    entries = [period.entries[0] for period in study.periods]
    chosen = np.array([activity in (None, entry.activity) for entry in entries])
    ac_g = np.array([entry.ac_g for entry in entries])
    return ac_g[chosen], (study.paee_kcal / study.kcal_per_met)[chosen] + _QUIET_MET[source]


def _measured(studies: Studies, placement: str, activity: str, seen: Seen) -> Line:
    """Least squares, with the wrist's slope flattened to hold outside the laboratory.

    AC differs more between people there, for reasons that cost nothing: how an arm swings and what
    it carries. That adds to the variance of AC, and not to its covariance with energy.
    """
    source = MEASURED_AT[placement]
    ac_g, met = _bouts(studies, source, activity)
    (variance, covariance), _ = np.cov(ac_g, met)
    if placement == "wrist":
        variance = max(variance, seen[activity]["spread_g"] ** 2)
    slope = covariance / variance
    base_met = np.median(met - slope * ac_g)  # the least absolute error
    return Line(float(base_met), slope, MEASURED, f"{source}, recordings")


def _proportional(studies: Studies, source: str, activity: str | None = None) -> Line:
    ac_g, met = _bouts(studies, source, activity)
    return Line(0.0, met.sum() / ac_g.sum(), MEASURED, source)


def _rest_hr(studies: Studies) -> Constant:
    seated = {p.person.subject: p.entries[0].hr_rest_bpm or 0 for p in studies["beltrame"].periods}
    return Constant(round(np.mean(list(seated.values()))), MEASURED, "beltrame")


def _rate(met: float, mark: str, source: str) -> Constant:
    return Constant(round(met, 3) / 60, mark, source) if met else ZERO


def _document(
    name: str, placement: str, walking: Line, activities: dict[str, Activity], studies: Studies
) -> Document:
    """No study at hand is wide enough for terms by sex, age or height, so there are none."""
    a4 = Constant(round(walking.slope_met_g / 3600, 7), walking.mark, walking.source)
    gps = {"cycling_min_speed": 12 / 3.6, "cycling_max_ac": 0.9, "vehicle_min_speed": 50 / 3.6}
    fitted_on: dict[str, tuple[float, float]] = {"age_years": _AGE_YEARS}
    for key in ("weight_kg", "height_cm"):
        values = np.concatenate([study.values(key) for study in studies.values()])
        fitted_on[key] = 5 * (np.nanmin(values) // 5), -5 * (-np.nanmax(values) // 5)
    return Document(
        name=name,
        description="Written by `python -m calibration.energy`; see docs/maker/calibration.md.",
        placement=placement,
        per_kg=True,
        wearers=dict.fromkeys(SEXES, SexTerms(a4, fitted_on=fitted_on)),
        activities=activities,
        rest_hr=_rest_hr(studies),
        gps={key: Constant(value, TRANSFERRED, "gps") for key, value in gps.items()},
    )


def _with_sources(document: Document) -> Document:
    cited = ", ".join(re.findall('source = "(.*?)"', document_text(document))).split(", ")
    sources = {key: text for key, text in published.SOURCES.items() if key in cited}
    return replace(document, sources=sources)
