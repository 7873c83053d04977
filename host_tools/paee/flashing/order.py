"""What the maker asks to have put on a unit, checked before any unit is touched."""

import re
from dataclasses import dataclass
from pathlib import Path

from paee.core.boards import BoardSpec
from paee.core.errors import InputError
from paee.image.contents import Files, calibration_files
from paee.parameters import load_parameters, shipped_parameters
from paee.parameters.reading import read_document
from paee.parameters.recognisers import load_recogniser, shipped_recogniser
from paee_device.records.identity import MAX_SERIAL_BYTES
from paee_device.records.params import PLACEMENTS, ParameterSet
from paee_device.records.recogniser import Recogniser

_SERIAL = re.compile(rf"[A-Za-z0-9][A-Za-z0-9._-]{{0,{MAX_SERIAL_BYTES - 1}}}")


@dataclass(frozen=True)
class Sets:
    """A parameter set and a recogniser, both for where the unit is worn."""

    placement: str
    params: ParameterSet
    recogniser: bytes

    def files(self) -> Files:
        return calibration_files(self.params, self.recogniser)


def load_sets(
    board: BoardSpec, worn_at: str | None, params: Path | None, recogniser: Path | None
) -> Sets:
    """`worn_at` is the maker's word. Without it, only sets for the board's own placement pass."""
    placement = worn_at or board.placement
    if not worn_at:
        if params:
            _check_placement(board, params, read_document(params).placement)
        if recogniser:
            trained_for = Recogniser.decode(load_recogniser(recogniser)).placement
            _check_placement(board, recogniser, PLACEMENTS[trained_for])
    return Sets(
        placement,
        load_parameters(params, placement) if params else shipped_parameters(placement),
        load_recogniser(recogniser, placement) if recogniser else shipped_recogniser(placement),
    )


def _check_placement(board: BoardSpec, path: Path, made_for: str | None) -> None:
    if made_for not in (None, board.placement):
        raise InputError(
            f"{path} is for the {made_for}, and the {board.title} is worn at the "
            f"{board.placement}. If this unit is worn at the {made_for}, say so with --placement "
            f"{made_for}; otherwise name a file for the {board.placement}."
        )


def checked_serial(text: str) -> str:
    serial = text.strip()
    if not _SERIAL.fullmatch(serial):
        raise InputError(
            f"{text!r} cannot be a serial number. Use up to {MAX_SERIAL_BYTES} letters, digits, "
            "dots, dashes and underscores, and start with a letter or a digit, as in PAEE-0001."
        )
    return serial


def next_serial(serial: str) -> str:
    """PAEE-0099 is followed by PAEE-0100."""
    stem = serial.rstrip("0123456789")
    digits = serial[len(stem) :]
    if not digits:
        raise InputError(
            f"a batch counts up from --serial. End it with digits, as in {serial}0001."
        )
    return checked_serial(stem + str(int(digits) + 1).zfill(len(digits)))
