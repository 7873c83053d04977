"""Parameter sets: TOML for people, compiled to the record that a unit applies."""

from functools import cache
from pathlib import Path

from paee.core.errors import InputError
from paee.core.resources import CALIBRATION
from paee.parameters.compiling import compile_document
from paee.parameters.document import Document
from paee.parameters.reading import read_document
from paee_device.records.params import PLACEMENTS, ParameterSet

__all__ = ["load_parameters", "shipped_document", "shipped_parameters", "shipped_path"]


def load_parameters(path: Path | str, placement: str | None = None) -> ParameterSet:
    """Read the set in a TOML file. With `placement`, a set made for another one is refused."""
    document = read_document(Path(path))
    if placement and document.placement not in (None, placement):
        raise InputError(
            f"{path} is a set for the {document.placement}, and its slopes do not hold at the "
            f"{placement}. Name a set for the {placement}."
        )
    try:
        return compile_document(document, placement)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def shipped_path(placement: str) -> Path:
    if placement not in PLACEMENTS:
        raise InputError(
            f"no parameter set is shipped for the placement {placement!r}. "
            f"Choose {' or '.join(PLACEMENTS)}."
        )
    return CALIBRATION / placement / "params.toml"


@cache
def shipped_document(placement: str) -> Document:
    return read_document(shipped_path(placement))


def shipped_parameters(placement: str) -> ParameterSet:
    return compile_document(shipped_document(placement))
