"""Reads people's files: recordings, calorimeter exports, tracks and tables."""

from __future__ import annotations

import os
from contextlib import suppress
from typing import TYPE_CHECKING

from paee.core.errors import InputError
from paee.readers.options import DEFAULTS, ReadOptions

if TYPE_CHECKING:
    from paee.readers.calorimetry import Calorimetry
    from paee.readers.recording import Recording
    from paee.readers.tracks import Track

__all__ = ["ReadOptions", "open_any", "open_calorimetry", "open_recording"]


def open_recording(path: str | os.PathLike[str], options: ReadOptions = DEFAULTS) -> Recording:
    """A file of acceleration in any known format, which its content decides."""
    from paee.readers.acceleration import open_source
    from paee.readers.source import NotThisKindError, Source

    source = Source(path)
    try:
        return open_source(source, options)
    except InputError as error:
        other = None
        with suppress(InputError):
            other = _track_or_calorimetry(path, options)
        if other is None:
            raise
        raise NotThisKindError.of(source, f"it holds no acceleration. {other.USE}") from error


def open_calorimetry(
    path: str | os.PathLike[str], options: ReadOptions = DEFAULTS, weight_kg: float | None = None
) -> Calorimetry:
    """A calorimeter's export. `weight_kg` is needed only for one that has VO2 per kg alone."""
    from paee.readers.calorimetry import open_source
    from paee.readers.source import Source

    return open_source(Source(path), options, weight_kg)


def open_any(
    path: str | os.PathLike[str], options: ReadOptions = DEFAULTS
) -> Recording | Calorimetry | Track:
    from paee.readers.source import NotThisKindError

    try:
        return _track_or_calorimetry(path, options) or open_recording(path, options)
    except NotThisKindError as error:
        raise NotThisKindError(f"{error} Nor is it a track, or a table of time and VO2.") from None


def _track_or_calorimetry(
    path: str | os.PathLike[str], options: ReadOptions
) -> Calorimetry | Track | None:
    from paee.readers import calorimetry, tracks
    from paee.readers.source import NotThisKindError, Source

    source = Source(path)
    if track := tracks.open_source(source):
        return track
    if calorimetry.is_likely(source):
        with suppress(NotThisKindError):
            return open_calorimetry(path, options)
    return None
