"""Sums for each clock minute. Every table is made from these, so the tables add up exactly."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from paee.analysis.preparation import Signal
from paee.core.errors import InputError
from paee.estimation.metering import Measurement
from paee.estimation.results import activity_name
from paee.readers.clock import Clock
from paee_device.records.activities import NAMES, NOT_WORN
from paee_device.records.segment import FLAG_NO_ENERGY

MINUTE_MS = 60_000
KJ_PER_KCAL = 4.184
# The lowest MET of each, rest included, with 1 MET as 1 kcal/kg/h (WHO 2020).
INTENSITIES = {"inactive": 0.0, "light": 1.5, "moderate": 3.0, "vigorous": 6.0}

_MARGIN_S = 2 * 86_400  # so that the offsets cover the whole of the first and the last day
_OVERLAP_MS = 2000  # loggers state their start to the second

Sums = dict[str, np.ndarray]


@dataclass(frozen=True)
class MinuteSums:
    """One row for each minute that has samples.

    Minutes count from 1970: in UTC if the zone is known, and else on the wearer's clock. A
    recording with no date counts them from its first sample.
    """

    minute: np.ndarray
    sums: Sums  # each can be added over minutes; its name ends in its unit
    activities: list[str]  # those that occur have the sums NAME.duration_ms and NAME.paee_cal
    # From which minute, and by how many minutes, local time is ahead. Empty without a date.
    offsets: Sequence[Sequence[int]] = ()
    is_utc: bool = False
    zone: str | None = None  # the IANA name, if there is one

    @property
    def is_dated(self) -> bool:
        return bool(self.offsets)

    def local(self, minute: np.ndarray) -> np.ndarray:
        """Return these minutes on the wearer's clock."""
        if not self.offsets:
            return minute
        since, offset_min = np.array(self.offsets).T
        return minute + offset_min[(since.searchsorted(minute, "right") - 1).clip(0)]


