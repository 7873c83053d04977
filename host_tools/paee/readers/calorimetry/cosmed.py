"""COSMED workbooks: the subject in columns A to I, and the breaths beside them."""

from dataclasses import replace

from paee.readers.calorimetry.breaths import Breaths
from paee.readers.calorimetry.series import Calorimetry


def refine(breaths: Breaths, plain: Calorimetry) -> Calorimetry | None:
    if not any(name.startswith("barometri") for name in breaths.names):
        return None
    day = breaths.value_beside("test date", "test-datum", "data test").removesuffix(" 00:00:00")
    time = breaths.value_beside("test time", "testzeit", "ora test")
    start = breaths.moment(f"{day} {time}") if day and time else None
    return replace(plain, format="COSMED", start=start)
