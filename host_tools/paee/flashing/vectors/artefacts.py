"""The kernels that find a machine's hum and tumbling."""

from array import array

import numpy as np

from paee_device.meter.artefacts import Artefacts
from paee_device.meter.window import BIAS_MG, WINDOW_SAMPLES, Window


def exercise(random: np.random.Generator) -> None:
    turns = np.arange(WINDOW_SAMPLES) * random.uniform(0.1, 0.3)
    tumbling = 1000 * np.column_stack([np.cos(turns), np.sin(turns), 0 * turns])
    hum = np.outer(np.sin(2.1 * np.arange(WINDOW_SAMPLES)), (300, 100, -50))
    rails = random.choice((-BIAS_MG, BIAS_MG - 1), (77, 3))
    for mg in (tumbling, hum, rails):
        window = Window()
        window.add(array("h", (mg + BIAS_MG).astype(int).ravel()), 0, len(mg), 5120, BIAS_MG)
        Artefacts().classify(window, 1000)