def sum_minutes(measurement: Measurement, signal: Signal, weight_kg: float) -> MinuteSums:
    """Share each segment among its minutes, in proportion to time."""
    start_ms, duration_ms, ac_mgs, paee_cal, steps, activity, flags = _columns(measurement, signal)
    owner, minutes, from_ms, to_ms = _split(start_ms, duration_ms)
    minute, row = np.unique(minutes, return_inverse=True)

    def summed(amounts: np.ndarray, chosen: np.ndarray | None = None) -> np.ndarray:
        # Running totals are rounded, so the shares add up to the segment's own figure.
        whole, length = (amounts if chosen is None else amounts * chosen)[owner], duration_ms[owner]
        shares = (whole * to_ms + length // 2) // length - (whole * from_ms + length // 2) // length
        return np.bincount(row, shares, len(minute)).astype(np.int32)

    is_worn, has_energy = activity != NOT_WORN, flags & FLAG_NO_ENERGY == 0
    sums = {
        "duration_ms": summed(duration_ms),
        "worn_ms": summed(duration_ms, is_worn),
        "no_energy_ms": summed(duration_ms, is_worn & ~has_energy),
        "ac_mgs": summed(ac_mgs),
        "paee_cal": summed(paee_cal),
        "steps": summed(steps),
    }
    sums["paee_j_per_kg"] = sums["paee_cal"] * (KJ_PER_KCAL / weight_kg)
    level = np.digitize(1 + paee_cal * 3600 / duration_ms / weight_kg, [*INTENSITIES.values()]) - 1
    for number, name in enumerate(INTENSITIES):
        sums[f"{name}_ms"] = summed(duration_ms, is_worn & has_energy & (level == number))
    params = measurement.params
    ids = {*range(len(NAMES)), *(each.activity for each in (params.rows if params else ()))}
    names = {each: activity_name(each, params) for each in sorted({*ids, *activity.tolist()})}
    for each in sorted(set(activity.tolist())):
        sums[f"{names[each]}.duration_ms"] = summed(duration_ms, activity == each)
        sums[f"{names[each]}.paee_cal"] = summed(paee_cal, activity == each)
    sums |= _signal_sums(signal, minute, sums["duration_ms"], sums["worn_ms"])
    return _on_clock(
        MinuteSums(minute, sums, [*names.values()]), measurement.clock, signal.origin_s
    )


def _columns(measurement: Measurement, signal: Signal) -> np.ndarray:
    rows = (
        (
            round(1000 * (measurement.start_s(each) - signal.origin_s)),
            *(each.duration_ms, each.ac_mgs, each.paee_cal, each.steps, each.activity, each.flags),
        )
        for each in measurement.segments
    )
    return np.fromiter(rows, np.dtype((np.int64, 7))).T


def _split(start_ms: np.ndarray, duration_ms: np.ndarray) -> tuple[np.ndarray, ...]:
    """Cut spans at each minute. Return each piece's span, minute, and limits within the span."""
    first = start_ms // MINUTE_MS
    counts = (start_ms + duration_ms - 1) // MINUTE_MS - first + 1
    owner = np.repeat(np.arange(len(first)), counts)
    minute = first[owner] + np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
    from_ms = minute * MINUTE_MS - start_ms[owner]
    return owner, minute, from_ms.clip(0), np.minimum(from_ms + MINUTE_MS, duration_ms[owner])


def _signal_sums(
    signal: Signal, minute: np.ndarray, duration_ms: np.ndarray, worn_ms: np.ndarray
) -> Sums:
    # A stretch's last 25 Hz sample can reach into a minute that has no stored sample.
    row = (signal.minute.searchsorted(minute, "right") - 1).clip(0)
    return {
        "enmo_mg_ms": signal.enmo_mg[row] * duration_ms,
        "worn_enmo_mg_ms": signal.enmo_mg[row] * worn_ms,
        "white_j_per_kg": signal.white_j_min_kg[row] * worn_ms / MINUTE_MS,
        "clipped_ms": np.rint(1000 * signal.clipped_s[row] * (signal.minute[row] == minute)),
    }


def _on_clock(sums: MinuteSums, clock: Clock, origin_s: float) -> MinuteSums:
    if not clock.is_dated:
        return sums
    from_s, to_s = origin_s - _MARGIN_S, origin_s + 60 * int(sums.minute[-1]) + _MARGIN_S
    changes = [(from_s, clock.ahead_s(from_s)), *clock.offset_changes(from_s, to_s)]
    return replace(
        sums,
        minute=sums.minute + round((clock.origin_s + origin_s) / 60),
        offsets=[(round((clock.origin_s + t_s) / 60), round(by_s / 60)) for t_s, by_s in changes],
        is_utc=clock.is_absolute,
        zone=getattr(clock.zone, "key", None),
    )


def join(parts: Sequence[MinuteSums]) -> tuple[MinuteSums, int]:
    """Join one person's recordings, and count the minutes that were recorded twice.

    Of such a minute, the recording in which it was worn longest is kept.
    """
    if len(parts) == 1:
        return parts[0], 0
    if not all(part.is_dated for part in parts):
        raise InputError("recordings with no date cannot be joined. Add a column recording_start.")
    if len({part.is_utc for part in parts}) > 1:
        raise InputError("only some of the recordings state their time zone. Add `timezone`.")
    parts = sorted(parts, key=lambda part: part.minute[0])
    minute, row = np.unique(np.concatenate([part.minute for part in parts]), return_inverse=True)

    def stacked(name: str) -> np.ndarray:
        return np.concatenate([part.sums.get(name, 0 * part.sums["steps"]) for part in parts])

    is_double = np.bincount(row, stacked("duration_ms")) > MINUTE_MS + _OVERLAP_MS
    order = np.lexsort((-stacked("duration_ms"), -stacked("worn_ms"), row))
    kept = ~is_double[row]
    kept[order[np.unique(row[order], return_index=True)[1]]] = True
    sums = {}
    for name in dict.fromkeys(name for part in parts for name in part.sums):
        values = stacked(name)
        sums[name] = np.bincount(row[kept], values[kept]).astype(values.dtype)
    offsets = parts[0].offsets
    for part in parts[1:]:
        # A recording's own offsets hold from its start. With a named zone they hold before it too.
        since = part.offsets[0][0] if part.zone else int(part.minute[0])
        offsets = [each for each in offsets if each[0] < since]
        offsets += [(max(at, since), offset_min) for at, offset_min in part.offsets]
    activities = list(dict.fromkeys(name for part in parts for name in part.activities))
    joined = MinuteSums(minute, sums, activities, offsets, parts[0].is_utc, parts[0].zone)
    return joined, int(is_double.sum())
