"""The shipped sets against calorimetry, with the speed, cadence or heart rate of each bout."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from calibration.energy.published import SITTING_MET, STANDING_MET
from paee.cli.terminal import print_table
from paee.fitting.prediction import profile_of
from paee.parameters import shipped_parameters
from paee.study.model import Period, StudyRow
from paee.study.table import read_study
from paee_device.meter.energy import COUNTS_PER_CAL, EnergyModel
from paee_device.meter.pulse import OwnLine
from paee_device.records.activities import NAMES
from paee_device.records.profile import Profile
from paee_device.records.segment import Segment

_QUIET_MET = {"slade2021": STANDING_MET}  # the others measured their rest sitting
# These studies have no sensor at the wrist, so each bout is given the usual AC of its activity.
_USUAL_WRIST_G = {"still": 0.03, "walking": 0.42, "running": 1.97, "cycling": 0.11}
_MINUTES = 5


def gait_error(data: Path, name: str, placement: str, given: str) -> float:
    """Return the error on total energy in percent, given each bout's "speed" or "cadence"."""
    inputs = ["cadence_spm"] if given == "cadence" else []
    params, errors = shipped_parameters(placement), []
    for period in read_study(data / "energy" / name / "bouts.csv", inputs=inputs).periods:
        row = period.entries[0]
        if row.activity in ("walking", "running"):
            segment = _minute(row.activity, row.ac_g, speed_mps=None if inputs else row.speed_mps)
            segment.steps = round(row.inputs[0] or 0) if inputs else 0
            model = EnergyModel(params, profile_of(period.person))
            errors.append(_error(name, period, model, segment))
    return 100 * float(np.mean(errors))


def cycling_error(data: Path, name: str, is_rest_given: bool, is_learned: bool) -> float:
    """Return the error on a ride's total energy in percent, with a heart rate.

    With `is_learned`, the unit has first seen the person sit, walk and run.
    """
    study, errors = read_study(data / "energy" / name / "bouts.csv"), []
    for indices in study.subjects.values():
        periods = [p for p in study.subset(indices).periods if p.entries[0].hr_bpm]
        if not periods:
            continue
        body, rest_bpm = (
            profile_of(periods[0].person),
            round(periods[0].entries[0].hr_rest_bpm or 0),
        )
        profile = Profile(
            body.sex, body.age_years, body.weight_dag, body.height_mm, rest_bpm * is_rest_given
        )
        model = EnergyModel(shipped_parameters("wrist"), profile)
        line = OwnLine(model)
        if is_learned:
            _learn(line, rest_bpm, [period.entries[0] for period in periods])
        for period in periods:
            if period.entries[0].activity == "cycling":
                segment = _minute("cycling", _USUAL_WRIST_G["cycling"], period.entries[0].hr_bpm)
                segment.learned_rest_hr_bpm = line.rest_bpm
                segment.learned_hr_gain_percent = line.gain_percent
                errors.append(_error(name, period, model, segment))
    return 100 * float(np.mean(errors))


def print_bouts(data: Path) -> None:
    cases = (("zhang_wrist", "wrist", "speed"), ("beltrame2017", "waist", "cadence"))
    rows = [[*case, f"{gait_error(data, *case):.1f}%"] for case in cases]
    print_table(["study", "set", "given", "total"], rows, text_columns=3)
    print()
    rows = [
        [name, "given" if is_given else "not given"]
        + [
            f"{cycling_error(data, name, is_given, is_learned):.1f}%"
            for is_learned in (False, True)
        ]
        for name in ("slade2021", "weee")
        for is_given in (False, True)
    ]
    print_table(["cycling", "resting rate", "group's line", "own line"], rows, text_columns=2)


def _learn(line: OwnLine, rest_bpm: int, rows: Sequence[StudyRow]) -> None:
    bouts = [("still", rest_bpm, None)] + [
        (row.activity, round(row.hr_bpm or 0), row.speed_mps)
        for row in rows
        if row.activity in ("walking", "running")
    ]
    for activity, hr_bpm, speed_mps in bouts:
        for _ in range(_MINUTES):
            line.learn(_minute(activity, _USUAL_WRIST_G[activity], hr_bpm, speed_mps))


def _minute(
    activity: str, ac_g: float, hr_bpm: float | None = None, speed_mps: float | None = None
) -> Segment:
    segment = Segment()
    segment.activity, segment.duration_ms = NAMES.index(activity), 60_000
    segment.ac_mgs = round(ac_g * 60_000)
    if hr_bpm:
        segment.hr_bpm, segment.hr_percent = round(hr_bpm), 100
    if speed_mps:
        segment.speed_cm_s, segment.speed_percent = round(100 * speed_mps), 100
    return segment


def _error(name: str, period: Period, model: EnergyModel, minute: Segment) -> float:
    kcal = model.estimate_energy(minute) / COUNTS_PER_CAL / 1000 * period.duration_s / 60
    kcal -= _QUIET_MET.get(name, SITTING_MET) * period.kcal_per_met
    return abs(kcal - period.paee_kcal) / (period.total_kcal or np.nan)
