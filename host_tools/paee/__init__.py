"""Physical activity energy expenditure (PAEE) from a wrist or waist accelerometer.

    wearer = paee.Wearer(sex="female", age=35, weight_kg=65, height_cm=168)
    result = paee.estimate("wrist.cwa", wearer, placement="wrist")

Each name is imported on first use, so `import paee` loads no heavy package.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from paee.core import aliases
from paee_device import VERSION as __version__

if TYPE_CHECKING:
    from paee.analysis.estimating import estimate
    from paee.analysis.result import Estimate
    from paee.cohorts.result import Cohort
    from paee.cohorts.running import cohort
    from paee.core.errors import InputError, PaeeError
    from paee.core.wearer import Wearer
    from paee.estimation.inspection import Inspection, inspect
    from paee.estimation.samples import Samples
    from paee.fitting.api import fit
    from paee.history import History
    from paee.study.api import build_study

# No submodule may have one of these names: importing it would replace the export.
_EXPORTS = {
    "Cohort": "cohorts.result",
    "Estimate": "analysis.result",
    "History": "history",
    "InputError": "core.errors",
    "Inspection": "estimation.inspection",
    "PaeeError": "core.errors",
    "Samples": "estimation.samples",
    "Wearer": "core.wearer",
    "build_study": "study.api",
    "cohort": "cohorts.running",
    "estimate": "analysis.estimating",
    "fit": "fitting.api",
    "inspect": "estimation.inspection",
}
__all__ = [
    "Cohort",
    "Estimate",
    "History",
    "InputError",
    "Inspection",
    "PaeeError",
    "Samples",
    "Wearer",
    "__version__",
    "build_study",
    "cohort",
    "estimate",
    "fit",
    "inspect",
]

if not TYPE_CHECKING:  # hidden from type checkers, so that they report a misspelt name

    def __getattr__(name: str) -> object:
        if name not in _EXPORTS:
            raise AttributeError(f"module 'paee' has no attribute {name!r}")
        return getattr(import_module(f"paee.{_EXPORTS[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


aliases.install()
