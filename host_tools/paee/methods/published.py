"""The published equations on a recording, each with its own measure of movement."""

from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import replace

import numpy as np
from scipy.signal import butter, sosfilt, sosfilt_zi

from paee.core.errors import InputError
from paee.estimation.metering import Measurement
from paee.estimation.results import activity_name
from paee.methods import Job, activity_scaled, equations
from paee.readers.resample import Block
from paee_device.meter.window import RATE_HZ
from paee_device.records.activities import NOT_WORN
from paee_device.records.segment import FLAG_NO_ENERGY, Segment

_OHKAWARA_HZ = 0.7
_BRANDES_HZ = 0.1  # the top of its band lies above what 25 Hz holds

Signal = Iterator[tuple[Block, np.ndarray]]  # a value in g for each sample


def hildebrand(job: Job) -> Measurement:
    if not job.recordings[0].has_gravity:
        raise InputError("the method hildebrand needs gravity in the recording. Choose another.")
    enmo = ((b, np.maximum(np.linalg.norm(b.mg / 1000, axis=1) - 1, 0)) for b in job.blocks())
    return _by_signal(job, enmo, lambda g, _: equations.hildebrand_met(g, str(job.placement)))


def ohkawara(job: Job) -> Measurement:
    return _by_signal(job, _high_passed(job, _OHKAWARA_HZ), equations.ohkawara_met)


def brandes(job: Job) -> Measurement:
    return _by_signal(job, _high_passed(job, _BRANDES_HZ), equations.brandes_met)


def pebble(job: Job) -> Measurement:
    """With this meter's steps in place of the watch's."""
    measurement = activity_scaled.estimate(job)
    cadences_spm = (each.steps * 60_000 / each.duration_ms for each in measurement.segments)
    speeds_mps = (
        equations.pebble_speed_mps(spm, job.profile.height_mm / 1000) for spm in cadences_spm
    )
    return _with_energy(job, measurement, list(map(equations.pebble_met, speeds_mps)))


def _high_passed(job: Job, corner_hz: float) -> Signal:
    sections = butter(2, corner_hz, "highpass", fs=RATE_HZ, output="sos")
    state = None
    for block in job.blocks():
        g = block.mg / 1000
        if state is None or block.after_hole:
            state = sosfilt_zi(sections)[:, :, None] * g[: 5 * RATE_HZ].mean(axis=0)
        moving_g, state = sosfilt(sections, g, axis=0, zi=state)
        yield block, np.linalg.norm(moving_g, axis=1)


def _by_signal(job: Job, signal: Signal, met: Callable[[float, str], float]) -> Measurement:
    """An equation takes the signal's mean over each of the meter's segments."""
    measurement = activity_scaled.estimate(job)
    segments = measurement.segments
    starts_s = np.array([measurement.start_s(segment) for segment in segments])
    sums_g, counts = np.zeros((2, len(segments)))
    for block, values_g in signal:
        middles_s = block.start_s + (np.arange(len(values_g)) + 0.5) / RATE_HZ
        owners = np.maximum(starts_s.searchsorted(middles_s) - 1, 0)
        sums_g += np.bincount(owners, values_g, len(segments))
        counts += np.bincount(owners, minlength=len(segments))
    names = (activity_name(segment.activity, measurement.params) for segment in segments)
    return _with_energy(job, measurement, list(map(met, sums_g / np.maximum(counts, 1), names)))


def _with_energy(job: Job, measurement: Measurement, mets: list[float]) -> Measurement:
    def with_energy(segment: Segment, met: float) -> Segment:
        result = copy(segment)
        kcal = met * job.profile.weight_dag / 100 * segment.duration_ms / 3_600_000
        result.paee_cal = 0 if segment.activity == NOT_WORN else round(1000 * kcal)
        result.flags &= ~FLAG_NO_ENERGY
        return result

    return replace(measurement, segments=list(map(with_energy, measurement.segments, mets)))
