"""ZAN text files: [parameter] declares the columns, and [Data] has a line for each breath."""

import re

import numpy as np

from paee.readers import numbers
from paee.readers.calorimetry.series import Calorimetry
from paee.readers.source import Source

_COLUMN = re.compile(r"P=(\d{1,9}),([\d.]{1,20}),(.*)", re.ASCII)
_BREATH = re.compile(r"B\d+=[^,]*,(.*)")
# By id, as the names follow the software's language.
_TIME, _VO2, _VCO2, _HR = 340, 305, 306, 310
_BY_NAME = {"zeit": _TIME, "time": _TIME, "vo2": _VO2, "vco2": _VCO2, "hr": _HR}


def read(source: Source, lines: list[str]) -> Calorimetry | None:
    lines = [line.strip() for line in lines]
    if not {"[parameter]", "[data]"} <= {line.lower() for line in lines if line.startswith("[")}:
        return None
    columns: dict[int, tuple[int, float]] = {}  # by id: the place, and the divisor
    for place, column in enumerate(filter(None, map(_COLUMN.fullmatch, lines))):
        if numbers.is_number(column[2]) and (divisor := numbers.number(column[2])) > 0:
            columns.setdefault(_BY_NAME.get(column[3].lower(), int(column[1])), (place, divisor))
    if _TIME not in columns or _VO2 not in columns:
        raise source.error("it declares no time or no VO2. Export it again.")

    breaths = [breath[1].split(",") for breath in map(_BREATH.fullmatch, lines) if breath]
    t_s, vo2, vco2, hr_bpm = (
        _values(breaths, columns.get(key)) for key in (_TIME, _VO2, _VCO2, _HR)
    )
    valid = np.isfinite(t_s) & np.isfinite(vo2)
    if not valid.any():
        raise source.error("it holds no breaths. Export it again.")
    if not valid.all():
        source.warn(f"breaths that are damaged or cut short are left out: {(~valid).sum():,}.")
    hr_bpm = np.where((hr_bpm > 0) & (hr_bpm < 255), hr_bpm, np.nan)
    order = np.flatnonzero(valid)[np.argsort(t_s[valid], kind="stable")]
    return Calorimetry(
        source,
        "ZAN",
        t_s[order],
        1000 * vo2[order],
        1000 * vco2[order] if (vco2 > 0).any() else None,
        hr_bpm[order] if (hr_bpm > 0).any() else None,
    )


def _values(breaths: list[list[str]], column: tuple[int, float] | None) -> np.ndarray:
    if column is None:
        return np.full(len(breaths), np.nan)
    place, divisor = column
    # A cell that ends a short line may have been cut.
    width = max(map(len, breaths), default=0)
    cells = [row[place] if place + (len(row) < width) < len(row) else "" for row in breaths]
    return np.array(
        [numbers.number(c) / divisor if numbers.is_number(c) else np.nan for c in cells]
    )
