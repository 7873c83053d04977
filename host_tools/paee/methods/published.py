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
from paee_device.meter.window import RATE_HZ
from paee_device.records.activities import NOT_WORN
from paee_device.records.segment import FLAG_NO_ENERGY, Segment

_OHKAWARA_HZ = 0.7
_BRANDES_HZ = 0.1  # the top of its band lies above what 25 Hz holds

_EPOCH_SAMPLES = 5 * RATE_HZ

Signal = Iterator[tuple[float, np.ndarray]]  # a start in seconds, and a value for each sample


def hildebrand(job: Job) -> Measurement:
    placement = str(job.placement)
    return _by_enmo(job, "hildebrand", lambda g: equations.hildebrand_met(g, placement))


def white(job: Job) -> Measurement:
    return _by_enmo(job, "white", equations.white_met)


def ohkawara(job: Job) -> Measurement:
    return _by_signal(job, _high_passed(job, _OHKAWARA_HZ), equations.ohkawara_met)


def brandes(job: Job) -> Measurement:
    return _by_signal(job, _high_passed(job, _BRANDES_HZ), equations.brandes_met)


def pebble(job: Job) -> Measurement:
    """Apply the Pebble watch's rule to the steps that this meter counts."""
    measurement = activity_scaled.estimate(job)
    cadences_spm = (each.steps * 60_000 / each.duration_ms for each in measurement.segments)
    speeds_mps = (
        equations.pebble_speed_mps(spm, job.profile.height_mm / 1000) for spm in cadences_spm
    )
    return _with_energy(job, measurement, list(map(equations.pebble_met, speeds_mps)))


def _by_enmo(job: Job, name: str, met: Callable[[np.ndarray], np.ndarray]) -> Measurement:
    """Apply an equation to the mean ENMO of each 5 seconds."""
    if not job.recordings[0].has_gravity:
        raise InputError(f"the method {name} needs gravity in the recording. Choose another.")

    def mets() -> Signal:
        for start_s, enmo_g in _enmo_in_whole_epochs(job):
            epochs = np.arange(len(enmo_g)) // _EPOCH_SAMPLES
            yield start_s, met(np.bincount(epochs, enmo_g) / np.bincount(epochs))[epochs]

    return _by_signal(job, mets(), lambda mean_met, _: mean_met)


def _enmo_in_whole_epochs(job: Job) -> Signal:
    """Only the last epoch before a gap, or before the end, is short."""
    start_s, left_g = 0.0, np.empty(0)
    for block in job.blocks():
        if block.after_hole or not len(left_g):
            yield start_s, left_g
            start_s, left_g = block.start_s, np.empty(0)
        enmo_g = np.append(left_g, np.maximum(np.linalg.norm(block.mg / 1000, axis=1) - 1, 0))
        whole = len(enmo_g) - len(enmo_g) % _EPOCH_SAMPLES
        yield start_s, enmo_g[:whole]
        start_s, left_g = start_s + whole / RATE_HZ, enmo_g[whole:]
    yield start_s, left_g


def _high_passed(job: Job, corner_hz: float) -> Signal:
    sections = butter(2, corner_hz, "highpass", fs=RATE_HZ, output="sos")
    state = None
    for block in job.blocks():
        g = block.mg / 1000
        if state is None or block.after_hole:
            state = sosfilt_zi(sections)[:, :, None] * g[: 5 * RATE_HZ].mean(axis=0)
        moving_g, state = sosfilt(sections, g, axis=0, zi=state)
        yield block.start_s, np.linalg.norm(moving_g, axis=1)


def _by_signal(job: Job, signal: Signal, met: Callable[[float, str], float]) -> Measurement:
    """An equation takes the signal's mean over each of the meter's segments."""
    measurement = activity_scaled.estimate(job)
    segments = measurement.segments
    starts_s = np.array([measurement.start_s(segment) for segment in segments])
    sums_g, counts = np.zeros((2, len(segments)))
    for start_s, values_g in signal:
        middles_s = start_s + (np.arange(len(values_g)) + 0.5) / RATE_HZ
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
