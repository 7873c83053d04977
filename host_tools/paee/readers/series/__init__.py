"""Heart rates and speeds over time. Each module gives None for a file that is not its own."""

import numpy as np

from paee.readers import tracks
from paee.readers.containers import first_part, parts
from paee.readers.options import ReadOptions
from paee.readers.series import empatica, polar, table
from paee.readers.series.readings import HEART_RATE, SPEED, Quantity, Readings
from paee.readers.source import Source
from paee.readers.stamps import Times

__all__ = ["HEART_RATE", "SPEED", "Quantity", "Readings", "read"]

_PREFERRED = ("hr.csv", "ibi.csv")  # of the files in an archive


def read(source: Source, quantity: Quantity, options: ReadOptions) -> Readings:
    def rank(part: Source) -> int:
        name = part.file_name.lower()
        return _PREFERRED.index(name) if name in _PREFERRED else len(_PREFERRED)

    def read_part(part: Source) -> Readings:
        return (
            _of_track(part, quantity)
            or empatica.read(part, quantity)
            or polar.read(part, quantity)
            or table.read(part, quantity, options)
        )

    return first_part(sorted(parts(source), key=rank), read_part)


def _of_track(source: Source, quantity: Quantity) -> Readings | None:
    track = tracks.open_source(source)
    if track is None:
        return None
    timed = np.isfinite(track.t_s)
    if not timed.any():
        raise source.error("its points have no times. Export the recorded track, not a route.")
    values = track.hr_bpm if quantity is HEART_RATE else track.speeds_mps()
    times = Times.after(track.start, track.t_s[timed])
    return Readings(
        track.source, times, quantity.believed(values[timed]), lacks_date=not track.start
    )
