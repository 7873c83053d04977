"""Fills the page. Text from a unit or a file goes in escaped, or as JSON that no tag can end."""

import re
from base64 import b64encode
from collections.abc import Iterator
from datetime import date
from hashlib import sha256
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from paee import __version__
from paee.core.text import plain
from paee.report.content import Content, Subject

_PAGE = Path(__file__).with_name("page")
_SCRIPTS = ("format.js", "charts.js", "activities.js", "report.js")
# The report is one file, so its modules are joined into one, which needs no imports.
_IMPORT = re.compile(r"^import [^;]*;\n", re.MULTILINE)
_KJ_PER_KCAL = 4.184


def render(subject: Subject) -> str:
    content = Content(subject)
    script = "\n".join((_PAGE / name).read_text(encoding="utf-8") for name in _SCRIPTS)
    script = _IMPORT.sub("", script)
    in_kj = bool(subject.settings and subject.settings.kilojoules)
    environment = Environment(
        loader=FileSystemLoader(_PAGE),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters |= {
        "energy": lambda cal: f"{cal / 1000 * (_KJ_PER_KCAL if in_kj else 1):,.1f}",
        "duration": _duration,
        "day": lambda day: _day_name(day, content),
        "plain": plain,
    }
    return environment.get_template("report.html").render(
        title=subject.title,
        facts=list(_facts(content)),
        notes=[*subject.notes, *subject.late_notes(), *_notes(content)],
        days=content.days,
        unit="kJ" if in_kj else "kcal",
        empty_range=_range_name(*subject.asked_days),
        is_recording=subject.is_recording,
        data=content.as_json(),
        script=script,
        script_hash=b64encode(sha256(script.encode()).digest()).decode(),
        version=__version__,
    )


def _facts(content: Content) -> Iterator[str]:
    subject, days = content.subject, list(content.days)
    if days and subject.has_calendar:
        yield " to ".join(_day_name(day, content) for day in sorted({days[0], days[-1]}))
    if subject.has_calendar and content.day_starts_min:
        yield f"A day starts at {' or '.join(map(_time_of_day, content.day_starts_min))}"
    latest = content.latest
    if latest is None:
        return
    if latest.unit:
        yield f"Unit {latest.unit}"
    if latest.placement:
        yield f"Worn at the {latest.placement}"
    if wearer := latest.profile:
        kg = wearer.weight_dag / 100
        imperial = subject.settings and subject.settings.imperial
        weight = f"{kg / 0.45359237:.0f} lb" if imperial else f"{round(kg, 1):g} kg"
        yield f"{'Male' if wearer.sex else 'Female'}, {wearer.age_years}, {weight}"


def _notes(content: Content) -> Iterator[str]:
    subject = content.subject
    if subject.is_recording and subject.has_calendar and len(content.days) > 1:
        start = _time_of_day(content.day_starts_min[0])
        yield (
            f"A day runs from {start} to {start}, so this recording is spread over "
            f"{len(content.days)} days. The arrows show the others, and All adds them up."
        )
    if content.undated.duration_ms:
        yield (
            f"{_duration(content.undated.duration_ms)} were measured while the unit's clock was "
            "unset, and are in no day below. They get their dates at the next sync."
        )
    if no_energy_ms := sum(total.no_energy_ms for total in content.days.values()):
        yield (
            f"Energy could not be calculated for {_duration(no_energy_ms)}: the unit had no "
            "calibration, no wearer or no known activity. The movement is kept, and the "
            "charts show that time striped."
        )
    if count := sum(1 for total in content.days.values() if total.totals_only_ms):
        yield (
            f"The unit's memory filled before a sync, so for {count} day{'s' * (count > 1)} it "
            "kept only totals, in whole or in part. That time has no chart, and its active minutes "
            "are not known."
        )
    if corrected_ms := sum(total.corrected_ms for total in content.days.values()):
        yield (
            f"{_duration(corrected_ms)} were corrected afterwards. That time has a line above it "
            "in the charts, and its days have a star in the table."
        )


def _time_of_day(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"


def _range_name(first: date | None, last: date | None) -> str:
    ends = (("from", first), ("to" if first else "up to", last))
    return " ".join(f"{word} {day.day} {day:%b %Y}" for word, day in ends if day)


def _day_name(day: date, content: Content) -> str:
    if content.subject.has_calendar:
        return f"{day.day} {day:%b %Y}"
    return f"Day {(day - next(iter(content.days))).days + 1}"


def _duration(duration_ms: int) -> str:
    if 0 < duration_ms < 59_500:
        return f"{round(duration_ms / 1000)} s"
    hours, minutes = divmod(round(duration_ms / 60_000), 60)
    return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"
