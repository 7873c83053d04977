"""Logs of NMEA 0183. The points are the RMC sentences with a fix, or else the GGA ones."""

import math
import re
from array import array
from collections.abc import Iterator
from datetime import datetime
from functools import lru_cache, reduce
from operator import xor

import numpy as np

from paee.readers import dates, numbers, units
from paee.readers.source import HEAD_BYTES, Source
from paee.readers.text import line_blocks
from paee.readers.tracks.track import Track

_ANY = re.compile(r"\$(G[A-Z]|BD)(RMC|GGA|GSV|GSA|GLL|VTG),")
_SENTENCE = re.compile(rb"\$([A-OQ-Z][A-Z](RMC|GGA),[^$*\n]{0,200})(?:\*([0-9A-Fa-f]{2})|$)", re.M)
_SIX_DIGITS = re.compile(r"(\d\d)(\d\d)(\d\d(?:\.\d*)?)", re.ASCII)
_ANGLE = re.compile(r"(\d{1,3})([0-5]\d(?:\.\d*)?)", re.ASCII)
_SIGNS = {"N": 1, "E": 1, "S": -1, "W": -1}


def read(source: Source, head: str) -> Track | None:
    if not _ANY.search(head):
        return None
    # Five numbers for each fix: day, time of day, latitude, longitude and speed.
    fixes = {b"RMC": array("d"), b"GGA": array("d")}
    damaged, has_checksums = 0, False
    for sentence in _sentences(source):
        body, kind, checksum = sentence.groups()
        has_checksums = has_checksums or checksum is not None
        try:
            if has_checksums and int(checksum or "", 16) != reduce(xor, body):
                raise ValueError("wrong checksum")
            fields = body.decode().split(",")
            fixes[kind].extend(_rmc(fields) if kind == b"RMC" else _gga(fields))
        except (ValueError, LookupError):
            damaged += 1
    if damaged:
        source.warn(f"sentences that are damaged are left out: {damaged:,}.")
    return _track(source, fixes[b"RMC"] or fixes[b"GGA"])


def _sentences(source: Source) -> Iterator[re.Match[bytes]]:
    for block in line_blocks(source, HEAD_BYTES):
        yield from _SENTENCE.finditer(block)


def _rmc(fields: list[str]) -> tuple[float, ...]:
    if fields[2] != "A":
        return ()
    speed_mps = numbers.number(fields[7]) * units.SPEED["knots"] if fields[7] else math.nan
    return _day_s(fields[9]), *_point(fields[1], fields[3:7]), speed_mps


def _gga(fields: list[str]) -> tuple[float, ...]:
    return () if fields[6] in ("", "0") else (math.nan, *_point(fields[1], fields[2:6]), math.nan)


@lru_cache(maxsize=4)
def _day_s(text: str) -> float:
    return dates.wall_s(datetime.strptime(text, "%d%m%y")) if text else math.nan


def _point(time: str, position: list[str]) -> tuple[float, float, float]:
    parts, north, east = _SIX_DIGITS.fullmatch(time), *map(_ANGLE.fullmatch, position[::2])
    if not (parts and north and east):
        raise ValueError("a field is not in its form")
    return (
        int(parts[1]) * 3600 + int(parts[2]) * 60 + float(parts[3]),
        _SIGNS[position[1]] * (int(north[1]) + float(north[2]) / 60),
        _SIGNS[position[3]] * (int(east[1]) + float(east[2]) / 60),
    )


def _track(source: Source, fixes: "array[float]") -> Track:
    if not fixes:
        raise source.error("it holds no position with a fix. Record or export it again.")
    day_s, of_day_s, latitude, longitude, speed_mps = np.array(fixes).reshape(-1, 5).T
    # With no date, a fix is on the day that brings it nearest to the one before.
    t_s = np.unwrap(of_day_s, period=dates.DAY_S) - of_day_s[0]
    start = None
    if np.isfinite(day_s[0]):
        start = dates.from_unix(round(day_s[0] + of_day_s[0], 3), utc=True)
        t_s = np.where(np.isfinite(day_s), (day_s - day_s[0]) + (of_day_s - of_day_s[0]), t_s)
    no_pulse = np.full(len(t_s), np.nan)
    return Track.of_columns(source, "NMEA", start, t_s, latitude, longitude, speed_mps, no_pulse)
