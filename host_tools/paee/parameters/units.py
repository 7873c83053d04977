"""The units in which each constant may be written."""

Units = dict[str, float]  # each spelling's worth in the document's own unit; the first is written

_PER = {"a1": "/year", "a2": "/kg", "a3": "/cm", "hr_rate": "/bpm", "extra": "/unit"}
_FIXED: dict[str, Units] = {
    "k": {"": 1.0},
    "hr_typical_rise": {"bpm": 1.0},
    "rest": {"bpm": 1.0},
    "cycling_min_speed": {"km/h": 1 / 3.6, "m/s": 1.0},
    "vehicle_min_speed": {"km/h": 1 / 3.6, "m/s": 1.0},
    "base_rate_ac": {"g": 1.0, "mg": 0.001},
    "cycling_max_ac": {"g": 1.0, "mg": 0.001},
    "min_motion": {"g": 1.0, "mg": 0.001},
    "cadence_share": {"": 1.0},
    "gait_rise": {"bpm": 1.0},
    "gait_rise_per_met": {"bpm/MET": 1.0},
    "step_by_cadence": {"height": 1.0},
}
# The units of the first number in each point of a curve.
CURVE_INPUTS: dict[str, Units] = {
    "rate_by_ac": _FIXED["base_rate_ac"],
    "rate_by_speed": _FIXED["cycling_min_speed"],
    "step_by_cadence": {"steps/min": 1.0},
}


def energy_unit(per_kg: bool) -> str:
    return "kcal/kg" if per_kg else "kcal"


def units_of(key: str, per_kg: bool) -> Units:
    """Return the units of the constant `key`. "extra" stands for any further user parameter."""
    if key in _FIXED:
        return _FIXED[key]
    energy = energy_unit(per_kg)
    if key == "a4":
        return {f"{energy}/(g*s)": 1.0}
    per = _PER.get(key, "")
    rates = {f"{energy}/min{per}": 1.0, f"{energy}/h{per}": 1 / 60}
    return {f"MET{per}": 1 / 60} | rates if per_kg else rates
