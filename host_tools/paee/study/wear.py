"""Checks that the sensor was worn during a period of measured energy, by the cohort's rules.

The energy is that of the whole period. Movement that the sensor missed would therefore inflate the
fitted factors. So a long period, such as one of doubly labelled water, needs enough valid days,
and its gaps are imputed.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from paee.analysis.wear_rules import DAY_MIN, WearRules, impute
from paee.readers.dates import DAY_S
from paee.study.model import NOT_WORN, StudyRow
from paee.study.movement import UNKNOWN, Movement
from paee.study.totals import Total

DAY_LONG_S = 20 * 3600  # from here a period holds meals and sleep
BOUT_WEAR = 0.9  # the share of a shorter period

_LONGEST_BOUT_S = 6 * 3600  # a longer recording whose total has no times is from daily life
_NOTED_S = 600  # of time without wear
_NEARBY_DAYS = 7  # before and after the period, from which its gaps are filled too


Parts = Sequence[tuple[Movement, float]]  # each recording, and the t_s at which the period starts


def worn_rows(total: Total, parts: Parts, rules: WearRules) -> tuple[list[StudyRow], str | None]:
    """Return the period's rows, or none if it is left out, and what to tell the user about it."""
    length_s = total.end_s - total.start_s
    rows = [
        row
        for movement, start_s in parts
        for row in movement.entries(start_s, start_s + length_s)
        if row.activity not in (NOT_WORN, UNKNOWN)
    ]
    worn_s, note = sum(row.duration_s for row in rows), None
    if worn_s > 1.01 * length_s + 1:
        raise total.row.error("several recordings cover this period. Use clock times.")
    is_from_daily_life = total.is_daily or length_s > _LONGEST_BOUT_S
    if length_s >= DAY_LONG_S or (is_from_daily_life and not total.has_times):
        period = _LongPeriod(parts, length_s)
        if shortfall := period.shortfall(rules):
            return [], f"is left out, as {shortfall}."
        rows = period.filled(rows)
    elif worn_s < BOUT_WEAR * length_s:
        return [], (
            f"is left out, as {worn_s / length_s:.0%} of it has a known activity and it takes "
            f"{BOUT_WEAR:.0%}."
        )
    empty_s = length_s - sum(row.duration_s for row in rows)
    if length_s - worn_s > _NOTED_S:
        note = (
            f"has {(length_s - worn_s) / 3600:.1f} h without wear. Of these, "
            f"{max(0, length_s - worn_s - empty_s) / 3600:.1f} h are imputed from the same clock "
            f"time on other days, and {max(0, empty_s) / 3600:.1f} h count as rest."
        )
    return [*rows, StudyRow(NOT_WORN, empty_s, 0.0)] if empty_s > 1 else rows, note


class _LongPeriod:
    def __init__(self, parts: Parts, length_s: float) -> None:
        self._length_s = length_s
        margin_min = _NEARBY_DAYS * DAY_MIN
        self._minute = np.arange(-margin_min, int(length_s // 60) + 1 + margin_min)
        self._inside_s = (length_s - 60 * self._minute).clip(0, 60) * (self._minute >= 0)
        self._sums: dict[str, np.ndarray] = {}  # by activity: seconds and AC of each minute
        self._rows: dict[str, StudyRow] = {}
        for movement, start_s in parts:
            edges_s = start_s + 60 * np.append(self._minute, self._minute[-1] + 1)
            for row in movement.entries(edges_s[0], edges_s[-1]):
                if row.activity not in (NOT_WORN, UNKNOWN):
                    sums = _by_minute(movement, row.activity, edges_s)
                    self._sums[row.activity] = self._sums.get(row.activity, 0) + sums
                    self._rows.setdefault(row.activity, row)
        self._worn_s = sum((sums[0] for sums in self._sums.values()), np.zeros(len(self._minute)))

    def shortfall(self, rules: WearRules) -> str | None:
        """Say why the period has too little wear, if it has. Its days count from its start."""
        days = int((self._length_s + DAY_S - DAY_LONG_S) // DAY_S)
        if not days:
            return (
                f"its recording lasts {self._length_s / 3600:.1f} h, which is no whole day. "
                "If the energy is for just those hours, give start_s and end_s"
            )
        inside = self._inside_s > 0
        day = self._minute[inside] // DAY_MIN
        worn_s = np.bincount(day, np.minimum(self._worn_s, self._inside_s)[inside])[:days]
        length_s = np.bincount(day, self._inside_s[inside])[:days]
        valid = int(rules.is_valid_day(worn_s.round(), length_s.round(), np.ones(days, bool)).sum())
        needed = min(days, rules.min_valid_days)
        if valid >= needed:
            return None
        return (
            f"{worn_s.sum() / length_s.sum():.0%} of it was worn. Days with "
            f"{rules.min_wear_hours:g} h of wear: {valid} of {days}, and it needs {needed}. "
            "See `min_wear_hours` and `min_valid_days`"
        )

    def filled(self, measured: Sequence[StudyRow]) -> list[StudyRow]:
        """Return the measured rows, with the imputed time and movement added."""
        rows = list(measured)
        weight = self._inside_s / 60  # 1 for the minutes of the period
        for activity, sums in self._sums.items():
            added_s, added_gs = (
                float(impute(each, self._worn_s, self._minute % DAY_MIN, 60.0) @ weight)
                for each in sums
            )
            if added_s < 1:
                continue
            index = next((n for n, row in enumerate(rows) if row.activity == activity), len(rows))
            if index == len(rows):
                rows.append(replace(self._rows[activity], duration_s=0.0, ac_gs=0.0))
            row = rows[index]
            rows[index] = replace(
                row, duration_s=row.duration_s + added_s, ac_gs=(row.ac_gs or 0.0) + added_gs
            )
        return rows


def _by_minute(movement: Movement, activity: str, edges_s: np.ndarray) -> np.ndarray:
    own = movement.activity == activity
    start_s, end_s = movement.start_s[own], movement.end_s[own]
    knots_s = np.maximum.accumulate(np.column_stack((start_s, end_s)).ravel())
    sums = []
    for amounts in (end_s - start_s, movement.ac_gs[own]):
        total = np.cumsum(amounts)
        running = np.column_stack((total - amounts, total)).ravel()
        sums.append(np.diff(np.interp(edges_s, knots_s, running)))
    return np.array(sums)
