"""The meter's segments and their totals, in kcal and seconds, and as JSON."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from paee.estimation.metering import Measurement
from paee_device.records import segment as record
from paee_device.records.activities import built_in_name
from paee_device.records.params import ParameterSet
from paee_device.records.segment import Segment

SOURCE_NAMES = {
    record.SOURCE_NONE: "none",
    record.SOURCE_CHOSEN: "chosen",
    record.SOURCE_MOTION: "motion",
    record.SOURCE_GPS: "gps",
    record.SOURCE_HEART: "heart_rate",
}
FLAG_NAMES = {
    record.FLAG_CLIPPED: "clipped",
    record.FLAG_CLOCK_UNSET: "clock_unset",
    record.FLAG_GAP: "gap",
    record.FLAG_NO_ENERGY: "unpriced",
    record.FLAG_TIME_GUESSED: "time_guessed",
    record.FLAG_ARTEFACT: "artefact",
    record.FLAG_CHOICE_DOUBTED: "choice_doubted",
    record.FLAG_PULSE_IGNORED: "pulse_ignored",
}


@dataclass(repr=False)
class Totals:
    """Sums over segments. They are kept as whole numbers, so that they add up exactly."""

    duration_ms: int = 0
    ac_mgs: int = 0
    paee_cal: int = 0
    steps: int = 0

    @classmethod
    def of(cls, segments: Iterable[Segment]) -> "Totals":
        totals = cls()
        for segment in segments:
            totals.duration_ms += segment.duration_ms
            totals.ac_mgs += segment.ac_mgs
            totals.paee_cal += segment.paee_cal
            totals.steps += segment.steps
        return totals

    @property
    def duration_s(self) -> float:
        return self.duration_ms / 1000

    @property
    def ac_gs(self) -> float:
        return self.ac_mgs / 1000

    @property
    def paee_kcal(self) -> float:
        return self.paee_cal / 1000

    def as_json(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("duration_s", "ac_gs", "paee_kcal", "steps")}

    def __repr__(self) -> str:
        return f"Totals({', '.join(f'{key}={value}' for key, value in self.as_json().items())})"


@dataclass(frozen=True)
class SegmentResult:
    """A stretch of one activity. `start_s` is on the recording's own time axis."""

    start_s: float
    duration_s: float
    activity: str
    ac_gs: float
    paee_kcal: float
    steps: int
    cadence_spm: float
    hr_bpm: int | None
    speed_mps: float | None  # by GPS
    source: str  # of the activity: a value of SOURCE_NAMES
    flags: list[str]  # values of FLAG_NAMES

    @classmethod
    def of(cls, segment: Segment, measurement: Measurement) -> "SegmentResult":
        return cls(
            start_s=round(measurement.start_s(segment), 3),
            duration_s=segment.duration_ms / 1000,
            activity=activity_name(segment.activity, measurement.params),
            ac_gs=segment.ac_mgs / 1000,
            paee_kcal=segment.paee_cal / 1000,
            steps=segment.steps,
            cadence_spm=round(segment.steps * 60_000 / max(1, segment.duration_ms), 1),
            hr_bpm=segment.hr_bpm or None,
            speed_mps=segment.speed_cm_s / 100 if segment.speed_percent else None,
            source=SOURCE_NAMES.get(segment.source, "none"),
            flags=flag_names(segment.flags),
        )


def activity_name(activity: int, params: ParameterSet | None) -> str:
    return params.activity_name(activity) if params else built_in_name(activity)


def flag_names(flags: int) -> list[str]:
    return [name for bit, name in FLAG_NAMES.items() if flags & bit]


def clock_time(duration_s: float) -> str:
    minutes, seconds = divmod(round(abs(duration_s)), 60)
    return f"{'-' * (duration_s < 0)}{minutes // 60}:{minutes % 60:02}:{seconds:02}"


def totals_by_activity(
    segments: Sequence[Segment], params: ParameterSet | None
) -> dict[str, Totals]:
    """Return each activity's totals, the one with most energy first."""
    ordered = sorted(segments, key=lambda segment: segment.activity)
    totals = [
        (activity_name(activity, params), Totals.of(run))
        for activity, run in groupby(ordered, key=lambda segment: segment.activity)
    ]
    return dict(sorted(totals, key=lambda item: (-item[1].paee_cal, -item[1].duration_ms)))


def measurement_json(file: object, measurement: Measurement) -> dict[str, Any]:
    """Return the keys that the JSON of `estimate` and of `simulate` share."""
    segments, params = measurement.segments, measurement.params
    by_activity = totals_by_activity(segments, params)
    return {
        "file": str(file),
        "segments": [vars(SegmentResult.of(segment, measurement)) for segment in segments],
        "totals": Totals.of(segments).as_json(),
        "activities": {name: totals.as_json() for name, totals in by_activity.items()},
        "parameters": {"name": params.name, "id": f"{params.id:08x}"} if params else None,
        "warnings": list(measurement.warnings),
    }
