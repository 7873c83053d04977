"""A recording, whatever its format: what is known of it, and its samples as a stream."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta, tzinfo
from typing import Any, NamedTuple

import numpy as np

from paee.core.errors import InputError
from paee.readers import limits, physics
from paee.readers.cells import shown
from paee.readers.clock import Clock
from paee.readers.dates import iso_text
from paee.readers.options import ReadOptions
from paee.readers.resample import Block, Chunk, resample
from paee.readers.source import Source


class LabelColumn(NamedTuple):
    heading: str
    changes: Callable[[], Iterator[tuple[float, str]]]  # each t_s at which the label changes

    @property
    def note(self) -> str:
        return (
            f"its column {shown(self.heading)} is not used. To use it as labels, give this file "
            "as `labels` too."
        )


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
    label_column: LabelColumn | None = None
    takes_units: bool = False  # whether the option `units` applies to this format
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
            self.source.share_read = 0.0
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

    def offer_labels(self, column: LabelColumn) -> None:
        self.label_column = column
        self.source.warn(column.note)

    def has_labels(self) -> None:
        """Withdraw the note about a column of labels, since the user has given some."""
        if self.label_column and self.label_column.note in self.warnings:
            self.warnings.remove(self.label_column.note)

    def take_warnings(self, other: Source) -> None:
        for warning in other.named_warnings():
            self.source.warn(warning)

    def stored_chunks(self) -> Iterator[Chunk]:
        empty = True
        checks = physics.Checks(self.source, self.units, self.has_gravity, self.takes_units)
        for chunk in self.read():
            if len(chunk.t_s):
                if chunk.t_s[-1] - self.first_s > limits.SPAN_S:
                    raise too_long(self.source)
                empty = False
                checks.add(chunk)
                yield chunk
        if empty:
            raise no_samples(self.source)
        checks.finish()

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


def is_padding(xyz_g: np.ndarray) -> np.ndarray:
    return (xyz_g[:, 0] == 0) & (xyz_g[:, 1] == 0) & (xyz_g[:, 2] == 0)


def no_samples(source: Source) -> InputError:
    return source.error("it holds no samples that can be read. Export or copy it again.")


def too_long(source: Source, line: int | None = None) -> InputError:
    return source.error(
        f"its times span more than the limit of {limits.SPAN_DAYS} days. "
        "Correct the time that jumps, or split the file.",
        line,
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
