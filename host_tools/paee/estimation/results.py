"""A measurement as JSON and as tables."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from paee.cli.terminal import print_table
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
}


@dataclass
class Totals:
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

    def as_json(self) -> dict[str, Any]:
        return {
            "duration_s": self.duration_ms / 1000,
            "ac_gs": self.ac_mgs / 1000,
            "paee_kcal": self.paee_cal / 1000,
            "steps": self.steps,
        }

    def cells(self) -> list[str]:
        rate_kcal_min = self.paee_cal * 60 / self.duration_ms if self.duration_ms else 0.0
        return [
            clock_time(self.duration_ms / 1000),
            f"{self.ac_mgs / 1000:,.1f}",
            f"{self.steps:,}",
            f"{rate_kcal_min:.1f}",
            f"{self.paee_cal / 1000:,.1f}",
        ]


COLUMNS = ["time", "AC (g*s)", "steps", "kcal/min", "PAEE (kcal)"]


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
    """The costliest first."""
    ordered = sorted(segments, key=lambda segment: segment.activity)
    totals = [
        (activity_name(activity, params), Totals.of(run))
        for activity, run in groupby(ordered, key=lambda segment: segment.activity)
    ]
    return dict(sorted(totals, key=lambda item: (-item[1].paee_cal, -item[1].duration_ms)))


def print_json(file: object, measurement: Measurement, **more: object) -> None:
    """One line. The segments are written one by one, as a week has some ten thousand."""
    params = measurement.params
    by_activity = totals_by_activity(measurement.segments, params)
    summary = {
        "totals": Totals.of(measurement.segments).as_json(),
        "activities": {name: totals.as_json() for name, totals in by_activity.items()},
        "parameters": {"name": params.name, "id": f"{params.id:08x}"} if params else None,
        "warnings": measurement.warnings,
    }
    print(f'{{"file": {json.dumps(str(file))}, "segments": [', end="")
    for number, segment in enumerate(measurement.segments):
        print(", " * bool(number) + json.dumps(_segment_json(segment, measurement)), end="")
    print(f"], {json.dumps(summary | more)[1:]}", flush=True)


def _segment_json(segment: Segment, measurement: Measurement) -> dict[str, Any]:
    return {
        "start_s": round(measurement.start_s(segment), 3),
        "duration_s": segment.duration_ms / 1000,
        "activity": activity_name(segment.activity, measurement.params),
        "ac_gs": segment.ac_mgs / 1000,
        "paee_kcal": segment.paee_cal / 1000,
        "steps": segment.steps,
        "cadence_spm": round(segment.steps * 60_000 / max(1, segment.duration_ms), 1),
        "hr_bpm": segment.hr_bpm or None,
        "source": SOURCE_NAMES.get(segment.source, "none"),
        "flags": flag_names(segment.flags),
    }


def print_summary(measurement: Measurement) -> None:
    """Time, movement and energy by activity."""
    by_activity = totals_by_activity(measurement.segments, measurement.params)
    print_table(
        ["activity", *COLUMNS],
        [[name, *totals.cells()] for name, totals in by_activity.items()],
        footer=["total", *Totals.of(measurement.segments).cells()],
    )


def print_profile(measurement: Measurement) -> None:
    """The profile of eq. 3: each unbroken run of one activity, in order."""
    runs: list[list[Segment]] = []
    for segment in measurement.segments:
        if (
            runs
            and runs[-1][0].activity == segment.activity
            and not segment.flags & record.FLAG_GAP
        ):
            runs[-1].append(segment)
        else:
            runs.append([segment])
    rows = [
        [
            activity_name(run[0].activity, measurement.params),
            f"{measurement.start_s(run[0]):.1f}",
            *Totals.of(run).cells(),
        ]
        for run in runs
    ]
    print_table(["activity", "from (s)", *COLUMNS], rows)
