"""What a calorimeter measured, whatever its format."""

from dataclasses import dataclass
from datetime import datetime
from typing import ClassVar

import numpy as np

from paee.readers import stamps
from paee.readers.recording import Recording
from paee.readers.source import Source
from paee.readers.stamps import Times
from paee.readers.timeline import Timeline


@dataclass(frozen=True)
class Calorimetry:
    """One value of each for a row. NaN is an empty cell; a VO2 of 0 is no reading either."""

    USE: ClassVar = "It is a calorimeter's export, which `paee study` takes."

    source: Source
    format: str
    t_s: np.ndarray
    vo2_ml_min: np.ndarray
    vco2_ml_min: np.ndarray | None = None
    hr_bpm: np.ndarray | None = None
    start: datetime | None = None  # the clock time at which t_s is 0
    times: Times | None = None  # as they are written

    def seconds_on(self, recording: Recording, by_clock: bool = True) -> np.ndarray:
        """Return the t_s of each row: by the clocks if both have one, and else from the start."""
        timeline, first_s = Timeline(recording, self.source), recording.first_s
        by_clock = by_clock and timeline.has_clock
        if by_clock and self.start:
            return timeline.place_start(self.start) + self.t_s
        if self.times and self.times.kind[0] >= stamps.TIME_OF_DAY:
            if by_clock and (t_s := timeline.times_of_day(self.times)) is not None:
                return np.maximum.accumulate(t_s)
            if not by_clock and self.t_s[0] >= 3600:  # times of day
                return first_s + self.t_s - self.t_s[0]
        # Both may count from one moment before either began.
        return self.t_s if self.t_s[0] >= first_s > 0 else first_s + self.t_s

    @property
    def warnings(self) -> list[str]:
        return self.source.warnings
