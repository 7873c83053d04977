"""Prints a measurement as JSON or as tables."""

import json

from paee.cli.terminal import print_table
from paee.estimation.metering import Measurement
from paee.estimation.results import (
    Totals,
    activity_name,
    clock_time,
    measurement_json,
    totals_by_activity,
)
from paee_device.records.segment import FLAG_GAP, Segment

COLUMNS = ["time", "AC (g*s)", "steps", "kcal/min", "PAEE (kcal)"]


def cells(totals: Totals) -> list[str]:
    """Return the text for each of COLUMNS."""
    rate_kcal_min = totals.paee_cal * 60 / totals.duration_ms if totals.duration_ms else 0.0
    return [
        clock_time(totals.duration_s),
        f"{totals.ac_gs:,.1f}",
        f"{totals.steps:,}",
        f"{rate_kcal_min:.1f}",
        f"{totals.paee_kcal:,.1f}",
    ]


def print_json(file: object, measurement: Measurement, **more: object) -> None:
    print(json.dumps(measurement_json(file, measurement) | more), flush=True)


def print_summary(measurement: Measurement) -> None:
    """Print time, movement and energy by activity."""
    by_activity = totals_by_activity(measurement.segments, measurement.params)
    print_table(
        ["activity", *COLUMNS],
        [[name, *cells(totals)] for name, totals in by_activity.items()],
        footer=["total", *cells(Totals.of(measurement.segments))],
    )


def print_profile(measurement: Measurement) -> None:
    """Print each unbroken run of one activity, in order."""
    runs: list[list[Segment]] = []
    for segment in measurement.segments:
        if runs and runs[-1][0].activity == segment.activity and not segment.flags & FLAG_GAP:
            runs[-1].append(segment)
        else:
            runs.append([segment])
    rows = [
        [
            activity_name(run[0].activity, measurement.params),
            f"{measurement.start_s(run[0]):.1f}",
            *cells(Totals.of(run)),
        ]
        for run in runs
    ]
    print_table(["activity", "from (s)", *COLUMNS], rows)
