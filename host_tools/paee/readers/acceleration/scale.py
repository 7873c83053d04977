"""What the size of the values says of their unit, and of gravity."""

import numpy as np

from paee.readers import units
from paee.readers.acceleration.layout import Layout
from paee.readers.source import Source

_WINDOW_S = 2.0
_GRAVITY_G = (0.6, 1.7)  # what the steady part comes to, from rest to a sprint
_MIN_GRAVITY_G = 0.4
_MAX_STEADY_G = 4.0
_USUAL = ("g", "m/s2", "mg")


def settle(
    source: Source, layout: Layout, given: str | None, values: np.ndarray, rate_hz: float
) -> tuple[str, bool]:
    """The unit of float[3, n], and whether they hold gravity."""
    steady = _steady_size(values, rate_hz)
    apparent = next(
        (u for u in _USUAL if _GRAVITY_G[0] <= steady * units.size_g(u) <= _GRAVITY_G[1]), None
    )
    unit = given or layout.units or apparent or layout.usual_units
    if unit is None:
        raise source.error(
            f"it names no unit, and gravity does not show one (the steady part is {steady:.3g}). "
            "Add `units` with g, mg, m/s2 or the number of counts in 1 g."
        )
    steady_g = steady * units.size_g(unit)
    has_gravity = layout.has_gravity
    if has_gravity is None:
        has_gravity = steady_g >= _MIN_GRAVITY_G
    looks_smaller = apparent and not given and layout.has_gravity is None and not has_gravity
    if steady_g > _MAX_STEADY_G or (looks_smaller and _is_steady(values, steady)):
        says = f"`units` says {unit}" if given else f"{layout.name(layout.axes[0])} says {unit}"
        looks = f", so they look like {apparent.replace('s2', 's^2')}" if apparent else ""
        advice = f"`units='{apparent}'`" if apparent else "`units` with the counts in 1 g"
        raise source.error(
            f"{says}, but gravity comes to {steady:.3g} in its values{looks}. "
            f"Add {advice}, or correct the header."
        )
    return unit, has_gravity


def _steady_size(values: np.ndarray, rate_hz: float) -> float:
    """The size of the mean over a few seconds: gravity if that is there, and else near zero."""
    if not values.size:
        return 0.0
    size = min(values.shape[1], round(_WINDOW_S * rate_hz))
    means = values[:, : values.shape[1] // size * size].reshape(3, -1, size).mean(axis=2)
    sizes = np.sort(np.linalg.norm(means, axis=0))
    return float(sizes[len(sizes) // 2])


def _is_steady(values: np.ndarray, steady: float) -> bool:
    """Whether the steady part is most of the signal, as gravity is and a drift is not."""
    return float(np.linalg.norm(values, axis=0).mean()) < 2 * steady
