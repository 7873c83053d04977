"""Finds the unit of a table's values, and whether they hold gravity, from their size."""

import numpy as np

from paee.readers import physics, units
from paee.readers.acceleration.layout import Layout
from paee.readers.source import Source

_GRAVITY_G = (0.6, 1.7)  # what the steady part comes to, from rest to a sprint
_MIN_GRAVITY_G = 0.4
_MAX_BIAS_G = 0.09  # of a recording from which gravity was removed
_MAX_STEADY_G = 4.0
_USUAL = ("g", "m/s2", "mg")


def settle(
    source: Source, layout: Layout, given: str | None, values: np.ndarray, rate_hz: float
) -> tuple[str, bool]:
    """Return the unit of float[3, n], and whether they hold gravity."""
    if not values.size:
        return given or layout.units or "g", layout.has_gravity is not False
    windows = physics.Windows.cut(values, rate_hz)
    steady = float(np.median(np.linalg.norm(windows.means, axis=0)))
    # Gravity is most of a signal, and a drift is not.
    is_gravity = layout.has_gravity is not False and windows.magnitudes.mean() < 2 * steady
    level = physics.Level.of_windows(windows)
    gravity = level.size if is_gravity else steady
    stated = given or layout.units
    apparent = next((u for u in _USUAL if _is_about_1_g(gravity * units.size_g(u))), None)
    unit = stated or apparent or layout.usual_units
    _refuse_stuck(source, windows, layout.units or given)
    if unit is None:
        fix = physics.unit_for(gravity) if is_gravity else "`units`"
        raise source.error(
            f"it names no unit, and gravity does not show one (the steady part is {gravity:.4g}). "
            f"Add {fix}, which takes g, mg, m/s2 or the number of counts in 1 g."
        )
    gravity_g = gravity * units.size_g(unit)
    is_low = is_gravity and level.magnitude * units.size_g(unit) < _GRAVITY_G[0]
    is_low = is_low and (apparent is not None or gravity_g > _MAX_BIAS_G)
    is_high = gravity_g > _GRAVITY_G[1]
    # The user may insist on a unit, unless the values are plainly in another.
    insists = given and not apparent and _MIN_GRAVITY_G <= gravity_g <= _MAX_STEADY_G
    if (is_low or is_high) and not insists:
        says = f"`units` says {unit}" if given else f"{layout.name(layout.axes[0])} says {unit}"
        looks = f", so they look like {apparent.replace('s2', 's^2')}" if apparent else ""
        fix = f"`units='{apparent}'`" if apparent else physics.unit_for(gravity)
        raise source.error(
            f"{says}, but gravity comes to {gravity:.3g} in its values{looks}. "
            f"Add {fix}, which makes that 1 g."
        )
    if layout.has_gravity is None:
        return unit, steady * units.size_g(unit) >= _MIN_GRAVITY_G
    return unit, layout.has_gravity


def _is_about_1_g(size_g: float) -> bool:
    return _GRAVITY_G[0] <= size_g <= _GRAVITY_G[1]


def _refuse_stuck(source: Source, windows: physics.Windows, unit: str | None) -> None:
    """An axis that is stuck throughout spoils gravity, and no unit would put that right."""
    is_flat = (windows.deviations == 0).mean(axis=1) > 0.9
    if not is_flat.any() or is_flat.all():
        return
    flat = np.median(windows.means[is_flat], axis=1)
    live = float(np.median(np.linalg.norm(windows.means[~is_flat], axis=0)))
    size_g = units.size_g(unit or "g")
    whole = float(np.hypot(live, np.linalg.norm(flat)))
    # Made-up data may hold an axis at exactly 0 or 1 g, in a unit other than that stated.
    if any(abs(whole * units.size_g(name) - 1) < 0.05 for name in _USUAL):
        return
    worst = int(np.abs(flat).argmax())
    # A coarse sensor at rest has flat axes too, at 1 g or less.
    is_high = not unit or abs(flat[worst]) * size_g > _GRAVITY_G[1]
    moves = windows.deviations.max() > 0.05 * live
    at_rail = is_high and (unit or moves) and abs(flat[worst]) > 1.5 * live
    lost_gravity = (
        unit and moves and is_flat.sum() == 1 and _MAX_BIAS_G < live * size_g < _GRAVITY_G[0]
    )
    if at_rail or (lost_gravity and not _is_about_1_g(whole * size_g)):
        value = f"{flat[worst]:.3g} {unit or ''}".strip()
        raise source.error(
            f"its {physics.AXES[np.flatnonzero(is_flat)[worst]]} axis is stuck at {value}, so the "
            "sensor is faulty and the energy would be wrong. Record again with another sensor."
        )
