"""Runs the unit's self-test (paee_device/selftest.py), and checks its answers."""

from base64 import b64encode
from binascii import crc32
from collections import Counter

import numpy as np

from paee.core.errors import PaeeError
from paee.flashing.kernels import Call
from paee.flashing.remote import Remote
from paee.flashing.sensor import G_MG, Mg, corrected_mg, is_still
from paee.flashing.vectors import record_vectors
from paee_device.meter.window import RATE_HZ
from paee_device.records.identity import Identity

# The data sheets allow some 100 mg of offset on each axis, and 3% of gain.
_UNCALIBRATED_MG = 200
_CALIBRATED_MG = 40
_RATE_ERROR = 0.15  # the sensor's clock, and a sample either way
_TRIES = 10
_BYTES_A_KERNEL = 2000  # a quarter of a second on the serial line


class SelfTestError(PaeeError):
    def __init__(self, fault: str) -> None:
        super().__init__(f"the self-test failed: {fault}.")


def check_chips(remote: Remote) -> None:
    """This also starts the accelerometer."""
    if silent := remote.call("test_board", "silent_chips"):
        raise SelfTestError(
            f"no answer from the {' or the '.join(silent)}. Check `board`, or set the unit aside"
        )


def read_second(remote: Remote) -> Mg:
    return np.array(remote.call("test_board", "second_of_samples"), float).reshape(-1, 3)


def check_gravity(remote: Remote, unit: Identity) -> float:
    """Return the size of gravity in milli-g."""
    for _ in range(_TRIES):
        samples_mg = read_second(remote)
        if abs(len(samples_mg) / RATE_HZ - 1) > _RATE_ERROR:
            raise SelfTestError(
                f"the accelerometer gave {len(samples_mg)} samples in a second, not {RATE_HZ}. "
                "Set the unit aside"
            )
        if is_still(samples_mg):
            break
    else:
        raise SelfTestError("the unit is moving. Lay it down, and run the command again")
    gravity_mg = float(np.linalg.norm(corrected_mg(samples_mg.mean(axis=0), unit)))
    is_calibrated = unit.encode() != Identity(unit.serial, unit.board).encode()
    if abs(gravity_mg - G_MG) > (_CALIBRATED_MG if is_calibrated else _UNCALIBRATED_MG):
        raise SelfTestError(
            f"gravity reads {gravity_mg / G_MG:.2f} g. "
            "Try `calibrate_sensor`, or set the unit aside"
        )
    return gravity_mg


def check_kernels(remote: Remote) -> int:
    """Return the number of kernels."""
    calls = known_answers()
    for call in calls:
        buffers = [b64encode(buffer) for buffer in call.before]
        answer = remote.call("self_test", "run_kernel", call.kernel, call.arguments, buffers)
        if answer != (call.result, [crc32(buffer) for buffer in call.after]):
            raise SelfTestError(
                f"{call.kernel} gives a wrong answer on this unit. Install the release of "
                "MicroPython that `paee flash --dry-run` names"
            )
    return len({call.kernel for call in calls})


def known_answers() -> list[Call]:
    """Choose as many of each kernel's vectors as the serial line carries quickly."""
    sent: Counter[str] = Counter()
    chosen = []
    for call in dict.fromkeys(record_vectors(seed=0)):
        if sent[call.kernel] < _BYTES_A_KERNEL:
            sent[call.kernel] += sum(map(len, call.before))
            chosen.append(call)
    return chosen
