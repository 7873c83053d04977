"""The tables of minutes and days for one person. `columns.py` defines each column."""

from datetime import date, timedelta
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from paee.analysis import columns
from paee.analysis.minutes import INTENSITIES, MINUTE_MS, MinuteSums
from paee.analysis.wear_rules import DAY_MIN, WearRules, impute, in_bouts, is_whole_day

if TYPE_CHECKING:
    import pyarrow

Columns = dict[str, Any]

# A column's sum, and the size of the column's unit in the sum's unit.
_SUMS = {
    "duration_s": ("duration_ms", 1000),
    "worn_s": ("worn_ms", 1000),
    "ac_gs": ("ac_mgs", 1000),
    "paee_kcal": ("paee_cal", 1000),
    "paee_kj_per_kg": ("paee_j_per_kg", 1000),
    "white_kj_per_kg": ("white_j_per_kg", 1000),
    "steps": ("steps", 1),
    **{f"{name}_s": (f"{name}_ms", 1000) for name in (*INTENSITIES, "no_energy", "clipped")},
}


class PersonTables:
    """Lays a person's minutes out over whole local days, the minutes without samples included."""

    def __init__(self, sums: MinuteSums, rules: WearRules, placement: str | None) -> None:
        self._sums, self._rules, self._placement = sums, rules, placement
        start_min = rules.day_start_min if sums.is_dated else 0
        near = np.unique(sums.minute // DAY_MIN)[:, None] + np.arange(-2, 3)
        grid = (np.unique(near)[:, None] * DAY_MIN + np.arange(DAY_MIN)).ravel()
        dates, since_start = np.divmod(sums.local(grid) - start_min, DAY_MIN)
        # Where the clocks go back across the start of a day, the new day goes on.
        dates = np.maximum.accumulate(dates)
        self.dates = np.unique(dates[grid.searchsorted(sums.minute)])  # days since 1970
        used = np.isin(dates, self.dates)
        self.day = self.dates.searchsorted(dates[used])  # of each minute, as an index
        self.clock_minute = since_start[used]  # after the start of the day
        self._row = grid[used].searchsorted(sums.minute)

    def by_minute(self, name: str) -> np.ndarray:
        """Return a sum for every minute of the days, with 0 where there are no samples."""
        values = np.zeros(len(self.day))
        values[self._row] = self._sums.sums.get(name, 0)
        return values

    def _by_day(self, values: np.ndarray) -> np.ndarray:
        return np.bincount(self.day, values)

    @cached_property
    def _mvpa_ms(self) -> np.ndarray:
        return self.by_minute("moderate_ms") + self.by_minute("vigorous_ms")

    @cached_property
    def _bout_ms(self) -> np.ndarray:
        return self._mvpa_ms * in_bouts(self._mvpa_ms >= MINUTE_MS / 2, self._rules.bout_minutes)

    def _calendar(self, day: np.ndarray) -> Columns:
        dates = self.dates[day]
        return {
            "day": dates.astype("datetime64[D]") if self._sums.is_dated else None,
            "day_number": dates - self.dates[0] + 1,
        }

    def minutes(self) -> "pyarrow.Table":
        """Return a row for each minute that has samples."""
        own, row = self._sums, self._row
        names = [name for name in own.activities if f"{name}.duration_ms" in own.sums]
        times_ms = np.array([own.sums[f"{name}.duration_ms"] for name in names])
        start_ms = MINUTE_MS * (own.minute if own.is_utc else own.local(own.minute))
        values = self._calendar(self.day[row]) | {
            "start": start_ms.astype("datetime64[ms]") if own.is_dated else None,
            "elapsed_min": own.minute - own.minute[0],
            "utc_offset_min": own.local(own.minute) - own.minute if own.is_utc else None,
            "activity": np.array(names, object)[times_ms.argmax(axis=0)],
            "enmo_mg": own.sums["enmo_mg_ms"] / own.sums["duration_ms"],
            "mvpa_bout_s": self._bout_ms[row] / 1000,
        }
        values |= {column: own.sums[name] / size for column, (name, size) in _SUMS.items()}
        if self._placement != "wrist":
            values["white_kj_per_kg"] = None
        return columns.arrow_table(columns.MINUTES, values, len(row), self._zone())

    def _zone(self) -> str | None:
        offsets = {offset_min for _, offset_min in self._sums.offsets}
        if self._sums.zone or not self._sums.is_utc:
            return self._sums.zone
        offset_min = offsets.pop()
        hours, minutes = divmod(abs(offset_min), 60)
        return "UTC" if offsets else f"{'-' if offset_min < 0 else '+'}{hours:02}:{minutes:02}"

    def day_rows(self) -> list[Columns]:
        """Return a row for each day that has samples."""
        values = {
            column: self._by_day(self.by_minute(name)) / size
            for column, (name, size) in _SUMS.items()
        }
        for name in self._sums.activities:
            for column, own in (("duration_s", "duration_ms"), ("paee_kcal", "paee_cal")):
                values[f"{name}.{column}"] = self._by_day(self.by_minute(f"{name}.{own}")) / 1000
        worn_s, length_s = values["worn_s"], 60 * np.bincount(self.day)
        whole = is_whole_day(self.day, self.by_minute("duration_ms") > 0)
        values |= {
            "length_s": length_s,
            "whole": whole,
            "valid": self._rules.is_valid_day(worn_s, length_s, whole),
            "mvpa_s": self._by_day(self._mvpa_ms) / 1000,
            "mvpa_bout_s": self._by_day(self._bout_ms) / 1000,
            "enmo_mg": _mean(self._by_day(self.by_minute("worn_enmo_mg_ms")), 1000 * worn_s),
        }
        values |= self._imputed(values)
        if self._placement != "wrist":
            values["white_kj_per_kg"] = values["white_kj_per_kg_imputed"] = np.nan * worn_s
        wanted = columns.days(self._sums.activities)
        return [
            columns.row(wanted, {name: each[n] for name, each in values.items()} | self._date(n))
            for n in range(len(self.dates))
        ]

    def _date(self, index: int) -> Columns:
        day = date(1970, 1, 1) + timedelta(days=int(self.dates[index]))
        known = {"day": day.isoformat(), "weekday": day.isoweekday(), "weekend": day.weekday() > 4}
        number = {"day_number": self.dates[index] - self.dates[0] + 1}
        return number | (known if self._sums.is_dated else {})

    def _imputed(self, measured: Columns) -> Columns:
        worn_s = self.by_minute("worn_ms") / 1000

        def added(amounts: np.ndarray) -> np.ndarray:
            return self._by_day(impute(amounts, worn_s, self.clock_minute, 60.0))

        values = {"imputed_s": added(worn_s)}
        for column in columns.IMPUTED_SUMS:
            name, size = _SUMS[column]
            values[f"{column}_imputed"] = measured[column] + added(self.by_minute(name)) / size
        values["mvpa_s_imputed"] = values["moderate_s_imputed"] + values["vigorous_s_imputed"]
        enmo = self.by_minute("worn_enmo_mg_ms")
        filled_ms = 1000 * (measured["worn_s"] + values["imputed_s"])
        return values | {"enmo_mg_imputed": _mean(self._by_day(enmo) + added(enmo), filled_ms)}

    def days(self) -> "pyarrow.Table":
        return columns.rows_table(columns.days(self._sums.activities), self.day_rows())


def _mean(total: np.ndarray, weight: np.ndarray) -> np.ndarray:
    return total / np.where(weight > 0, weight, np.nan)
