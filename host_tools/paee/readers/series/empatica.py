"""Empatica's pulse: HR.csv and IBI.csv of the E4, and the beats in an EmbracePlus file."""

import re
from itertools import dropwhile

import numpy as np

from paee.readers import dates, numbers
from paee.readers.acceleration import embrace_plus
from paee.readers.acceleration.empatica import start_of
from paee.readers.cells import COMMENT_MARKS, shown, split_line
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
    lines = enumerate(head_text(source).splitlines()[:20], 1)
    head = [(line, cells) for line, text in lines if (cells := _cells(text))]
    head = list(dropwhile(lambda row: not start_of(row[1][0]), head))  # any titles
    if len(head) < 2:
        return None
    (first_line, first), (_, second) = head[:2]
    start, is_beats = start_of(first[0]), [cell.upper() for cell in first[1:]] == ["IBI"]
    is_rate = len(second) == 1 and numbers.is_number(second[0]) and not start_of(second[0])
    if not is_beats and not (len(first) == 1 and is_rate):
        return None
    numbered = enumerate(map(_cells, read_lines(source)), 1)
    rows = [(line, cells) for line, cells in numbered if cells and line > first_line]
    refuse_damage(source)
    values = np.array([_numbers(source, *row, 2 if is_beats else 1) for row in rows]).T
    values = values.reshape(2 if is_beats else 1, -1)
    if is_beats:
        t_s, intervals_s = values[:, np.isfinite(values[0])]
        return Readings(source, Times.after(start, t_s), from_intervals(intervals_s))
    if not values.size:
        return None
    if values[0, 0] != 1:  # its other sensors have the same layout, at higher rates
        raise NotThisKindError.of(
            source, f"this is an Empatica file at {values[0, 0]:g} Hz, not its pulse. Use HR.csv."
        )
    bpm = values[0, 1:]
    return Readings(source, Times.after(start, np.arange(len(bpm))), HEART_RATE.believed(bpm))


def _cells(line: str) -> list[str]:
    is_one_number = re.fullmatch(r"\s*\d+,\d+\s*", line)  # with a decimal comma
    delimiter = next((mark for mark in ";\t" if mark in line), ";" if is_one_number else ",")
    cells = split_line(line, delimiter)
    is_comment = cells and cells[0].startswith(COMMENT_MARKS)
    return [] if is_comment else [_plain(cell) for cell in cells if cell]


def _plain(cell: str) -> str:
    """Its numbers have no groups of thousands, so a single comma is a decimal mark."""
    return cell.replace(",", ".") if cell.count(",") == 1 and "." not in cell else cell


def _numbers(source: Source, line: int, cells: list[str], count: int) -> list[float]:
    try:
        if len(cells) == count:
            return [np.nan if c.lower() in numbers.MISSING else numbers.number(c) for c in cells]
    except ValueError:
        pass
    raise source.error(f"{shown(', '.join(cells))} is not a reading. Correct that row.", line)
