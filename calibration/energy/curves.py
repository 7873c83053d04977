"""The curves of the shipped sets: light activity by AC, and gait and cycling by speed."""

from collections.abc import Iterable

from calibration.energy import published as cost
from calibration.energy.survey import Seen
from paee.parameters.document import LITERATURE, TRANSFERRED, Curve

# Sensor noise and breathing give less AC than the first figure, and a waking wearer the second.
_ASLEEP_G = {"wrist": (0.021, 0.032), "waist": (0.012, 0.018)}
_USUAL_HEIGHT_M = 1.72  # the treadmill recordings give no heights


def light(placement: str, seen: Seen) -> dict[str, Curve]:
    """Set each published cost at the AC that real recordings have in that activity."""
    asleep_g, awake_g = _ASLEEP_G[placement]
    sweeping_g = seen["sweeping"]["typical_g"]
    if placement == "wrist":
        seated = [
            (seen["desk"]["upper_g"], cost.DESK_MET),
            (seen["vehicle"]["upper_g"], cost.VEHICLE_MET),
            (seen["household"]["typical_g"], cost.DISHES_MET),
        ]
        chores = [(round(sweeping_g / 3, 3), cost.DUSTING_MET), (sweeping_g, cost.SWEEPING_MET)]
        chores += [(seen["ball_games"]["typical_g"], cost.SHELVES_MET)]
    else:
        seated = [(seen["sitting"]["upper_g"], cost.DESK_MET), (sweeping_g, cost.DISHES_MET)]
        chores = [seated[0], (round(sweeping_g / 3, 3), cost.DISHES_MET)]
        chores += [(sweeping_g, cost.SWEEPING_MET), (2 * sweeping_g, cost.SHELVES_MET)]
    sitting = [(awake_g, cost.SITTING_MET), *seated]
    posture = cost.STANDING_MET - cost.SITTING_MET
    points = {
        "still": [(asleep_g, 0), *sitting],
        "lying": [(ac_g, met - cost.SITTING_MET) for ac_g, met in sitting],
        "sitting": sitting,
        "standing": [(ac_g, met + posture) for ac_g, met in sitting],
        "household": [(asleep_g, 0), *chores],
    }
    if placement == "waist":  # AC alone parts the two there, so one curve serves both
        points["still"] = points["household"] = [(asleep_g, 0), sitting[0], *chores]
    source = "brandes, esliger, staudenmayer, compendium, recordings"
    return {name: _rates(own, TRANSFERRED, source) for name, own in points.items()}


def by_speed(running_met_per_kmh: float) -> dict[str, Curve]:
    # Walking more slowly than 3 km/h saves little: at 2 km/h the wrist study measured 1.5 MET.
    walking = [(kmh, max(kmh, 3) * cost.WALKING_MET_PER_KMH) for kmh in (2, 3, 8)]
    running = [(kmh, kmh * running_met_per_kmh) for kmh in (5, 25)]
    found = {
        "walking": (walking, LITERATURE, "acsm"),
        "running": (running, TRANSFERRED, "zhang"),
        "cycling": (cost.CYCLING_MET_BY_KMH, LITERATURE, "compendium"),
    }
    return {
        name: _rates([(kmh / 3.6, met) for kmh, met in points], mark, source)
        for name, (points, mark, source) in found.items()
    }


def step_lengths(seen: Seen) -> dict[str, Curve]:
    """Pass each curve through the cadence of the treadmill recordings, whose speed is known.

    In walking, a step grows in proportion to cadence. In running it grows faster, since most
    runners gain speed by a longer step: these slopes are chosen.
    """
    curves = {}
    for name, kmh, shape in (
        ("walking", 4, ((0.7, 0.7), (1.0, 1.0), (1.3, 1.3))),
        ("running", 8, ((0.9, 0.92), (1.0, 1.0), (1.16, 1.42))),
    ):
        spm = seen[f"{name}_{kmh}_kmh"]["cadence_spm"]
        step = kmh * 1000 / 60 / spm / _USUAL_HEIGHT_M
        points = [(round(spm * x), round(step * y, 3)) for x, y in shape]
        curves[name] = Curve(points, TRANSFERRED, "recordings, chosen")
    return curves


def _rates(points: Iterable[tuple[float, float]], mark: str, source: str) -> Curve:
    return Curve([(x, round(met, 2) / 60) for x, met in points], mark, source)
