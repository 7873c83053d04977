"""Energy that a method gives to spans of time, shared out over the meter's segments."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from paee.estimation.metering import Calibration, Measurement, measure
from paee.methods import Job
from paee_device.records.segment import FLAG_NO_ENERGY


class Span(NamedTuple):
    start_s: float
    end_s: float
    paee_kcal: float
    steps: float = 0.0


def measure_spans(job: Job, spans: Sequence[Span]) -> Measurement:
    """Give each segment of the first recording its share of the spans, which may overlap."""
    calibration = Calibration(None, job.calibration.recogniser)
    recording = job.recordings[0]
    result = measure(
        job.blocks(),
        calibration,
        job.profile,
        job.auxiliary,
        recording.clock,
        recording.has_gravity,
    )
    starts_s = np.array([result.start_s(segment) for segment in result.segments])
    ends_s = starts_s + [segment.duration_ms / 1000 for segment in result.segments]
    from_s, to_s, paee_kcal, steps = np.array(spans).T
    # Running totals are rounded, so that the rounding does not add up.
    shares = [
        np.rint(_total_by(ends_s, from_s, to_s, amounts))
        - np.rint(_total_by(starts_s, from_s, to_s, amounts))
        for amounts in (1000 * paee_kcal, steps)
    ]
    for segment, paee_cal, step_count in zip(result.segments, *shares, strict=True):
        segment.paee_cal, segment.steps = max(0, int(paee_cal)), max(0, int(step_count))
        segment.flags &= ~FLAG_NO_ENERGY
    return result


def _total_by(
    t_s: np.ndarray, from_s: np.ndarray, to_s: np.ndarray, amounts: np.ndarray
) -> np.ndarray:
    """Return the running total at each time, with each amount spread evenly over its span."""
    rates = amounts / (to_s - from_s)
    edges_s, places = np.unique(np.concatenate([from_s, to_s]), return_inverse=True)
    rate_after = np.cumsum(np.bincount(places, np.concatenate([rates, -rates])))
    totals = np.concatenate([[0], np.cumsum(rate_after[:-1] * np.diff(edges_s))])
    return np.interp(t_s, edges_s, totals)
