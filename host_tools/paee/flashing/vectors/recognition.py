"""The features, the network, Viterbi and the steps."""

from array import array

import numpy as np

from paee.flashing.kernels import call_kernel
from paee.parameters import shipped_parameters
from paee.parameters.recognisers import shipped_recogniser
from paee_device.meter.meter import Meter
from paee_device.meter.window import BIAS_MG, WINDOW_SAMPLES
from paee_device.records.recogniser import Recogniser

_EDGES = (0, 1, 7, 8, 255, 2**20, 2**28 - 1, 2**30 - 1)


def exercise(random: np.random.Generator) -> None:
    for value in _EDGES:
        call_kernel("meter.fixed.log2_x8", value)
        call_kernel("meter.fixed.isqrt", value)
        call_kernel("meter.fixed.ratio", -(value >> 1), value >> int(random.integers(2)))

    # A window of walking, so that the upright is known; one at rest; and a part one at the rails.
    phase = np.arange(WINDOW_SAMPLES)[:, None] * (0.46, 0.23, 0.46) + (0, 0, 1)
    walking = (
        BIAS_MG + np.sin(phase) * (300, 90, 150) + random.normal((-960, 90, -250), 20, (128, 3))
    )
    still = BIAS_MG + random.normal((-960, 90, -250), 4, (128, 3))
    violent = random.choice((0, 2 * BIAS_MG - 1), (77, 3))
    meter = Meter(lambda segment: None)
    meter.calibrate(shipped_parameters("wrist"), None)  # it has a rule for household
    meter.recognise_with(Recogniser.decode(shipped_recogniser("waist")))
    for samples in (walking.astype(int), still.astype(int), violent):
        meter.feed(array("h", samples.ravel()), len(samples), 40 * len(samples))
    meter.flush()
