"""A training session from Polar's account export, which is JSON.

Polar Flow's CSV and Polar Sensor Logger's text files are read as tables.
"""

import json
from typing import Any

import numpy as np

from paee.readers import stamps, units
from paee.readers.series.readings import HEART_RATE, Quantity, Readings
from paee.readers.source import NotThisKindError, Source
from paee.readers.text import head_text, read_whole


def read(source: Source, quantity: Quantity) -> Readings | None:
    if not head_text(source).lstrip().startswith("{"):
        return None
    key, size = ("heartRate", 1.0) if quantity is HEART_RATE else ("speed", units.SPEED["km/h"])
    try:
        exercises = json.loads(read_whole(source))["exercises"]
        samples = [
            (sample["dateTime"], sample.get("value"), _offset_s(exercise))
            for exercise in exercises
            for sample in exercise.get("samples", {}).get(key, ())
        ]
        times = stamps.StampParser("ymd").parse(stamps.as_stamps([row[0] for row in samples]))
        values, offsets_s = np.array([row[1:] for row in samples], float).reshape(-1, 2).T
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError, OverflowError):
        raise NotThisKindError.of(
            source,
            "it is JSON, but not a whole training session of Polar's. Export the session as CSV, "
            "TCX or FIT.",
        ) from None
    times = times._replace(offset_s=np.where(np.isnan(times.offset_s), offsets_s, times.offset_s))
    dated = times.kind == stamps.DATED
    return Readings(source, times.at(dated), quantity.believed(values[dated] * size))


def _offset_s(exercise: dict[str, Any]) -> float | None:
    minutes = exercise.get("timezoneOffset")
    return 60 * minutes if isinstance(minutes, int) and abs(minutes) <= 14 * 60 else None
