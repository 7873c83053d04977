"""The heart-rate terms of the shipped sets, from the one study with hard exercise and a strap."""

from dataclasses import dataclass, replace

import numpy as np

from calibration.energy.published import STANDING_MET
from paee.parameters.document import TRANSFERRED, Activity, Constant
from paee.study.model import Study

_WALKING_RISE_BPM = 55  # level walking stays under this, so more means a hill or a load


@dataclass(frozen=True)
class PulseLine:
    zero_bpm: float  # the group's heart rate is this, plus `bpm_per_met` for each MET
    bpm_per_met: float
    met_per_bpm: float  # between bouts of one activity, where the label is already known


def pulse_line(study: Study) -> PulseLine:
    paired = study.subset([i for i, p in enumerate(study.periods) if p.entries[0].hr_bpm])
    entries = [period.entries[0] for period in paired.periods]
    met = paired.paee_kcal / paired.kcal_per_met + STANDING_MET
    hr_bpm = np.array([entry.hr_bpm for entry in entries])
    rise_bpm = hr_bpm - [entry.hr_rest_bpm for entry in entries]
    labels = [[entry.activity == name for entry in entries] for name in paired.activities]
    hard = np.array([entry.activity != "walking" for entry in entries])
    met_per_bpm = np.linalg.lstsq(np.column_stack([rise_bpm, *labels])[hard], met[hard])[0][0]
    bpm_per_met, zero_bpm = np.polyfit(met, hr_bpm, 1)
    return PulseLine(float(zero_bpm), float(bpm_per_met), float(met_per_bpm))


def with_pulse(
    name: str, activity: Activity, usual_met: float, pulse: PulseLine, rest_bpm: float
) -> Activity:
    """In light work the heart rate follows posture, heat and mood, so it gets no term."""
    if name in ("stairs_down", "yoga", "gardening"):
        return activity
    usual_rise_bpm = round(pulse.zero_bpm + pulse.bpm_per_met * usual_met - rest_bpm)
    typical = Constant(usual_rise_bpm, TRANSFERRED, "slade")
    return replace(
        activity,
        hr_rate=Constant(round(pulse.met_per_bpm, 4) / 60, TRANSFERRED, "slade"),
        hr_typical_rise=Constant(_WALKING_RISE_BPM, TRANSFERRED, "chosen")
        if name == "walking"
        else typical,
        hr_only_adds=name == "walking",
    )
