"""Recogniser files: the shipped ones, and a maker's own."""

from pathlib import Path

from paee.core.errors import InputError
from paee.core.resources import CALIBRATION
from paee_device.records.envelope import RecordError
from paee_device.records.params import PLACEMENTS
from paee_device.records.recogniser import Recogniser

MOST_BYTES = 24_000


def load_recogniser(path: Path | str, placement: str | None = None) -> bytes:
    """Read the record in a file. With `placement`, one trained for another is refused."""
    try:
        with open(path, "rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}. Check the name.") from None
    try:
        if len(data) > MOST_BYTES:
            raise RecordError(f"larger than {MOST_BYTES} bytes")
        trained_for = PLACEMENTS[Recogniser.decode(data).placement]
    except RecordError as error:
        raise InputError(
            f"{path} is not a usable recogniser ({error}). Name a file that `paee train` wrote."
        ) from None
    if placement and placement != trained_for:
        raise InputError(
            f"{path} was trained for the {trained_for}. Name a recogniser for the {placement}."
        )
    return data


def shipped_recogniser(placement: str) -> bytes:
    return load_recogniser(CALIBRATION / placement / "recogniser.bin", placement)
