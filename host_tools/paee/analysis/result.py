"""The result of `paee.estimate`."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from paee.core.wearer import Wearer
from paee.estimation import results
from paee.estimation.metering import Measurement
from paee.estimation.results import SegmentResult, Totals


@dataclass(frozen=True, repr=False, eq=False)
class Estimate:
    """Energy, time and steps of one recording, in kcal and seconds."""

    file: str
    wearer: Wearer
    method: str
    recording: dict[str, Any]  # the format, start and units that were found
    measurement: Measurement  # the meter's own records, which are not a stable interface

    @cached_property
    def totals(self) -> Totals:
        return Totals.of(self.measurement.segments)

    @property
    def paee_kcal(self) -> float:
        """Physical activity energy expenditure: the energy above rest."""
        return self.totals.paee_kcal

    @property
    def duration_s(self) -> float:
        """The recorded time, without holes."""
        return self.totals.duration_s

    @property
    def ac_gs(self) -> float:
        """The time integral of the acceleration without gravity, summed over the axes."""
        return self.totals.ac_gs

    @property
    def steps(self) -> int:
        return self.totals.steps

    @property
    def warnings(self) -> list[str]:
        """Sentences on what to check before trusting the result."""
        return self.measurement.warnings

    @cached_property
    def activities(self) -> dict[str, Totals]:
        """The totals of each activity, the one with most energy first."""
        return results.totals_by_activity(self.measurement.segments, self.measurement.params)

    @cached_property
    def segments(self) -> list[SegmentResult]:
        """Stretches of one activity, in order of time."""
        return [SegmentResult.of(each, self.measurement) for each in self.measurement.segments]

    def to_dict(self) -> dict[str, Any]:
        """Return what `paee estimate --json` prints."""
        more = {"method": self.method, "recording": dict(self.recording)}
        return results.measurement_json(self.file, self.measurement) | more

    def __repr__(self) -> str:
        return (
            f"Estimate(file={self.file!r}, paee_kcal={self.paee_kcal:.1f}, "
            f"duration_s={self.duration_s:.0f}, steps={self.steps}, "
            f"segments={len(self.measurement.segments)}, warnings={len(self.warnings)})"
        )
