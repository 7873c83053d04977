"""FIT activity files, as sports watches and bicycle computers write them."""

import logging
import math
from array import array
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta, timezone
from io import BytesIO
from typing import Any

import numpy as np

from paee.readers import limits
from paee.readers.source import HEAD_BYTES, Source
from paee.readers.tracks.track import Track

log = logging.getLogger(__name__)

_EPOCH = datetime(1989, 12, 31, tzinfo=UTC)
_FIRST_DATE_S = 0x1000_0000  # a smaller timestamp counts from when the device was switched on
_SEMICIRCLE_DEG = 180 / 2**31
_FIELDS = ("timestamp", "position_lat", "position_long", "speed", "heart_rate", "distance")


def read(source: Source) -> Track | None:
    if source.head[8:12] != b".FIT":
        return None
    numbers, offset = array("d"), timedelta(0)
    for name, fields in _messages(source):
        if name == "record":
            fields["speed"] = fields.get("enhanced_speed", fields.get("speed", math.nan))
            numbers.extend(fields.get(field, math.nan) for field in _FIELDS)
        elif name == "activity":
            ahead_s = fields.get("local_timestamp", math.nan) - fields.get("timestamp", math.nan)
            if abs(ahead_s) <= 14 * 3600:
                offset = timedelta(minutes=15 * round(ahead_s / 900))
    columns = np.array(numbers).reshape(-1, len(_FIELDS)).T
    columns = columns[:, (columns[0] >= 0) & (columns[0] < 2**32)]
    if not columns.size:
        raise source.error("it holds no records of an activity. Export the recorded workout.")
    first_s, start = columns[0, 0], None
    if first_s >= _FIRST_DATE_S:
        start = (_EPOCH + timedelta(seconds=first_s)).astimezone(timezone(offset))
    columns[0] -= first_s
    columns[1:3] *= _SEMICIRCLE_DEG
    return Track.of_columns(source, "FIT", start, *columns)


def _messages(source: Source) -> Iterator[tuple[str, dict[str, float]]]:
    """Yield each message's numbers. Fields that hold FIT's "invalid" value are left out."""
    import fitdecode

    source.refuse_larger(limits.TABLE_BYTES)
    reader = fitdecode.FitReader(
        BytesIO(b"".join(source.blocks(HEAD_BYTES))),
        processor=None,
        check_crc=fitdecode.CrcCheck.RAISE,
        error_handling=fitdecode.ErrorHandling.IGNORE,
    )
    try:
        for frame in reader:
            if frame.frame_type == fitdecode.FIT_FRAME_DATA:
                yield frame.name, {f.name: f.value for f in frame.fields if _is_number(f.value)}
    except fitdecode.FitCRCError:
        source.warn("its checksum is wrong, so some values may be damaged. Export it again.")
    except Exception as error:  # fitdecode raises whatever damage leads it to
        log.debug("%s: %r", source.name, error)
        source.warn("the file is cut short or damaged; what came before is used.")


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and abs(value) < 1e12
