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
        notes=[*subject.notes, *_notes(content)],
        days=content.days,
        unit="kJ" if in_kj else "kcal",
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
    if not subject.entries:
        return
    latest = subject.entries[-1]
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
    if content.undated:
        yield (
            f"{_duration(content.undated.duration_ms)} were measured while the unit's clock was "
            "unset, and are in no day below. They get their dates at the next sync."
        )
    if no_energy_ms := sum(total.no_energy_ms for total in content.days.values()):
        yield (
            f"Energy could not be calculated for {_duration(no_energy_ms)}: the unit had no "
            "calibration, no wearer or no known activity. The movement is kept."
        )
    if count := sum(1 for total in content.days.values() if total.totals_only_ms):
        yield (
            f"The unit's flash filled before a sync, so {count} of the days are known from their "
            "totals, in whole or in part. That part has no profile and no active minutes."
        )


def _day_name(day: date, content: Content) -> str:
    if content.subject.has_calendar:
        return f"{day.day} {day:%b %Y}"
    return f"Day {(day - next(iter(content.days))).days + 1}"


def _duration(duration_ms: int) -> str:
    if duration_ms < 59_500:
        return f"{round(duration_ms / 1000)} s"
    hours, minutes = divmod(round(duration_ms / 60_000), 60)
    return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"
