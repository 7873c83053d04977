"""The energy model: physical activity energy expenditure (PAEE) for one segment.

From motion, for time T in activity p, with the wearer's values U_i:

    PAEE = T * (sum of a_i' * U_i + base(p) + rate_by_ac(p)) + a4 * k(p) * AC

Example: a4 = 0.001 kcal/kg per g*s, k = 2, a0' = 0.01 kcal/kg/min, 70 kg, 1 min and 30 g*s give
70 * (0.01 + 0.001 * 2 * 30) = 4.9 kcal.

Where the activity has a rate for each speed, that rate takes a share of the result if there are
steps to estimate the speed from, and all of it while GPS measures the speed. A heart rate takes
the place of GPS, and adds T * hr_rate(p) * (heart rate - rest - typical(p)).
"""

from paee_device.meter.fixed import LIMIT, mul_div
from paee_device.native import const
from paee_device.records.activities import is_walking_or_running
from paee_device.records.params import (
    COUNTS_ENERGY,
    HR_ONLY_ADDS,
    K_SCALE,
    NOMINAL_WEIGHT_DAG,
    WEARER_TERMS,
)
from paee_device.records.segment import FLAG_ARTEFACT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.records.params import ActivityRow, Curve, ParameterSet
    from paee_device.records.profile import Profile
    from paee_device.records.segment import Segment

COUNTS_PER_CAL = const(100)
NO_ENERGY = const(-1)


def missing_extras(params: "ParameterSet", profile: "Profile") -> "list[str]":
    """The further user parameters that the set needs and the profile lacks."""
    return [name for name in params.extras if name not in profile.extras_x1000]


