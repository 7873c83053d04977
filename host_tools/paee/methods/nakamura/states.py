"""The paper's seven states: the thresholds that part them, and what each costs."""

import json
from functools import cache
from typing import Any

from paee.core.resources import CALIBRATION
from paee.methods.nakamura.features import Window

# A state, or [feature, threshold, tree below it, tree from it upward].
Tree = Any

RUNNING_UPSTAIRS = "running_upstairs"
REFITTED_PATH = CALIBRATION / "pocket" / "nakamura.json"

# Tables 3 to 5. Its sitting band, 1.1 to 2.0 rad, is folded about the horizontal.
PUBLISHED: Tree = [
    "variance_g2",
    0.07,
    ["tilt_rad", 1.1, "standing", "sitting"],
    [
        "variance_g2",
        0.53,
        ["variance_g2", 0.33, "walking", ["tilt_range_rad", 0.67, "stairs_down", "stairs_up"]],
        ["variance_g2", 1.35, "running", RUNNING_UPSTAIRS],
    ],
]

# Table 6.
_FIXED_METS = {
    "sitting": 1.5,
    "standing": 1.8,
    "stairs_down": 3.0,
    "stairs_up": 8.0,
    RUNNING_UPSTAIRS: 15.0,
}
STATES = (*_FIXED_METS, "walking", "running")


@cache
def refitted() -> Tree:
    return json.loads(REFITTED_PATH.read_text("utf-8"))["tree"]


def state_of(window: Window, tree: Tree) -> str:
    while not isinstance(tree, str):
        feature, threshold, below, above = tree
        tree = below if getattr(window, feature) < threshold else above
    return tree


def cadence_spm(state: str, window: Window) -> float:
    if state in ("sitting", "standing"):
        return 0.0
    return window.running_spm if state in ("running", RUNNING_UPSTAIRS) else window.walking_spm


def mets(state: str, cadence_spm: float, height_m: float) -> float:
    """Return the state's MET. In gait it follows speed, which is cadence times step length."""
    if state == "walking":
        return 0.0272 * (0.45 * height_m * cadence_spm) + 1.2
    if state == "running":
        return 0.0930 * (0.5 * height_m * cadence_spm) - 4.7
    return _FIXED_METS[state]


def kcal(mets: float, weight_kg: float, duration_s: float) -> float:
    """Convert MET and time to kcal, as the paper does."""
    return 1.05 * mets * weight_kg * duration_s / 3600
