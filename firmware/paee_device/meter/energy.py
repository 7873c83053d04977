"""The energy model: physical activity energy expenditure (PAEE) for one segment.

    PAEE(p) = Tp * (sum of a_i' * U_i + base(p)) + a4 * k(p) * AC(p)
              + Thr * hr_rate(p) * (heart rate - rest - typical(p))

Example: a4 = 0.001 kcal/kg per g*s, k = 2, a0' = 0.01 kcal/kg/min, 70 kg, 1 min and 30 g*s give
70 * (0.01 + 0.001 * 2 * 30) = 4.9 kcal.
"""

from paee_device.meter.fixed import LIMIT, mul_div
from paee_device.native import const
from paee_device.records.params import COUNTS_ENERGY, K_SCALE, NOMINAL_WEIGHT_DAG, WEARER_TERMS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.records.params import ParameterSet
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


class EnergyModel:
    """A parameter set applied to one wearer, who must have all its extras."""

    def __init__(self, params: "ParameterSet", profile: "Profile") -> None:
        self.params = params
        self.rest_hr_bpm = profile.rest_hr_bpm or params.rest_hr_bpm
        self._weight_dag = profile.weight_dag if params.per_kg else NOMINAL_WEIGHT_DAG
        self._slope = params.slopes[profile.sex]
        users_x1000 = [
            1000,
            profile.age_years * 1000,
            profile.weight_dag * 10,
            profile.height_mm * 100,
        ] + [profile.extras_x1000[name] for name in params.extras]
        rate = 0
        for coefficient, user_x1000 in zip(params.rates[profile.sex], users_x1000):
            rate = max(-LIMIT, min(LIMIT, rate + mul_div(coefficient, user_x1000, 1000)))
        self._wearer_rate = rate

    def estimate_energy(self, segment: "Segment", activity: "int | None" = None) -> int:
        """The segment's PAEE in COUNTS_PER_CAL, or NO_ENERGY if the set lacks its activity."""
        row = self.params.row(segment.activity if activity is None else activity)
        if row is None:
            return NO_ENERGY
        if not row.flags & COUNTS_ENERGY:
            return 0
        rate = row.base_rate
        full_mgs = mul_div(row.base_ac_mg, segment.duration_ms, 1000)
        if segment.ac_mgs < full_mgs:
            rate = mul_div(rate, segment.ac_mgs, full_mgs)
        if row.flags & WEARER_TERMS:
            rate += self._wearer_rate
        if row.hr_rate and segment.hr_percent:
            rise_bpm = max(0, segment.hr_bpm - self.rest_hr_bpm) - row.hr_typical_bpm
            rate += mul_div(row.hr_rate, rise_bpm * segment.hr_percent, 100)
        rate_mcal_min = mul_div(rate, self._weight_dag, 10_000)
        slope = mul_div(self._slope, row.k, K_SCALE)
        slope_dmcal_gs = mul_div(slope, self._weight_dag, 10_000)  # 0.1 mcal for each g*s
        by_time = mul_div(rate_mcal_min, segment.duration_ms, 600_000)
        by_motion = mul_div(slope_dmcal_gs, segment.ac_mgs, 100_000)
        return max(0, by_time + by_motion)
