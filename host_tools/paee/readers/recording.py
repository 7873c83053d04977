"""A recording, whatever its format: what is known of it, and its samples as a stream."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta, timezone, tzinfo
from typing import Any

import numpy as np

from paee.core.errors import InputError
from paee.readers import limits
from paee.readers.clock import Clock
from paee.readers.dates import iso_text
from paee.readers.options import ReadOptions
from paee.readers.resample import HOLE_S, Block, Chunk, resample
from paee.readers.source import Source


@dataclass
class Recording:
    source: Source
    format: str
    read: Callable[[], Iterator[Chunk]]  # every sample as stored; times never fall
    start: datetime | None = None  # of the first sample; it has a zone where the format has one
    clock_in_seconds: bool = False  # whether the format states no fraction of a second
    first_s: float = 0.0  # the first sample's t_s
    rate_hz: float | None = None  # as the file states it
    range_g: float | None = None
    units: str = "g"  # as stored
    has_gravity: bool = True
    utc_offset: timedelta | None = None  # of the logger's clock
    filled_s: float = 0.0  # of idle sleep, filled in by the last reading of the file
    timezone: tzinfo | None = None  # the wearer's
    start_of_day_s: float | None = None  # where the file has times of day and no dates
    shifts_s: dict[float, float] = field(default_factory=dict)  # see Clock
    steps_s: dict[float, float] = field(default_factory=dict)  # by t_s: how far the clock jumped
    _last_s: float | None = None

    def apply(self, options: ReadOptions) -> "Recording":
        """Let what the user says about the clock replace what the file says."""
        self.start = options.start or self.start
        if options.timezone or options.utc_offset is not None:
            self.timezone, self.utc_offset = options.timezone, options.utc_offset
        return self

    @property
    def clock(self) -> Clock:
        own = (self.utc_offset, self.timezone, self.shifts_s, self.start_of_day_s)
        return Clock(self.start, self.first_s, *own)

    @property
    def clock_steps(self) -> list[tuple[float, float]]:
        """Each t_s at which the file's clock was set, and by how much, as far as it is read."""
        return sorted(self.steps_s.items())

    def scan(self) -> float:
        """Read the file once to learn all about its clock, and return the last sample's t_s."""
        if self._last_s is None:
            ends_s = [float(chunk.t_s[-1]) for chunk in self.read() if len(chunk.t_s)]
            self._last_s = ends_s[-1] if ends_s else self.first_s + limits.SPAN_S
        return self._last_s

    @property
    def warnings(self) -> list[str]:
        """The list is complete once the samples have been read."""
        return self.source.warnings

    @property
    def share_read(self) -> float:
        return self.source.share_read

    @property
    def local_start(self) -> datetime | None:
        """On the wearer's clock, as far as that is known, and with no zone."""
        start = self.clock.local(self.first_s)
        return start and start.replace(tzinfo=None)

    def as_json(self) -> dict[str, Any]:
        timespec = "seconds" if self.clock_in_seconds else "milliseconds"
        return {
            "format": self.format,
            "start": iso_text(self.start, timespec),
            "units": self.units.replace("s2", "s^2"),
            "gravity": self.has_gravity,
            "range_g": self.range_g,
        }

    def place(self, moment: datetime, first: datetime, origin: Source) -> float:
        """The t_s of a moment in another file, `origin`, which begins at `first`."""
        if self.start is None or self.local_start is None:
            self.source.warn(
                f"{origin.name} has clock times and the recording has none, so both are taken "
                "to begin together. If they do not, add `start`."
            )
            since = moment.replace(tzinfo=None) - first.replace(tzinfo=None)
        elif moment.tzinfo and self.start.tzinfo:
            since = moment - self.start
        elif moment.tzinfo and self.utc_offset is not None:
            since = moment - self.start.replace(tzinfo=timezone(self.utc_offset))
        else:
            if self.utc_offset is None and timedelta(0) in (
                moment.utcoffset(),
                self.start.utcoffset(),
            ):
                self.source.warn(
                    f"one of the recording and {origin.name} is in UTC and the other names no "
                    "zone, so both are taken as UTC. If they are not, add `utc_offset`."
                )
            since = moment.replace(tzinfo=None) - self.local_start
        return self.first_s + since.total_seconds()

    def place_start(self, start: datetime | None, origin: Source) -> float:
        """The t_s at which another file begins."""
        if start:
            return self.place(start, start, origin)
        self.source.warn(f"{origin.name} has no date, so it is taken to begin with the recording.")
        return self.first_s

    def stored_chunks(self) -> Iterator[Chunk]:
        empty = True
        for chunk in self.read():
            if len(chunk.t_s):
                if chunk.t_s[-1] - self.first_s > limits.SPAN_S:
                    raise too_long(self.source)
                empty = False
                yield chunk
        if empty:
            raise no_samples(self.source)

    def chunks(self) -> Iterator[Chunk]:
        return self.without_padding(self.stored_chunks())

    def without_padding(self, chunks: Iterable[Chunk]) -> Iterator[Chunk]:
        """Drop the rows of 0,0,0, which exports write where there is no data."""
        empty = True
        for chunk in chunks:
            if self.has_gravity and (padding := is_padding(chunk.xyz_g)).any():
                chunk = Chunk(chunk.t_s[~padding], chunk.xyz_g[~padding])
            if len(chunk.t_s):
                empty = False
                yield chunk
        if empty:
            raise self.source.error(
                "every sample is 0,0,0, which stands for no data. Export it again."
            )

    def blocks(self, on_chunk: Callable[[Chunk], None] = lambda chunk: None) -> Iterator[Block]:
        """Yield the samples at 25 Hz, as the meter takes them. `on_chunk` sees them before that."""

        def chunks() -> Iterator[Chunk]:
            for chunk in self.chunks():
                on_chunk(chunk)
                yield chunk

        return resample(chunks(), range_g=self.range_g)


def rising(chunks: Iterable[Chunk], source: Source) -> Iterator[Chunk]:
    """For a device whose clock may be set back: time stands still until it has caught up."""
    latest_s = -np.inf
    for t_s, xyz_g in chunks:
        if t_s[0] < latest_s or (t_s[1:] < t_s[:-1]).any():
            held_s = np.maximum.accumulate(np.maximum(t_s, latest_s))
            if (held_s - t_s).max() > HOLE_S:
                source.warn("its clock goes back; time that is recorded twice is used once.")
            t_s = held_s
        latest_s = t_s[-1]
        yield Chunk(t_s, xyz_g)


def is_padding(xyz_g: np.ndarray) -> np.ndarray:
    return (xyz_g[:, 0] == 0) & (xyz_g[:, 1] == 0) & (xyz_g[:, 2] == 0)


def no_samples(source: Source) -> InputError:
    return source.error("it holds no samples that can be read. Export or copy it again.")


def too_long(source: Source) -> InputError:
    return source.error(
        f"its times span more than the limit of {limits.SPAN_DAYS} days. "
        "Correct the time that jumps, or split the file."
    )


def checked_rate(
    source: Source, rate_hz: float, advice: str = "Export it at another rate."
) -> float:
    if not limits.MIN_RATE_HZ <= rate_hz <= limits.MAX_RATE_HZ:
        raise source.error(
            f"its sample rate is {rate_hz:.4g} Hz, outside the limits of {limits.MIN_RATE_HZ:.0f} "
            f"to {limits.MAX_RATE_HZ:.0f} Hz. {advice}"
        )
    return rate_hz
