"""The parameter set and recogniser to put on a unit, checked before any unit is touched."""

from dataclasses import dataclass
from pathlib import Path

from paee.core.boards import BoardSpec
from paee.core.errors import InputError
from paee.image.contents import Files, calibration_files
from paee.parameters import load_parameters, shipped_parameters
from paee.parameters.reading import read_document
from paee.parameters.recognisers import load_recogniser, shipped_recogniser
from paee_device.records.params import PLACEMENTS, ParameterSet
from paee_device.records.recogniser import Recogniser


@dataclass(frozen=True)
class UnitCalibration:
    """A parameter set and a recogniser, both for where the unit is worn."""

    placement: str
    params: ParameterSet
    recogniser: bytes

    def files(self) -> Files:
        return calibration_files(self.params, self.recogniser)


def load_calibration(
    board: BoardSpec, worn_at: str | None, params: Path | None, recogniser: Path | None
) -> UnitCalibration:
    """Without `worn_at`, only files for the board's usual placement are accepted."""
    placement = worn_at or board.placement
    if not worn_at:
        if params:
            _check_placement(board, params, read_document(params).placement)
        if recogniser:
            trained_for = Recogniser.decode(load_recogniser(recogniser)).placement
            _check_placement(board, recogniser, PLACEMENTS[trained_for])
    return UnitCalibration(
        placement,
        load_parameters(params, placement) if params else shipped_parameters(placement),
        load_recogniser(recogniser, placement) if recogniser else shipped_recogniser(placement),
    )


def _check_placement(board: BoardSpec, path: Path, made_for: str | None) -> None:
    if made_for not in (None, board.placement):
        raise InputError(
            f"{path} is for the {made_for}, and the {board.title} is worn at the "
            f"{board.placement}. If this unit is worn at the {made_for}, say so with "
            f"`placement='{made_for}'`; otherwise name a file for the {board.placement}."
        )
