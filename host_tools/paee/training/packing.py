"""Rounds a network to integers, and writes the record that a unit runs."""

import struct

import numpy as np

from paee.training.learning import INPUT_UNIT, INPUT_ZERO, Network
from paee.training.recipe import CLASSES, SMOOTHING, Recipe, Smoothing
from paee_device.records import activities, states
from paee_device.records.envelope import pack_text, seal
from paee_device.records.params import PLACEMENTS
from paee_device.records.recogniser import KIND, VERSION

SCORE_ZERO, SCORE_UNIT = 128, 4  # counts for a factor of e

_HIDDEN_ZERO = 1
_MOST_SHIFT = 15
_BIAS_ZERO = 1 << 23
_HOUSEHOLD_SWITCH = 2.0
_NAME_BYTES = 40


def pack(network: Network, recipe: Recipe) -> bytes:
    smoothing = SMOOTHING[recipe.placement]
    body = pack_text(recipe.name.encode()[:_NAME_BYTES].decode(errors="ignore"))
    body += struct.pack("<BH", PLACEMENTS.index(recipe.placement), smoothing.household_mg)
    body += bytes((len(network.means), states.COUNT))
    body += bytes(
        round(SCORE_UNIT * _switch_cost(smoothing, a, b))
        for a in states.ACTIVITIES
        for b in states.ACTIVITIES
    )
    body += bytes([len(network.biases), *map(len, network.biases)])
    for mean, gain in zip(network.means, network.gains, strict=True):
        body += struct.pack("<HB", mean, gain)

    zeros = [INPUT_ZERO, *[_HIDDEN_ZERO] * len(network.largest), SCORE_ZERO]
    units = [INPUT_UNIT, *(254 / largest.clip(1) for largest in network.largest), SCORE_UNIT]
    biases = [*network.biases[:-1], network.biases[-1] + class_biases(smoothing)]
    for i, weights in enumerate(network.weights):
        in_counts = (weights.T / units[i]).T * units[i + 1]
        body += _layer(in_counts, biases[i] * units[i + 1] + zeros[i + 1], zeros[i])
    return seal(KIND, VERSION, body)


def class_biases(smoothing: Smoothing) -> np.ndarray:
    return np.array([smoothing.class_bias.get(name, 0.0) for name in CLASSES])


def _layer(weights: np.ndarray, biases: np.ndarray, input_zero: int) -> bytes:
    units = [_unit(*unit, input_zero) for unit in zip(weights.T, biases, strict=True)]
    whole, totals, shifts = zip(*units, strict=True)
    by_eights = (np.array(whole) + 128).astype(np.uint8).reshape(len(units), -1, 8).swapaxes(0, 1)
    starts = b"".join((total + _BIAS_ZERO).to_bytes(3, "little") for total in totals)
    return starts + by_eights.tobytes() + bytes(shifts)


def _unit(weights: np.ndarray, bias: float, input_zero: int) -> tuple[np.ndarray, int, int]:
    """Whole weights and bias, and the largest shift at which they fit."""
    for shift in range(_MOST_SHIFT, -1, -1):
        whole = np.rint(weights * 2**shift)
        total = round((bias + 0.5) * 2**shift - input_zero * whole.sum())
        if np.abs(whole).max() <= 127 and abs(total) < _BIAS_ZERO:
            break
    return whole.clip(-127, 127), total, shift


def _switch_cost(smoothing: Smoothing, a: int, b: int) -> float:
    if a == b:
        return 0.0
    if {a, b} & {activities.CYCLING, activities.VEHICLE}:
        return smoothing.ride
    if {a, b} == {activities.STAIRS_UP, activities.STAIRS_DOWN}:
        return 2 * smoothing.stairs  # there is a walk between them
    if {a, b} & {activities.STAIRS_UP, activities.STAIRS_DOWN}:
        return smoothing.stairs
    if activities.is_gait(a) or activities.is_gait(b):
        return smoothing.gait
    return _HOUSEHOLD_SWITCH
