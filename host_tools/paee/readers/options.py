"""Settings for what a file does not state itself."""

from dataclasses import dataclass
from datetime import datetime, timedelta, tzinfo


@dataclass(frozen=True)
class ReadOptions:
    units: str | None = None  # of acceleration, as units.size_g takes them
    rate_hz: float | None = None  # for a recording with no usable times
    time_unit: str | None = None  # a key of units.TIME
    columns: tuple[str, ...] = ()  # (time,) x, y, z, by name or by number from 1
    start: datetime | None = None  # of the first sample
    utc_offset: timedelta | None = None  # of the recording's clock
    date_order: str | None = None  # "dmy", "mdy" or "ymd"
    decimal: str | None = None  # "point" or "comma"
    encoding: str | None = None  # of a table that is not Unicode
    skip_bad_rows: bool = False
    chunk_bytes: int = 1 << 20
    timezone: tzinfo | None = None  # the wearer's
    sensor: str | None = None  # which to read, of several in one table
    zero_count: float | None = None  # the raw count that stands for 0 g


DEFAULTS = ReadOptions()
