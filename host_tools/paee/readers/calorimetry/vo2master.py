"""VO2 Master CSV: a row for each second, with units in square brackets and no VCO2."""

from dataclasses import replace

from paee.readers.calorimetry.breaths import Breaths, start_before
from paee.readers.calorimetry.series import Calorimetry
from paee.readers.cells import cell_at


def refine(breaths: Breaths, plain: Calorimetry) -> Calorimetry | None:
    if not {"time[s]", "vo2[ml/min]"} <= set(breaths.names):
        return None
    clock_column = breaths.names.index("time") if "time" in breaths.names else None
    first = breaths.moment(cell_at(breaths.table.rows[0].cells, clock_column))
    return replace(plain, format="VO2 Master", start=start_before(first, plain.t_s[0]))
