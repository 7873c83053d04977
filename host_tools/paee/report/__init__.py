"""The wearer's report: one HTML file that needs nothing else."""

from collections.abc import Iterable, Iterator
from datetime import timedelta
from pathlib import Path

from paee.core.errors import InputError
from paee.core.output import write_file
from paee.estimation.metering import Measurement
from paee.estimation.results import activity_name
from paee.history import Entry
from paee.portable.sums import since_midnight_ms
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
    day_start: timedelta | None = None,
) -> None:
    """Write the report of a recording. `settings` give it a goal and a unit of energy."""
    params = measurement.params
    placement = PLACEMENTS[params.placement] if params else None
    entries = [
        Entry("", 0, segment, activity_name(segment.activity, params), placement, profile)
        for segment in measurement.segments
    ]
    if day_start is not None:
        if not measurement.dated:
            raise InputError(
                "`day_start` needs clock times, which the recording lacks. Add `start`."
            )
        entries = list(_with_day_start(entries, day_start // timedelta(minutes=1)))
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


def _with_day_start(entries: Iterable[Entry], day_start_min: int) -> Iterator[Entry]:
    """Yield copies whose days start at this time. A segment that crosses it is split."""
    for entry in entries:
        duration_ms = entry.segment.duration_ms
        copy = entry.part(0, duration_ms)
        copy.segment.day_start_min = day_start_min
        left_ms = (day_start_min + 24 * 60) * 60_000 - since_midnight_ms(copy.segment)
        if left_ms < duration_ms:
            yield from (copy.part(0, left_ms), copy.part(left_ms, duration_ms))
        else:
            yield copy
