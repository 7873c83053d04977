"""Keeps modules and names importable from the paths that they had in an earlier release."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED_MODULES = {
    "paee.boards": "paee.core.boards",
    "paee.errors": "paee.core.errors",
    "paee.flashing.image": "paee.image.filesystem",
    "paee.metering": "paee.estimation.metering",
    "paee.recognisers": "paee.parameters.recognisers",
    "paee.resources": "paee.core.resources",
    "paee.wearer": "paee.core.wearer",
}
RENAMED = {"Sides": "AuxiliaryInputs"}  # within those modules


class _Importer:
    """Answers for the paths in MOVED_MODULES, and for no others."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED_MODULES else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Let Python create an empty module."""

    def exec_module(self, module: ModuleType) -> None:
        moved = vars(import_module(MOVED_MODULES[module.__name__]))
        names = {name: value for name, value in moved.items() if not name.startswith("_")}
        names |= {old: moved[new] for old, new in RENAMED.items() if new in moved}
        vars(module).update(names)


def install() -> None:
    sys.meta_path.append(_Importer())
