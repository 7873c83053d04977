"""Cortex MetaSoft workbooks, as .xlsx or as the XML of Excel 2003."""

from dataclasses import replace

from paee.readers.calorimetry.breaths import Breaths
from paee.readers.calorimetry.series import Calorimetry


def refine(breaths: Breaths, plain: Calorimetry) -> Calorimetry | None:
    if breaths.names[0] != "t" or not any(name.startswith("v'o2") for name in breaths.names):
        return None
    start = breaths.moment(breaths.value_beside("start time", "startzeit"))
    return replace(plain, format="Cortex MetaSoft", start=start)
