"""Warns of a file beside a recording that covers little or none of it, with the likely cause."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from paee.readers import dates, limits

if TYPE_CHECKING:
    from paee.readers.side import Label, Series

_HOUR_S = 3600
_MAX_ZONE_S = 14 * _HOUR_S
_SHORT_S = 300


def of_files(
    labels: Sequence[Label],
    speed: Series | None,
    heart_rate: Series | None,
    first_s: float,
    last_s: float,
) -> list[str]:
    """Return the warnings for the files beside a recording from `first_s` to `last_s`."""
    return [
        *_of_labels(labels, first_s, last_s),
        *_of_series("speeds", speed, first_s, last_s),
        *_of_series("heart rates", heart_rate, first_s, last_s),
    ]


def _of_labels(labels: Sequence[Label], first_s: float, last_s: float) -> list[str]:
    if not labels or labels[0].end_s - labels[0].start_s >= limits.SPAN_S / 4:
        return []  # one label for the whole recording
    start_s, end_s = min(label.start_s for label in labels), max(label.end_s for label in labels)
    inside_s = [min(label.end_s, last_s) - max(label.start_s, first_s) for label in labels]
    outside = sum(seconds <= 0 for seconds in inside_s)
    labelled_s = sum(label.end_s - label.start_s for label in labels)
    share = sum(max(0.0, seconds) for seconds in inside_s) / labelled_s if labelled_s else 1.0
    covers_all = len(labels) == 1 and inside_s[0] > 0.9 * (last_s - first_s)
    if not outside and (share > 0.5 or (covers_all and share > 0.2)):
        return []
    what = (
        f"{outside} of {len(labels)} labels lie outside the recording and were not used"
        if outside
        else f"{1 - share:.0%} of the labelled time lies outside the recording"
    )
    where = _where(start_s, end_s, first_s, last_s)
    return [f"{what}; the labels span {end_s - start_s:.0f} s, from {start_s:.0f} s. {where}"]


def _of_series(name: str, series: Series | None, first_s: float, last_s: float) -> list[str]:
    if series is None or not len(series.t_s) or last_s <= first_s:
        return []
    start_s, end_s = float(series.t_s[0]), float(series.t_s[-1])
    span_s, length_s = end_s - start_s, last_s - first_s
    overlap_s = min(end_s, last_s) - max(start_s, first_s)
    if overlap_s < 0:
        what = "lie outside the recording and were not used"
    elif overlap_s < 0.5 * min(span_s, length_s):
        what = f"overlap the recording by only {overlap_s:.0f} s"
    elif span_s < 0.1 * length_s and (span_s < _SHORT_S or abs(start_s - first_s) < 2):
        what = f"cover only {span_s / length_s:.0%} of the recording"
    elif span_s > 300 * length_s and abs(start_s - first_s) < length_s and _are_sparse(series):
        what = "span far more time than the recording"
    else:
        return []
    where = _where(start_s, end_s, first_s, last_s)
    return [f"the {name} ({start_s:.0f} to {end_s:.0f} s) {what}. {where}"]


def _are_sparse(series: Series) -> bool:
    return bool(series.t_s[-1] - series.t_s[0] > 90 * (len(series.t_s) - 1))


def placed_badly(start_s: float, end_s: float, first_s: float, last_s: float) -> str | None:
    """Describe a span that overlaps the recording by less than half of the shorter of the two."""
    overlap_s = min(end_s, last_s) - max(start_s, first_s)
    is_little = overlap_s < 0.5 * min(end_s - start_s, last_s - first_s)
    return _where(start_s, end_s, first_s, last_s) if is_little else None


def _where(start_s: float, end_s: float, first_s: float, last_s: float) -> str:
    after_s, before_s = end_s - last_s, first_s - start_s
    far = f", and they end {after_s:.0f} s after it" if after_s > max(0, before_s) else ""
    far = f", and they begin {before_s:.0f} s before it" if before_s > max(0, after_s) else far
    cause = _cause(start_s - first_s, end_s - start_s, last_s - first_s, start_s)
    return f"The recording runs from {first_s:.0f} to {last_s:.0f} s{far}. {cause}"


def _cause(late_s: float, span_s: float, length_s: float, start_s: float) -> str:
    ratio = span_s / max(length_s, 1e-3)
    starts_with_it = 0 <= late_s + 2 < max(0.5 * span_s, 4)
    if dates.unix_size_s(start_s) and abs(late_s) > limits.SPAN_S:
        return "They look like Unix times, and the recording has no date. Add `start`."
    if starts_with_it and ratio > 300:
        return "They may be milliseconds. Name the unit in the header, as in start_ms."
    if starts_with_it and ratio > 4:
        return (
            "They may be sample numbers or in another unit, or belong to a longer recording. "
            "Write them in seconds, or name the unit in the header, as in start_ms."
        )
    if starts_with_it and ratio < 0.1:
        return "They may be minutes or hours. If so, name the unit in the header, as in t_min."
    hours = round(late_s / 1800) / 2
    if hours and abs(late_s) < _MAX_ZONE_S + length_s and (abs(late_s) > length_s or late_s < 0):
        return (
            f"That is about {abs(hours):g} h apart, so the time zone or summer time may differ. "
            "Add `timezone` or `utc_offset`."
        )
    if abs(late_s) > _MAX_ZONE_S + length_s:
        return (
            f"That is {abs(late_s) / dates.DAY_S:.1f} days apart. Check that the files belong "
            "together, that both clocks were set, and `date_order`."
        )
    return "One clock may be off, or the files may not belong together. Check both, or add `start`."
