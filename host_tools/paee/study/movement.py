"""What a person did and how much they moved, from a recording or from a unit's own segments."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise
from pathlib import Path

import numpy as np

from paee.estimation.metering import AuxiliaryInputs, Calibration, measure
from paee.estimation.results import activity_name
from paee.readers import dates, open_recording
from paee.readers.options import ReadOptions
from paee.readers.recording import Recording
from paee.readers.resample import Block
from paee.readers.side import Label
from paee.readers.source import Source
from paee.readers.table import Row, Table, read_table
from paee.study.model import StudyRow
from paee_device.meter.window import RATE_HZ

UNKNOWN = "unknown"

_LEAST_S = 0.1  # less of an activity than this is rounding at an edge
_STRAP_SHARE = 0.5  # of the time, for a mean heart rate to count


@dataclass(frozen=True)
class Movement:
    """Segments, as columns."""

    start_s: np.ndarray
    end_s: np.ndarray
    activity: np.ndarray
    ac_gs: np.ndarray
    hr_bpm: np.ndarray  # 0 without a reading

    @classmethod
    def of(cls, segments: Sequence[tuple[float, float, str, float, float]]) -> "Movement":
        return cls(*map(np.array, zip(*sorted(segments), strict=True)))

    def entries(self, start_s: float, end_s: float, activity: str | None = None) -> list[StudyRow]:
        """Sum each activity between two times. With `activity`, all the time counts as that one."""
        inside_s = np.clip(self.end_s, start_s, end_s) - np.clip(self.start_s, start_s, end_s)
        ac_gs = self.ac_gs * inside_s / (self.end_s - self.start_s)
        names = np.full(len(inside_s), activity) if activity else self.activity
        entries = []
        for name in dict.fromkeys(names[inside_s > 0].tolist()):
            own_s = inside_s * (names == name)
            strap_s = own_s * (self.hr_bpm > 0)
            has_pulse = strap_s.sum() > _STRAP_SHARE * own_s.sum()
            hr_bpm = round(np.average(self.hr_bpm, weights=strap_s), 1) if has_pulse else None
            entries.append(StudyRow(name, own_s.sum(), ac_gs[names == name].sum(), hr_bpm))
        return [entry for entry in entries if entry.duration_s > _LEAST_S]

    def bouts(self) -> list[Label]:
        """Return the unbroken runs of one activity."""
        runs: list[Label] = []
        for start_s, end_s, name in zip(self.start_s, self.end_s, self.activity, strict=True):
            if runs and runs[-1].activity == name and start_s - runs[-1].end_s < 1:
                runs[-1] = runs[-1]._replace(end_s=end_s)
            else:
                runs.append(Label(start_s, end_s, str(name)))
        return runs

    def labelled(self, labels: Sequence[Label]) -> "Movement":
        """Apply the labels' names, which need not be in any parameter set."""
        if not labels:
            return self
        starts_s, ends_s, names = map(np.array, zip(*labels, strict=True))
        edges_s = np.unique(np.concatenate([self.start_s, self.end_s, starts_s, ends_s]))
        middles_s = (edges_s[:-1] + edges_s[1:]) / 2
        segment = self.start_s.searchsorted(middles_s) - 1
        label = starts_s.searchsorted(middles_s) - 1
        is_labelled = (label >= 0) & (middles_s < ends_s[label])
        ac_gs = (self.ac_gs / (self.end_s - self.start_s))[segment] * np.diff(edges_s)
        activity = np.where(is_labelled, names[label], self.activity[segment])
        columns = edges_s[:-1], edges_s[1:], activity, ac_gs, self.hr_bpm[segment]
        recorded = (segment >= 0) & (middles_s < self.end_s[segment])
        return Movement(*(column[recorded] for column in columns))


def open_movement(
    path: Path, placement: str, options: ReadOptions
) -> tuple[Recording, Movement | None]:
    """Open a recording that is still to be measured, or a unit's exported segments."""
    source = Source(path)
    if b"ac_gs" not in source.head.replace(b"\0", b"").lower():
        return open_recording(path, options), None
    required = ("start", "duration_s", "activity", "ac_gs")
    return _synced(read_table(source, required, ("hr_bpm", "placement"), options), placement)


def metered(
    recording: Recording,
    calibration: Calibration,
    auxiliary: AuxiliaryInputs,
    cuts_s: Iterable[float],
) -> Movement:
    """Run the unit's meter over a recording. No segment reaches across one of `cuts_s`."""
    blocks = _cut(recording.blocks(), np.unique(list(cuts_s)))
    result = measure(
        blocks,
        calibration,
        None,
        auxiliary,
        recording.clock,
        has_gravity=recording.has_gravity,
    )
    return Movement.of(
        [
            (
                result.start_s(segment),
                result.start_s(segment) + segment.duration_ms / 1000,
                activity_name(segment.activity, result.params),
                segment.ac_mgs / 1000,
                segment.hr_bpm,
            )
            for segment in result.segments
        ]
    )


def _cut(blocks: Iterable[Block], cuts_s: np.ndarray) -> Iterator[Block]:
    """Insert a gap of no length at each cut, which ends a segment."""
    for block in blocks:
        cuts = np.rint((cuts_s - block.start_s) * RATE_HZ)
        cuts = cuts[(cuts >= 0) & (cuts < len(block.mg))].astype(int)
        edges = np.unique([0, *cuts, len(block.mg)]).tolist()
        for first, last in pairwise(edges):
            is_cut = first in cuts or block.after_hole
            start_s = block.start_s + first / RATE_HZ
            yield Block(start_s, block.mg[first:last], is_cut, block.clipped[first:last])


def _synced(table: Table, placement: str) -> tuple[Recording, Movement]:
    """Read what `paee export` writes by segment. Times count from the first segment."""
    rows = [row for row in table.rows if row.text("start") and row.number("duration_s")]
    if not rows:
        raise table.source.error("it holds no dated segments. Export one row for each segment.")
    if len(rows) < len(table.rows):
        table.source.warn(f"segments with no date are left out: {len(table.rows) - len(rows)}.")
    order = table.options.date_order or dates.settle_order(table.texts("start"))
    starts = [_start(row, order) for row in rows]
    if len({start.tzinfo is None for start in starts}) > 1:
        raise table.source.error("only some starts have an offset from UTC. Export it again.")
    first = min(starts)
    segments, free_from_s = [], 0.0
    for start, row in sorted(zip(starts, rows, strict=True), key=lambda pair: pair[0]):
        start_s, duration_s = (start - first).total_seconds(), row.number("duration_s")
        if row.text("placement") not in ("", placement):
            raise row.error(f"this was worn at the {row.text('placement')}. Correct `placement`.")
        if duration_s < 0 or row.number("ac_gs") < 0:
            raise row.error("duration_s and ac_gs cannot be negative. Export it again.")
        if start_s < free_from_s - 60:  # setting the clock can move it back a little
            raise row.error("this segment overlaps another. Export one unit at a time.")
        free_from_s = start_s + duration_s
        hr_bpm = row.optional_number("hr_bpm") or 0
        segments.append((start_s, free_from_s, row.activity(), row.number("ac_gs"), hr_bpm))
    axis = Recording(
        table.source, "segments", lambda: iter(()), first, utc_offset=first.utcoffset()
    )
    return axis, Movement.of(segments)


def _start(row: Row, order: str | None) -> datetime:
    try:
        return dates.moment(row.text("start"), order)
    except ValueError as error:
        raise row.error(f"start {row.text('start')!r} {error}. Export it again.") from None
