"""GPX 1.0 and 1.1, and Garmin's TCX, with the speed and heart rate that extensions add."""

import math
import re
from collections.abc import Iterator
from itertools import islice
from xml.etree.ElementTree import Element

import numpy as np

from paee.readers import numbers, stamps
from paee.readers.markup import elements, name_of
from paee.readers.source import Source
from paee.readers.stamps import Times
from paee.readers.tracks.track import Track

_FORMATS = (
    ("GPX", re.compile(r"<(\w+:)?gpx[\s>]"), "trkpt"),
    ("TCX", re.compile(r"<(\w+:)?TrainingCenterDatabase[\s>]"), "Trackpoint"),
)
# Where each element goes in a point: time, latitude, longitude, speed, heart rate, distance.
_PLACES = {
    **dict.fromkeys(("time", "Time"), 0),
    "LatitudeDegrees": 1,
    "LongitudeDegrees": 2,
    "speed": 3,
    "Speed": 3,
    "DistanceMeters": 5,
    **dict.fromkeys(("hr", "heartrate", "heartRate", "HeartRate", "HeartRateBpm", "Value"), 4),
}
_POINTS_AT_ONCE = 5000


def read(source: Source, head: str) -> Track | None:
    known = (entry for entry in _FORMATS if entry[1].search(head))
    if not head.lstrip().startswith("<") or (found := next(known, None)) is None:
        return None
    name, _, tag = found
    batches = list(_batches(map(_point, elements(source, (tag,)))))
    if not batches:
        raise source.error("it holds no track points. Record or export it again.")
    times = Times.joined(batch[0] for batch in batches)
    columns = np.hstack([batch[1] for batch in batches])
    del batches
    has_position = (np.abs(columns[0]) <= 90) & (np.abs(columns[1]) <= 360)
    columns[:2, ~has_position] = np.nan
    if name == "GPX" and not has_position.all():
        source.warn(f"points with no valid position: {(~has_position).sum():,}.")
    dated = np.flatnonzero(times.kind == stamps.DATED)
    if np.isnan(times.offset_s[dated]).any():
        source.warn(f"its times name no zone, and are taken as UTC, as {name} defines them.")
    times = times._replace(offset_s=np.nan_to_num(times.offset_s))
    start, t_s = None, np.full(len(has_position), np.nan)
    if len(dated):
        start, t_s[dated] = times.moment(dated[0]), times.at(dated).unix_s()
        t_s = (t_s - t_s[dated[0]]).round(6)
    return Track.of_columns(source, name, start, t_s, *columns)


def _point(element: Element) -> list[str | None]:
    point = [None, element.get("lat"), element.get("lon"), None, None, None]
    for child in element.iter():
        if (place := _PLACES.get(name_of(child.tag))) is not None:
            point[place] = child.text
    return point


def _batches(points: Iterator[list[str | None]]) -> Iterator[tuple[Times, np.ndarray]]:
    parser = stamps.StampParser("ymd")
    while batch := list(islice(points, _POINTS_AT_ONCE)):
        times, *columns = zip(*batch, strict=True)
        texts = stamps.as_stamps([(text or "").strip() for text in times])
        yield parser.parse(texts), np.array([_floats(column) for column in columns])


def _floats(texts: tuple[str | None, ...]) -> np.ndarray:
    try:
        values = np.array([float(text) if text else math.nan for text in texts])
    except ValueError:
        values = np.array([_number(text) for text in texts])
    return np.where(np.abs(values) < 1e12, values, np.nan)


def _number(text: str | None) -> float:
    try:
        return numbers.number((text or "").replace(",", "."))
    except ValueError:
        return math.nan
