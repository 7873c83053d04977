"""Vyntus CPX text exports: a line with the subject's id, then names, units and mm:ss times."""

from dataclasses import replace

from paee.readers.calorimetry.breaths import Breaths
from paee.readers.calorimetry.series import Calorimetry


def refine(breaths: Breaths, plain: Calorimetry) -> Calorimetry | None:
    table = breaths.table
    first = next(filter(None, table.above), [""])[0].lower()
    if not first.startswith("id") or "v'o2" not in breaths.names:
        return None
    return replace(plain, format="Vyntus") if table.columns["t_s"].unit == "min" else None
