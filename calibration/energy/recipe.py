"""Each activity's cost as a line: MET above rest = base + slope * AC a second.

A line is measured where calorimetry exists for a sensor at that placement. Otherwise it is
transferred: a cost that was measured elsewhere is set at the AC of real recordings.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from calibration.energy.survey import Seen
from paee.parameters.document import (
    MEASURED,
    SEXES,
    TRANSFERRED,
    ZERO,
    Activity,
    Constant,
    Document,
    Wearer,
)
from paee.study.model import Study
from paee.study.table import read_study
from paee_device.records.activities import FIRST_CUSTOM, NAMES

STUDIES = {"zhang": "zhang_wrist", "beltrame": "beltrame2017", "slade": "slade2021"}
MEASURED_AT = {"wrist": "zhang", "waist": "beltrame"}

SOURCES = {
    "zhang": "Wrist sensor against a COSMED Quark, 70 adults walking and running at 2-9 km/h "
    "(figshare project 178782). AC is converted from the SD of the magnitude",
    "beltrame": "Beltrame et al., Sci Rep 7:45738 (2017): hip sensor and VO2, 12 adults. "
    "AC is converted from the hip's acceleration scalar",
    "slade": "Slade et al., Nat Commun 12:4312 (2021): calorimetry of 24 adults, 9 with heart rate",
    "brandes": "Brandes et al. 2012: cycling costs adults of 71.5 kg 25.7 kJ/min above rest",
    "cvetkovic": "Cvetkovic, Milic and Lustrek: sitting 1.15 MET, standing 1.21, "
    "kitchen chores 1.7-2.0, scrubbing 3.1",
    "compendium": "2011 Compendium of Physical Activities: codes 11580, 17070, 02072, 02048 and "
    "15055, less 1.3 MET for quiet sitting",
    "recordings": "AC in SelfBACK, WISDM, HARTH, USC-HAD, UCI Daily and Sports Activities and "
    "Hongn et al. 2025: see calibration/energy/survey.json",
    "gps": "Chosen, not fitted. EP 2 389 109 B1 [0045] gives 20 km/h as an example, "
    "which most town riders stay under",
}

_QUIET_SITTING_MET = 1.3
_COMPENDIUM_MET = {
    "seated_tasks": 1.5,
    "stairs_down": 3.5,
    "rowing": 7.0,
    "cross_trainer": 5.0,
    "ball_games": 6.5,
}
_BY_HAND = ("rowing", "cross_trainer", "ball_games")  # their ids are logged: only ever append
_STANDING_MET = 1.21 - 1.15
_CHORES_MET = (1.85 + 3.1) / 2 - 1.15
_BRANDES_CYCLING_MET = 25.7 / 4.184 * 60 / 71.5
_WITH_PULSE = ("stairs_up", "running", "cycling", *_BY_HAND)

# The share of a transferred cost that follows AC. Where it can be measured it is about a quarter
# (running at the wrist 0.23, cycling at the thigh 0.22). A wrist on a handlebar feels the road
# more than the work, and a ball game is mostly as hard as it is fast.
_SHARE = 0.25
_OWN_SHARES = {
    ("wrist", "cycling"): 0.08,
    ("wrist", "ball_games"): 0.5,
    ("waist", "ball_games"): 0.5,
}
_FADE_SHARE = 0.25  # of the typical AC: nobody in the recordings moved less while at the activity

# Of the further variance of AC in real recordings, the share that is style and not effort. At the
# wrist it is all, as the treadmill already spans every pace of walking. The waist's study has few
# paces, and its share is chosen to keep every recorded walker within the published costs.
_STYLE_SHARE = {"wrist": 1.0, "waist": 0.15}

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
    walking = lines["walking"]
    rest_hr = _rest_hr(studies)
    activities = {}
    for name in (*NAMES, *_BY_HAND):
        if name not in lines:
            activities[name] = Activity(counts_energy=False)
            continue
        line = lines[name]
        activity = Activity(
            k=Constant(round(line.slope_met_g / walking.slope_met_g, 3), line.mark, line.source),
            base_rate=_rate(line.base_met, line.mark, line.source),
            id=FIRST_CUSTOM + _BY_HAND.index(name) if name in _BY_HAND else None,
        )
        if line.base_met > _STANDING_MET:
            fade_g = round(_FADE_SHARE * seen[name]["typical_g"], 3)
            activity = replace(activity, base_rate_ac=Constant(fade_g, TRANSFERRED, "recordings"))
        if name in _WITH_PULSE:
            usual_met = line.at(seen[name]["typical_g"])
            activity = _with_pulse(activity, usual_met, studies["slade"], rest_hr.value)
        activities[name] = activity
    return _document(placement, placement, walking, activities, rest_hr)


def single_slope(placement: str, studies: Studies) -> Document:
    """Fit a single slope to the same calorimetry. It passes through zero, as rest costs nothing."""
    line = _proportional(studies, MEASURED_AT[placement])
    one = Activity(k=Constant(1.0, line.mark, line.source))
    activities = dict.fromkeys(NAMES, one) | {"not_worn": Activity(counts_energy=False)}
    return _document(f"{placement} single slope", placement, line, activities, _rest_hr(studies))


def _lines(placement: str, studies: Studies, seen: Seen) -> dict[str, Line]:
    def transferred(name: str, cost_met: float, source: str, share: float = _SHARE) -> Line:
        share = _OWN_SHARES.get((placement, name), share)
        slope = share * cost_met / seen[name]["typical_g"]
        return Line((1 - share) * cost_met, slope, TRANSFERRED, f"{source}, recordings")

    def cost(source: str, name: str) -> float:
        return float(_bouts(studies[source], name)[1].mean())

    above_rest = {name: met - _QUIET_SITTING_MET for name, met in _COMPENDIUM_MET.items()}
    cycling_met = (cost("slade", "cycling") + _BRANDES_CYCLING_MET) / 2  # indoors and out
    lines = {
        "walking": _measured(studies, placement, "walking", seen),
        "stairs_up": transferred("stairs_up", cost("slade", "stairs_up"), "slade"),
        "cycling": transferred("cycling", cycling_met, "slade, brandes"),
    }
    for name in ("stairs_down", *_BY_HAND):
        lines[name] = transferred(name, above_rest[name], "compendium")
    if placement == "wrist":
        lines["running"] = _measured(studies, placement, "running", seen)
        lines["household"] = transferred("household", _CHORES_MET, "cvetkovic", share=1)
        fidgeting = transferred("seated_tasks", above_rest["seated_tasks"], "compendium", share=1)
    else:
        lines["running"] = transferred("running", cost("zhang", "running"), "zhang")
        lines["household"] = _proportional(studies, "beltrame", "other")
        fidgeting = replace(lines["walking"], mark=TRANSFERRED, source="beltrame, recordings")

    # Breathing and the sensor's noise cost nothing: the line starts at the AC of lying down.
    quiet = replace(fidgeting, base_met=-fidgeting.slope_met_g * seen["lying"]["upper_g"])
    standing_met, standing_source = quiet.base_met + _STANDING_MET, f"{quiet.source}, cvetkovic"
    lines["standing"] = replace(quiet, base_met=standing_met, source=standing_source)
    return lines | dict.fromkeys(("still", "lying", "sitting"), quiet)


def _bouts(study: Study, activity: str | None) -> tuple[np.ndarray, np.ndarray]:
    """AC a second and MET above rest, for each bout of an activity or of all."""
    entries = [period.entries[0] for period in study.periods]
    chosen = np.array([activity in (None, entry.activity) for entry in entries])
    ac_g = np.array([entry.ac_g for entry in entries])
    return ac_g[chosen], (study.paee_kcal / study.kcal_per_met)[chosen]


def _measured(studies: Studies, placement: str, activity: str, seen: Seen) -> Line:
    """Least squares, with the slope diluted to hold outside the laboratory.

    AC differs more between people there, for reasons that cost nothing: how an arm swings, what it
    carries, where the sensor sits. That adds to the variance of AC and not to its covariance with
    energy.
    """
    source = MEASURED_AT[placement]
    ac_g, met = _bouts(studies[source], activity)
    (variance, covariance), _ = np.cov(ac_g, met)
    further = max(0.0, seen[activity]["spread_g"] ** 2 - variance)
    slope = covariance / (variance + _STYLE_SHARE[placement] * further)
    base_met = np.median(met - slope * ac_g)  # the least absolute error
    return Line(float(base_met), slope, MEASURED, f"{source}, recordings")


def _proportional(studies: Studies, source: str, activity: str | None = None) -> Line:
    ac_g, met = _bouts(studies[source], activity)
    return Line(0.0, met.sum() / ac_g.sum(), MEASURED, source)


def _with_pulse(activity: Activity, usual_met: float, study: Study, rest_bpm: float) -> Activity:
    """The rate for each beat is the one within an activity, where the label is already known."""
    paired = study.subset([i for i, p in enumerate(study.periods) if p.entries[0].hr_bpm])
    entries = [period.entries[0] for period in paired.periods]
    met = paired.paee_kcal / paired.kcal_per_met
    hr_bpm = np.array([entry.hr_bpm for entry in entries])
    rise_bpm = hr_bpm - [entry.hr_rest_bpm for entry in entries]
    labels = [[entry.activity == name for entry in entries] for name in paired.activities]
    hard = np.array([entry.activity in _WITH_PULSE for entry in entries])
    met_bpm = np.linalg.lstsq(np.column_stack([rise_bpm, *labels])[hard], met[hard])[0][0]
    usual_bpm = float(np.polyval(np.polyfit(met, hr_bpm, 1), usual_met))
    return replace(
        activity,
        hr_rate=Constant(round(met_bpm, 4) / 60, TRANSFERRED, "slade"),
        hr_typical_rise=Constant(round(usual_bpm - rest_bpm), TRANSFERRED, "slade"),
    )


def _rest_hr(studies: Studies) -> Constant:
    seated = {p.person.subject: p.entries[0].hr_rest_bpm or 0 for p in studies["beltrame"].periods}
    return Constant(round(np.mean(list(seated.values()))), MEASURED, "beltrame")


def _rate(met: float, mark: str, source: str) -> Constant:
    return Constant(round(met, 3) / 60, mark, source) if met else ZERO


def _document(
    name: str, placement: str, walking: Line, activities: dict[str, Activity], rest_hr: Constant
) -> Document:
    """No study at hand is wide enough for terms by sex, age or height, so there are none."""
    a4 = Constant(round(walking.slope_met_g / 3600, 7), walking.mark, walking.source)
    gps = {"cycling_min_speed": 12 / 3.6, "cycling_max_ac": 0.9, "vehicle_min_speed": 50 / 3.6}
    constants = [c for row in activities.values() for c in (row.k, row.hr_rate)]
    cited = {key for c in (rest_hr, *constants) for key in c.source.split(", ")} | {"gps"}
    return Document(
        name=name,
        description="Written by `python -m calibration.energy`; see docs/maker/calibration.md.",
        placement=placement,
        per_kg=True,
        wearers=dict.fromkeys(SEXES, Wearer(a4)),
        activities=activities,
        rest_hr=rest_hr,
        gps={key: Constant(value, TRANSFERRED, "gps") for key, value in gps.items()},
        sources={key: text for key, text in SOURCES.items() if key in cited},
    )
