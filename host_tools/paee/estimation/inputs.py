"""Loads what the meter needs beside a recording: its calibration and the auxiliary files."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from paee.estimation.auxiliary import AuxiliaryInputs
from paee.estimation.metering import Calibration
from paee.parameters import load_parameters, shipped_parameters
from paee.parameters.recognisers import load_recogniser, shipped_recogniser

if TYPE_CHECKING:
    from paee.readers.options import ReadOptions
    from paee.readers.recording import Recording

FileName = str | os.PathLike[str]


def load_calibration(
    placement: str, params: FileName | None = None, recogniser: FileName | None = None
) -> Calibration:
    """Load a parameter set and a recogniser. The built-in one is used where no file is named."""
    return Calibration(
        load_parameters(os.fspath(params), placement) if params else shipped_parameters(placement),
        load_recogniser(os.fspath(recogniser), placement)
        if recogniser
        else shipped_recogniser(placement),
    )


def read_auxiliary(
    recording: Recording,
    options: ReadOptions,
    labels: FileName | None = None,
    activity: str | None = None,
    speed: FileName | None = None,
    heart_rate: FileName | None = None,
) -> AuxiliaryInputs:
    """Read the files onto the recording's time axis. Their warnings join the recording's."""
    if not (labels or activity or speed or heart_rate):
        return AuxiliaryInputs()
    from paee.readers import side  # many modules, which most runs do not need

    def read(reader: Callable[..., Any], name: FileName | None) -> Any:
        return reader(side.beside(name, recording), recording, options) if name else None

    whole = side.whole_recording(activity, recording) if activity else []
    return AuxiliaryInputs(
        read(side.read_labels, labels) or whole,
        read(side.read_speed, speed),
        read(side.read_heart_rate, heart_rate),
        is_open_choice=bool(activity and not labels),
    )
