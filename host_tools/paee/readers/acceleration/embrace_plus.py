"""Empatica's EmbracePlus: an Avro file with one record of all sensors for each half hour."""

import logging
from collections.abc import Iterator
from datetime import timedelta
from io import BytesIO
from typing import Any, NamedTuple

import numpy as np

from paee.core.errors import InputError
from paee.readers import dates, limits
from paee.readers.acceleration.steps import ClockSteps, without_steps
from paee.readers.options import ReadOptions
from paee.readers.recording import Recording, checked_rate, no_samples
from paee.readers.resample import Chunk
from paee.readers.source import HEAD_BYTES, NotThisKindError, Source

log = logging.getLogger(__name__)

_FACTOR_SINCE = (6, 5)  # the version of the schema that states the scale as one factor


class _Stretch(NamedTuple):
    start_s: float  # Unix time
    rate_hz: float
    xyz_g: np.ndarray
    offset: timedelta | None


def is_avro(source: Source) -> bool:
    return source.head.startswith(b"Obj\x01")


def open_recording(source: Source, options: ReadOptions) -> Recording | None:
    if not is_avro(source):
        return None
    stretches = [each for record in _records(source) if (each := _stretch(source, record))]
    if not stretches:
        raise no_samples(source)
    first = stretches[0]
    start = dates.from_unix(first.start_s, utc=True)

    def read() -> Iterator[Chunk]:
        chunks = (
            Chunk(start_s - first.start_s + np.arange(len(xyz_g)) / rate_hz, xyz_g)
            for start_s, rate_hz, xyz_g, _ in stretches
        )
        return without_steps(chunks, ClockSteps(recording, start))

    recording = Recording(
        source, "EmbracePlus", read, start, rate_hz=round(first.rate_hz, 2), utc_offset=first.offset
    )
    return recording


def beats_s(source: Source) -> np.ndarray:
    """Return the Unix time of each heartbeat."""
    try:
        peaks = (record["rawData"]["systolicPeaks"] for record in _records(source))
        beats_ns = np.array([ns for each in peaks for ns in each["peaksTimeNanos"]], float)
    except (LookupError, TypeError, ValueError):
        raise _not_empaticas(source, "heartbeats") from None
    return beats_ns[beats_ns > 1e9 * dates.UNIX_RANGE_S[0]] / 1e9


def _records(source: Source) -> Iterator[Any]:
    import fastavro

    source.refuse_larger(limits.TABLE_BYTES)
    content, count = b"".join(source.blocks(HEAD_BYTES)), 0
    try:
        for count, record in enumerate(fastavro.reader(BytesIO(content)), 1):  # noqa: B007
            yield record
    except Exception as error:  # fastavro raises whatever damage leads it to
        log.debug("%s: %r", source.name, error)
        if "codec" in str(error):
            raise source.error("this Avro file's compression is not supported.") from None
        if not count:
            raise source.error("this Avro file is cut short or damaged. Copy it again.") from None
        source.warn("the file is cut short or damaged; what came before is used.")


def _stretch(source: Source, record: Any) -> _Stretch | None:
    try:
        sensor = record["rawData"]["accelerometer"]
        if not sensor["x"]:
            return None
        xyz_g = np.array([sensor[axis] for axis in "xyz"], float) * _size_g(record)
        start_s, rate_hz = sensor["timestampStart"] / 1e6, float(sensor["samplingFrequency"])
        offset_s = record.get("timezone")
    except (LookupError, TypeError, ValueError, ZeroDivisionError):
        raise _not_empaticas(source, "acceleration") from None
    if dates.unix_size_s(start_s) != 1 or not (np.abs(xyz_g) <= limits.ACCELERATION_G).all():
        raise source.error("its start or its scale is damaged. Download it again.")
    has_offset = isinstance(offset_s, int) and abs(offset_s) <= 14 * 3600
    offset = timedelta(seconds=offset_s) if has_offset else None
    rate_hz = checked_rate(source, rate_hz, "Download it again.")
    return _Stretch(start_s, rate_hz, xyz_g.astype(np.float32).T, offset)


def _size_g(record: Any) -> float:
    scale, version = record["rawData"]["accelerometer"]["imuParams"], record.get("schemaVersion")
    is_old = isinstance(version, dict) and (version["major"], version["minor"]) < _FACTOR_SINCE
    if scale.get("conversionFactor") and not is_old:
        return float(scale["conversionFactor"])
    span_g = scale["physicalMax"] - scale["physicalMin"]
    return float(span_g / (scale["digitalMax"] - scale["digitalMin"]))


def _not_empaticas(source: Source, what: str) -> InputError:
    return NotThisKindError.of(
        source, f"this Avro file has no {what} in the layout of EmbracePlus. Export it as CSV."
    )
