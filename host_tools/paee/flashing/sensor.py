"""Measures an accelerometer's gain and offset, from six positions at rest."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from paee.core.errors import PaeeError
from paee_device.records.envelope import RecordError
from paee_device.records.identity import GAIN_ONE, Identity

Mg = NDArray[np.float64]
Reader = Callable[[], Mg]  # a second of samples, one a row, with no gain or offset applied

G_MG = 1000
FACES = ("+x", "-x", "+y", "-y", "+z", "-z")

_STILL_MG = 15  # standard deviation on each axis; the chips' noise is under 4
_UPRIGHT = 0.9  # cosine: within 25 degrees of an axis
_SECONDS_A_FACE = 2
_PATIENCE_S = 120  # for each face


def is_still(samples_mg: Mg) -> bool:
    return len(samples_mg) > 1 and bool(samples_mg.std(axis=0).max() < _STILL_MG)


def corrected_mg(raw_mg: Mg, unit: Identity) -> Mg:
    return (raw_mg - unit.offsets_mg) * unit.gains / GAIN_ONE


def calibrate(
    read: Reader, unit: Identity, tell: Callable[[str], None], turn_unit: Callable[[], None]
) -> Identity:
    tell("Rest the unit on each of its six faces in turn, in any order, until that one is taken.")
    faces: dict[str, Mg] = {}
    while len(faces) < len(FACES):
        face, mean_mg = _next_face(read, [face for face in FACES if face not in faces])
        faces[face] = mean_mg
        turn = " Turn it to another face." if len(faces) < len(FACES) else ""
        tell(f"  {len(faces)} of 6 taken ({face} up).{turn}")
        if turn:
            turn_unit()
    offsets_mg, gains = solve(np.array([faces[face] for face in FACES]))
    try:
        return Identity(unit.serial, unit.board, _whole(offsets_mg), _whole(gains * GAIN_ONE))
    except RecordError:
        raise PaeeError(
            f"the sensor is faulty: its offsets are {_whole(offsets_mg)} mg and it needs gains of "
            f"{gains.round(2).tolist()}. Set the unit aside."
        ) from None


def solve(means_mg: Mg) -> tuple[Mg, Mg]:
    """Find the offsets and gains that make each reading 1 g long, so a face need not be level.

    The readings lie on the ellipsoid sum(a * v**2 + b * v) = 1, which is linear in a and b.
    """
    means_g = means_mg / G_MG
    a, b = np.linalg.solve(np.hstack([means_g**2, means_g]), np.ones(6)).reshape(2, 3)
    centre_g = -b / (2 * a)
    return centre_g * G_MG, np.sqrt(np.abs(a / (1 + a @ centre_g**2)))


def _next_face(read: Reader, wanted: list[str]) -> tuple[str, Mg]:
    recent: list[Mg] = []
    for _ in range(_PATIENCE_S):
        recent = [*recent, read()][-_SECONDS_A_FACE:]
        samples_mg = np.vstack(recent)
        if len(recent) == _SECONDS_A_FACE and is_still(samples_mg):
            mean_mg = samples_mg.mean(axis=0)
            axis = int(np.abs(mean_mg).argmax())
            face = FACES[2 * axis + int(mean_mg[axis] < 0)]
            if face in wanted and abs(mean_mg[axis]) > _UPRIGHT * np.linalg.norm(mean_mg):
                return face, mean_mg
    raise PaeeError(
        f"in {_PATIENCE_S} s the unit did not come to rest with {' or '.join(wanted)} up, so its "
        "sensor's calibration is unchanged. Prop it against a block, and try again."
    )


def _whole(values: Mg) -> tuple[int, ...]:
    return tuple(round(value) for value in values.tolist())
