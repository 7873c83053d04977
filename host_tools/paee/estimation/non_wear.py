"""Completes the device's non-wear, by the one rule of `paee_device.meter.wear`.

A device can only tell that it is not worn after half an hour, and has logged that time as rest.
The host has all the segments, so it marks the half hour too.
"""

from copy import copy

from paee_device.meter.wear import NOT_WORN_AFTER_MS
from paee_device.records.activities import NOT_WORN
from paee_device.records.segment import (
    FLAG_ARTEFACT,
    FLAG_GAP,
    SOURCE_CHOSEN,
    SOURCE_MOTION,
    Segment,
)

_MIN_PIECE_MS = 6000  # a segment is not split for the sake of one window


def mark_whole_spells(segments: list[Segment]) -> list[Segment]:
    """Return the segments with the half hour before each spell of non-wear marked as well."""
    marked: list[Segment] = []
    for segment in segments:
        if _lay_still(segment) and marked and not _lay_still(marked[-1]):
            _mark_end(marked, segment.ac_mgs / segment.duration_ms)
        marked.append(segment)
    return marked


def _lay_still(segment: Segment) -> bool:
    is_recognised = segment.source == SOURCE_MOTION and not segment.flags & FLAG_ARTEFACT
    return segment.activity == NOT_WORN and is_recognised


def _mark_end(segments: list[Segment], noise_g: float) -> None:
    """Mark the last half hour of `segments`. `noise_g` is the mean AC of the unworn device."""
    left_ms = NOT_WORN_AFTER_MS
    for index in reversed(range(len(segments))):
        segment = segments[index]
        if left_ms < _MIN_PIECE_MS or segment.source == SOURCE_CHOSEN:
            return
        if segment.duration_ms >= left_ms + _MIN_PIECE_MS:
            worn, rest = _split(segment, left_ms, noise_g)
            segments[index : index + 1] = worn, _as_not_worn(rest)
            return
        segments[index] = _as_not_worn(segment)
        left_ms -= segment.duration_ms


def _split(segment: Segment, end_ms: int, noise_g: float) -> tuple[Segment, Segment]:
    """Cut off a still end. The movement, and so the energy, lie in the first part."""
    first, end = copy(segment), copy(segment)
    first.duration_ms, end.duration_ms = segment.duration_ms - end_ms, end_ms
    end.ac_mgs = min(segment.ac_mgs, round(noise_g * end_ms))
    first.ac_mgs -= end.ac_mgs
    later_s, end.start_ms = divmod(segment.start_ms + first.duration_ms, 1000)
    end.start_s += later_s
    end.flags &= ~FLAG_GAP
    return first, end


def _as_not_worn(segment: Segment) -> Segment:
    marked = copy(segment)
    marked.activity, marked.source = NOT_WORN, SOURCE_MOTION
    marked.paee_cal = marked.steps = 0
    return marked