def recompute_cal(
    segment: "Segment",
    params: "ParameterSet",
    fallback_profile: "Profile | None" = None,
    activity: "int | None" = None,
) -> int:
    """Work out a stored segment's energy again, in small calories, or return NO_ENERGY.

    The wearer is the segment's own. `fallback_profile` serves for a segment that has none, and
    supplies any further user parameters. `activity`, an id of `params`, replaces the segment's.
    """
    profile = segment.wearer(fallback_profile.extras_x1000 if fallback_profile else None)
    profile = profile or fallback_profile
    if not profile or missing_extras(params, profile):
        return NO_ENERGY
    counts = EnergyModel(params, profile).estimate_energy(segment, activity)
    return counts if counts == NO_ENERGY else (counts + COUNTS_PER_CAL // 2) // COUNTS_PER_CAL


def interpolate(curve: "Curve", x: int) -> int:
    """Return the curve's value at `x`. Beyond its ends it is level."""
    at = 0
    while at < len(curve) and curve[at][0] < x:
        at += 1
    if at == 0 or at == len(curve):
        return curve[-1 if at else 0][1]
    x0, y0 = curve[at - 1]
    x1, y1 = curve[at]
    return y0 + mul_div(y1 - y0, x - x0, x1 - x0)


class EnergyModel:
    """A parameter set applied to one wearer, who must have all its extras."""

    def __init__(self, params: "ParameterSet", profile: "Profile") -> None:
        self.params = params
        self.profile = profile
        self.rest_hr_bpm = profile.rest_hr_bpm or params.rest_hr_bpm
        self._slope = params.slopes[profile.sex]
        # A fitted term is not extrapolated. Beyond the fitted weights, energy follows weight.
        age_years, weight_dag, height_mm = params.nearest_fitted(profile)
        nominal_dag = weight_dag if params.per_kg else NOMINAL_WEIGHT_DAG
        self._weight_dag = mul_div(nominal_dag, profile.weight_dag, weight_dag)
        users_x1000 = [1000, age_years * 1000, weight_dag * 10, height_mm * 100]
        users_x1000 += [profile.extras_x1000[name] for name in params.extras]
        rate = 0
        for coefficient, user_x1000 in zip(params.rates[profile.sex], users_x1000):
            rate = max(-LIMIT, min(LIMIT, rate + mul_div(coefficient, user_x1000, 1000)))
        self._wearer_rate = rate

    def estimate_energy(self, segment: "Segment", activity: "int | None" = None) -> int:
        """Return the PAEE in COUNTS_PER_CAL, or NO_ENERGY if the set lacks the activity."""
        row = self.params.row(segment.activity if activity is None else activity)
        if row is None:
            return NO_ENERGY
        if not row.flags & COUNTS_ENERGY:
            return 0
        uses_pulse = row.hr_rate and not row.flags & HR_ONLY_ADDS
        counts = self._by_movement(row, segment, 100 - segment.hr_percent if uses_pulse else 100)
        if row.hr_rate and segment.hr_percent:
            counts += self._over_time(self._pulse_rate(row, segment), segment)
        return max(0, counts)

    def expected_rise_bpm(self, segment: "Segment") -> int:
        """Return the group's heart rate above rest, at the energy that this movement costs."""
        params = self.params
        row = params.row(segment.activity)
        counts = self._by_movement(row, segment, 100) if row else 0
        one_met = mul_div(self.profile.weight_dag, segment.duration_ms, 3600)
        return params.gait_rise_bpm + mul_div(counts, params.gait_rise_x10, 10 * one_met + 1)

    def _by_movement(self, row: "ActivityRow", segment: "Segment", most_gps_percent: int) -> int:
        duration_ms, ac_mgs = max(1, segment.duration_ms), segment.ac_mgs
        full_mgs = mul_div(row.base_ac_mg, duration_ms, 1000)
        if segment.flags & FLAG_ARTEFACT:
            ac_mgs = full_mgs  # the measured AC is not the wearer's
        rate = _faded(row.base_rate, ac_mgs, full_mgs)
        if row.flags & WEARER_TERMS:
            rate += self._wearer_rate
        if row.rate_by_ac:
            rate += interpolate(row.rate_by_ac, mul_div(ac_mgs, 1000, duration_ms))
        slope = mul_div(self._slope, row.k, K_SCALE)
        slope_dmcal_gs = mul_div(slope, self._weight_dag, 10_000)  # 0.1 mcal for each g*s
        counts = self._over_time(rate, segment) + mul_div(slope_dmcal_gs, ac_mgs, 100_000)

        curve = row.rate_by_speed
        if curve and row.step_by_cadence and segment.steps:
            rate = _faded(interpolate(curve, self._step_speed_cm_s(row, segment)), ac_mgs, full_mgs)
            counts += mul_div(self._over_time(rate, segment) - counts, row.cadence_percent, 100)
        # Off the curve, GPS does not show the effort: a treadmill, an exercise bike, a wild fix.
        if curve and segment.speed_percent and curve[0][0] <= segment.speed_cm_s <= curve[-1][0]:
            rate = _faded(interpolate(curve, segment.speed_cm_s), ac_mgs, full_mgs)
            percent = min(segment.speed_percent, most_gps_percent)
            counts += mul_div(self._over_time(rate, segment) - counts, percent, 100)
        return counts

    def _step_speed_cm_s(self, row: "ActivityRow", segment: "Segment") -> int:
        cadence_spm = mul_div(segment.steps, 60_000, max(1, segment.duration_ms))
        per_mille = interpolate(row.step_by_cadence, cadence_spm)
        return mul_div(per_mille * self.profile.height_mm, cadence_spm, 600_000)

    def _pulse_rate(self, row: "ActivityRow", segment: "Segment") -> int:
        rest_bpm, gain_percent = self.rest_hr_bpm, 100
        if self.params.gait_rise_x10:
            rest_bpm = self.profile.rest_hr_bpm or segment.learned_rest_hr_bpm or rest_bpm
            if not is_walking_or_running(row.activity):
                gain_percent = segment.learned_hr_gain_percent or 100
        rise_x100 = max(0, segment.hr_bpm - rest_bpm) * gain_percent - 100 * row.hr_typical_bpm
        if rise_x100 < 0 and row.flags & HR_ONLY_ADDS:
            return 0
        return mul_div(row.hr_rate, rise_x100 * segment.hr_percent, 10_000)

    def _over_time(self, rate: int, segment: "Segment") -> int:
        rate_mcal_min = mul_div(rate, self._weight_dag, 10_000)
        return mul_div(rate_mcal_min, segment.duration_ms, 600_000)


def _faded(rate: int, ac_mgs: int, full_mgs: int) -> int:
    """With less movement than `full_mgs`, a rate shrinks in proportion."""
    return mul_div(rate, ac_mgs, full_mgs) if ac_mgs < full_mgs else rate
