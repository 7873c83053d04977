"""The wearer's report: one HTML file that needs nothing else."""

from pathlib import Path

from paee.core.output import write_file
from paee.estimation.metering import Measurement
from paee.estimation.results import activity_name
from paee.history import Entry
from paee.readers.clock import Clock
from paee.report.content import Subject
from paee.report.html import render
from paee_device.records.params import PLACEMENTS
from paee_device.records.profile import Profile
from paee_device.records.settings import Settings

__all__ = ["Subject", "render", "write_report"]


def write_report(
    path: Path,
    measurement: Measurement,
    profile: Profile,
    *,
    title: str = "Activity report",
    note: str = "",
    settings: Settings | None = None,
) -> None:
    """The report of a recording. `settings` give it a goal and a unit of energy."""
    params = measurement.params
    placement = PLACEMENTS[params.placement] if params else None
    entries = [
        Entry("", 0, segment, activity_name(segment.activity, params), placement, profile)
        for segment in measurement.segments
    ]
    subject = Subject(
        entries,
        title=title,
        notes=[*filter(None, [note, _zone_note(measurement.clock)]), *measurement.warnings],
        settings=settings,
        is_recording=True,
        has_calendar=measurement.dated,
    )
    write_file(path, render(subject))


def _zone_note(clock: Clock) -> str | None:
    if clock.zone or not clock.is_dated:
        return None
    if clock.is_absolute:
        return "Days and hours are in UTC, because the wearer's time zone is not known."
    return "Days and hours are as the recording's own clock shows them. It names no time zone."
