"""Empatica's pulse: HR.csv and IBI.csv of the E4, and the beats in an EmbracePlus file."""

import numpy as np

from paee.readers import dates, numbers
from paee.readers.acceleration import embrace_plus
from paee.readers.acceleration.empatica import start_of
from paee.readers.cells import shown
from paee.readers.series.readings import HEART_RATE, Quantity, Readings, from_intervals
from paee.readers.source import NotThisKindError, Source
from paee.readers.stamps import Times
from paee.readers.table import read_lines
from paee.readers.text import head_text, refuse_damage


def read(source: Source, quantity: Quantity) -> Readings | None:
    if quantity is not HEART_RATE:
        return None
    if embrace_plus.is_avro(source):
        beats_s = embrace_plus.beats_s(source)
        times = Times.after(dates.from_unix(0, utc=True), beats_s[1:])
        return Readings(source, times, from_intervals(np.diff(beats_s)))
    head = [cells for line in head_text(source).splitlines()[:20] if (cells := _cells(line))]
    start = start_of(head[0][0]) if len(head) > 1 else None
    is_beats = bool(start) and [cell.upper() for cell in head[0][1:]] == ["IBI"]
    if not is_beats and not (start and len(head[0]) == len(head[1]) == 1):
        return None
    numbered = enumerate(map(_cells, read_lines(source)), 1)
    rows = [(line, cells) for line, cells in numbered if cells][1:]
    refuse_damage(source)
    values = np.array([_numbers(source, *row, 2 if is_beats else 1) for row in rows]).T
    if is_beats:
        return Readings(source, Times.after(start, values[0]), from_intervals(values[1]))
    if values[0, 0] != 1:  # its other sensors have the same layout, at higher rates
        raise NotThisKindError.of(
            source, f"this is an Empatica file at {values[0, 0]:g} Hz, not its pulse. Use HR.csv."
        )
    bpm = values[0, 1:]
    return Readings(source, Times.after(start, np.arange(len(bpm))), HEART_RATE.believed(bpm))


def _cells(line: str) -> list[str]:
    if (
        ";" in line
        or "\t" in line
        or ("." not in line and line.count(",") == 1 and line[-1:].isdigit())
    ):
        line = line.replace(",", ".").replace(";", ",").replace("\t", ",")  # decimal commas
    return [cell for part in line.split(",") if (cell := part.strip(' "\0\ufeff\xa0'))]


def _numbers(source: Source, line: int, cells: list[str], count: int) -> list[float]:
    try:
        if len(cells) == count:
            return [np.nan if c.lower() in numbers.MISSING else numbers.number(c) for c in cells]
    except ValueError:
        pass
    raise source.error(f"{shown(', '.join(cells))} is not a reading. Correct that row.", line)
