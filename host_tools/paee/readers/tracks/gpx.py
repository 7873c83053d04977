"""GPX 1.0 and 1.1, with the speed and heart rate that extensions add."""

import math
import re
from datetime import UTC, datetime

from paee.readers import dates, numbers
from paee.readers.markup import elements, local_name
from paee.readers.source import Source
from paee.readers.tracks.track import Point, Track

_ROOT = re.compile(r"<(\w+:)?gpx[\s>]")


def read(source: Source, head: str) -> Track | None:
    if not head.lstrip().startswith("<") or not _ROOT.search(head):
        return None
    start, points, damaged = None, [], 0
    for element in elements(source, ("trkpt",)):
        inside = {local_name(child).lower(): child.text or "" for child in element.iter()}
        latitude, longitude = _number(element.get("lat")), _number(element.get("lon"))
        if not (abs(latitude) <= 90 and abs(longitude) <= 360):
            damaged += 1
            continue
        moment = _moment(inside.get("time", ""))
        start = start or moment
        t_s = (moment - start).total_seconds() if moment and start else math.nan
        pulse = _number(inside.get("hr") or inside.get("heartrate"))
        points.append(Point(t_s, latitude, longitude, _number(inside.get("speed")), pulse))
    if damaged:
        source.warn(f"points with no valid position are left out: {damaged:,}.")
    return Track.of(source, "GPX", start, points)


def _number(text: str | None) -> float:
    try:
        return numbers.number((text or "").replace(",", "."))
    except ValueError:
        return math.nan


def _moment(text: str) -> datetime | None:
    try:
        moment = dates.moment(text, None)
    except ValueError:
        return None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)
