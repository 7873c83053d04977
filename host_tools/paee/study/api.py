"""`paee.build_study`: from people, recordings and measured energy to a study table."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from typing import Unpack

from paee.analysis.wear_rules import (
    MIN_VALID_DAYS,
    MIN_WEAR_HOURS,
    DayStart,
    WearRules,
    day_start_min,
)
from paee.core.checks import check_choice
from paee.core.errors import InputError
from paee.core.output import check_outputs, write_file
from paee.core.progress import ProgressCallback
from paee.estimation.inputs import load_calibration
from paee.estimation.reading import ReadArguments, read_options
from paee.study.assembly import Participant, Protocol
from paee.study.metabolism import SETTLE_S
from paee.study.model import Study
from paee.study.people import Names
from paee.study.plausibility import energy_doubt
from paee.study.sessions import FILES, Visit, read_visits
from paee.study.table import study_text
from paee.study.totals import TotalsTable
from paee_device.records.params import PLACEMENTS

log = logging.getLogger(__name__)


def build_study(
    subjects: Path | str,
    *,
    placement: str,
    recording: str | None = None,
    labels: str | None = None,
    calorimetry: str | None = None,
    heart_rate: str | None = None,
    speed: str | None = None,
    totals: Path | str | None = None,
    out: Path | str | None = None,
    params: Path | str | None = None,
    recogniser: Path | str | None = None,
    day_start: DayStart = "06:00",
    offset_s: float = 0.0,
    align: str = "clock",
    settle_s: float = SETTLE_S,
    min_wear_hours: float = MIN_WEAR_HOURS,
    min_valid_days: int = MIN_VALID_DAYS,
    progress: ProgressCallback = lambda share: None,
    **reading: Unpack[ReadArguments],
) -> Study:
    """Join each person's movement to their measured energy, and write the table to `out`, if given.

    `recording` to `speed` are patterns, such as "{subject}/wrist.cwa".
    docs/maker/calibration.md explains the arguments.
    """
    check_choice("placement", placement, PLACEMENTS)
    check_choice("align", align, ("clock", "start"))
    if settle_s < 0:
        raise InputError("`settle_s` is negative. Give the seconds to skip at the start of a bout.")
    options = read_options(**reading)
    rules = WearRules(day_start_min(day_start), min_wear_hours, min_valid_days)
    given = zip(FILES, (recording, labels, speed, heart_rate, calorimetry), strict=True)
    patterns, names = {kind: str(pattern) for kind, pattern in given if pattern}, Names()
    visits = read_visits(Path(subjects), patterns, offset_s, names, options)
    if out:
        named = [Path(path) for path in (subjects, totals, params, recogniser) if path]
        check_outputs([Path(out)], named + [path for v in visits for path in v.files.values()])
    if not totals and not any("calorimetry" in visit.files for visit in visits):
        raise InputError("no measured energy is named. Add `calorimetry` or `totals`.")
    start = timedelta(minutes=rules.day_start_min)
    table = TotalsTable(Path(totals), start, names, options) if totals else None
    calibration = load_calibration(placement, params, recogniser)
    protocol = Protocol(placement, calibration, options, table, settle_s, align == "clock", rules)
    study = _assemble(Path(out or "study").name, visits, protocol, progress)
    if out:
        write_file(Path(out), study_text(study))
    return study


def _assemble(
    name: str, visits: Sequence[Visit], protocol: Protocol, progress: ProgressCallback
) -> Study:
    by_subject: dict[str, list[Visit]] = {}
    for visit in visits:
        by_subject.setdefault(visit.person.subject, []).append(visit)
    listed, totals = visits[0].row.table, protocol.totals
    for subject, rows in totals.rows.items() if totals else ():
        if subject not in by_subject:
            raise rows[0].error(
                f"subject {subject!r} is not in {listed.source.name}. Add or correct it."
            )
    tables = [listed, *([totals.table] if totals else [])]
    periods, warnings = [], [text for table in tables for text in table.source.named_warnings()]
    for done, (subject, own) in enumerate(by_subject.items(), 1):
        log.info("measuring subject %s", subject)
        participant = Participant(own, protocol)
        periods += participant.periods()
        warnings += participant.warnings
        progress(done / len(by_subject))
    if not periods:
        raise InputError("\n  ".join(["no period is left to write. Fix these causes:", *warnings]))
    study = Study(name, periods, protocol.placement)
    return replace(study, warnings=[*warnings, *filter(None, [energy_doubt(study)])])
