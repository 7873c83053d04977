"""Logs of NMEA 0183. The points are the RMC sentences with a fix, or else the GGA ones."""

import math
import re
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from functools import reduce
from operator import xor
from typing import NamedTuple

from paee.readers import dates, numbers, units
from paee.readers.source import HEAD_BYTES, Source
from paee.readers.text import line_blocks
from paee.readers.tracks.track import Point, Track

_ANY = re.compile(r"\$(G[A-Z]|BD)(RMC|GGA|GSV|GSA|GLL|VTG),")
_SENTENCE = re.compile(rb"\$([A-OQ-Z][A-Z](RMC|GGA),[^$*\n]{0,200})(?:\*([0-9A-Fa-f]{2})|$)", re.M)
_SIX_DIGITS = re.compile(r"(\d\d)(\d\d)(\d\d(?:\.\d*)?)", re.ASCII)
_ANGLE = re.compile(r"(\d{1,3})([0-5]\d(?:\.\d*)?)", re.ASCII)
_SIGNS = {"N": 1, "E": 1, "S": -1, "W": -1}


class _Fix(NamedTuple):
    day: datetime | None
    point: Point  # its time is that of the day


def read(source: Source, head: str) -> Track | None:
    if not _ANY.search(head):
        return None
    fixes: dict[bytes, list[_Fix]] = {b"RMC": [], b"GGA": []}
    damaged, has_checksums = 0, False
    for sentence in _sentences(source):
        body, kind, checksum = sentence.groups()
        has_checksums = has_checksums or checksum is not None
        try:
            if has_checksums and int(checksum or "", 16) != reduce(xor, body):
                raise ValueError("wrong checksum")
            fields = body.decode().split(",")
            if fix := _rmc(fields) if kind == b"RMC" else _gga(fields):
                fixes[kind].append(fix)
        except (ValueError, LookupError):
            damaged += 1
    if damaged:
        source.warn(f"sentences that are damaged are left out: {damaged:,}.")
    return _track(source, fixes[b"RMC"] or fixes[b"GGA"])


def _sentences(source: Source) -> Iterator[re.Match[bytes]]:
    for block in line_blocks(source, HEAD_BYTES):
        yield from _SENTENCE.finditer(block)


def _rmc(fields: list[str]) -> _Fix | None:
    if fields[2] != "A":
        return None
    speed_mps = numbers.number(fields[7]) * units.SPEED["knots"] if fields[7] else math.nan
    day = datetime.strptime(fields[9], "%d%m%y").replace(tzinfo=UTC) if fields[9] else None
    return _Fix(day, _point(fields[1], fields[3:7])._replace(speed_mps=speed_mps))


def _gga(fields: list[str]) -> _Fix | None:
    return None if fields[6] in ("", "0") else _Fix(None, _point(fields[1], fields[2:6]))


def _point(time: str, position: list[str]) -> Point:
    parts, north, east = _SIX_DIGITS.fullmatch(time), *map(_ANGLE.fullmatch, position[::2])
    if not (parts and north and east):
        raise ValueError("a field is not in its form")
    return Point(
        int(parts[1]) * 3600 + int(parts[2]) * 60 + float(parts[3]),
        _SIGNS[position[1]] * (int(north[1]) + float(north[2]) / 60),
        _SIGNS[position[3]] * (int(east[1]) + float(east[2]) / 60),
    )


def _track(source: Source, fixes: list[_Fix]) -> Track:
    points: list[Point] = []
    first_day, first = fixes[0] if fixes else (None, Point(0, 0, 0))
    for day, point in fixes:
        t_s = point.t_s - first.t_s
        if day and first_day:
            t_s += (day - first_day).total_seconds()
        elif points:  # the day is the one that brings it nearest to the point before
            t_s += round((points[-1].t_s - t_s) / dates.DAY_S) * dates.DAY_S
        points.append(point._replace(t_s=t_s))
    start = first_day + timedelta(seconds=first.t_s) if first_day else None
    return Track.of(source, "NMEA", start, points)
