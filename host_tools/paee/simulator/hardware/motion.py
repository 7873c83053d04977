"""What the accelerometer feels, as samples that fall due in virtual time."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

NOMINAL_RATE_HZ = 25.0
Samples = NDArray[np.int16]
Stretch = tuple[int, Samples]

_NO_SAMPLES: Samples = np.zeros((0, 3), np.int16)


class Motion:
    """Lies face up until it is worn. From then on there are samples only within the stretches."""

    def __init__(self) -> None:
        self.rate_hz = NOMINAL_RATE_HZ
        self._stretches: Iterator[Stretch] = self._lie_still()
        self._start_us = 0
        self._mg: Samples | None = _NO_SAMPLES
        self._taken = 0

    def wear(self, stretches: Iterable[Stretch], now_us: int) -> None:
        self._stretches = iter(stretches)
        self._mg, self._taken = _NO_SAMPLES, 0
        self.take(now_us)

    def take(self, until_us: int) -> Samples:
        """The samples since the last call. Each is ready halfway through its own period."""
        parts = []
        while self._mg is not None:
            due = int((until_us - self._start_us) * self.rate_hz / 1e6 + 0.5)
            if due > self._taken:
                parts.append(self._mg[self._taken : due])
                self._taken = due
            if self._taken < len(self._mg):
                break
            self._start_us, self._mg = next(self._stretches, (0, None))
            self._taken = 0
        return parts[0] if len(parts) == 1 else np.concatenate([_NO_SAMPLES, *parts])

    def _lie_still(self) -> Iterator[Stretch]:
        mg = np.tile(np.array([0, 0, 1000], np.int16), (1500, 1))
        start_us = 0.0
        while True:
            yield round(start_us), mg
            start_us += len(mg) * 1e6 / self.rate_hz
