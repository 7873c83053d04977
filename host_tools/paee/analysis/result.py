"""The result of `paee.estimate`."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from paee.analysis.autocalibration import GravityCalibration
from paee.analysis.minutes import MinuteSums, sum_minutes
from paee.analysis.preparation import Signal
from paee.analysis.tables import PersonTables
from paee.analysis.wear_rules import (
    BOUT_MINUTES,
    MIN_WEAR_HOURS,
    DayStart,
    WearRules,
    day_start_min,
)
from paee.core.wearer import Wearer
from paee.estimation import results
from paee.estimation.metering import Measurement
from paee.estimation.results import SegmentResult, Totals

if TYPE_CHECKING:
    import pyarrow


@dataclass(frozen=True, repr=False, eq=False)
class Estimate:
    """Energy, time and steps of one recording, in kcal and seconds."""

    file: str
    wearer: Wearer
    placement: str | None
    method: str
    recording: dict[str, Any]  # the format, start and units that were found
    gravity_calibration: GravityCalibration | None  # if it was asked for
    clock_steps: list[tuple[float, float]]  # when the logger's clock was set, and by how many s
    # These two are not a stable interface.
    measurement: Measurement
    signal: Signal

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

    def minutes(
        self, *, day_start: DayStart = "00:00", bout_minutes: int = BOUT_MINUTES
    ) -> "pyarrow.Table":
        """Return a row for each clock minute that has samples."""
        rules = WearRules(day_start_min(day_start), bout_minutes=bout_minutes)
        return PersonTables(self.minute_sums(), rules, self.placement).minutes()

    def days(
        self,
        *,
        day_start: DayStart = "00:00",
        min_wear_hours: float = MIN_WEAR_HOURS,
        bout_minutes: int = BOUT_MINUTES,
    ) -> "pyarrow.Table":
        """Return a row for each local day that has samples."""
        rules = WearRules(day_start_min(day_start), min_wear_hours, bout_minutes=bout_minutes)
        return PersonTables(self.minute_sums(), rules, self.placement).days()

    def minute_sums(self) -> MinuteSums:
        """Return the internal form from which both tables are made."""
        return sum_minutes(self.measurement, self.signal, self.wearer.weight_kg)

    def to_dict(self) -> dict[str, Any]:
        """Return what `paee estimate --json` prints."""
        more = {"method": self.method, "recording": dict(self.recording)}
        if self.gravity_calibration:
            more["gravity_calibration"] = asdict(self.gravity_calibration)
        return results.measurement_json(self.file, self.measurement) | more

    def __repr__(self) -> str:
        return (
            f"Estimate(file={self.file!r}, paee_kcal={self.paee_kcal:.1f}, "
            f"duration_s={self.duration_s:.0f}, steps={self.steps}, "
            f"segments={len(self.measurement.segments)}, warnings={len(self.warnings)})"
        )
