"""The wearer's report: one HTML file that needs nothing else."""

from pathlib import Path

from paee.core.output import write_file
from paee.estimation.metering import Measurement
from paee.estimation.results import activity_name
from paee.history import Entry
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
        notes=[*filter(None, [note]), *measurement.warnings],
        settings=settings,
        is_recording=True,
        has_calendar=measurement.dated,
    )
    write_file(path, render(subject))
