"""Puts together a method's job from the caller's arguments, and runs it."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Unpack, cast

from paee import methods
from paee.analysis import autocalibration
from paee.analysis.preparation import PreparedRecording
from paee.analysis.result import Estimate
from paee.core.checks import check_choice
from paee.core.errors import InputError
from paee.core.progress import ProgressCallback
from paee.core.wearer import Wearer
from paee.estimation.inputs import FileName, load_calibration, read_auxiliary
from paee.estimation.metering import Calibration
from paee.estimation.reading import ReadArguments, read_options
from paee.estimation.samples import Samples, open_input
from paee.readers.recording import Recording
from paee_device.records.params import PLACEMENTS

log = logging.getLogger(__name__)

Recordings = FileName | Samples | Sequence[FileName | Samples]


class JobArguments(ReadArguments, total=False):
    """The optional inputs of an estimate."""

    params: FileName | None
    recogniser: FileName | None
    labels: FileName | None
    activity: str | None
    speed: FileName | None
    heart_rate: FileName | None
    sites: Sequence[str]
    published_thresholds: bool
    progress: ProgressCallback | None


def estimate(
    recording: Recordings,
    wearer: Wearer,
    placement: str | None = None,
    *,
    method: str = methods.OURS,
    calibrate_gravity: bool = False,
    **arguments: Unpack[JobArguments],
) -> Estimate:
    """Estimate the energy that each activity in a recording cost, above rest.

    recording: a file name or paee.Samples. The method "jang" takes a list of them.
    placement: where the sensor was worn, "wrist" or "waist".
    method: a key of paee.methods.METHODS.
    calibrate_gravity: first correct the sensor's gain and offset, as `paee.cohort` does.
    params, recogniser: files to use in place of the built-in calibration.
    labels, speed, heart_rate: files recorded at the same time. `activity` is one label for all.
    progress: called with the share done, from 0 to 1.
    units, rate_hz, start, ...: what the file does not say itself; see ReadArguments.

    Bad input raises InputError. Doubts about usable input are in the result's `warnings`.
    """
    check_choice("method", method, methods.METHODS)
    methods.check_placement(method, placement)
    job = make_job(recording, wearer, placement, **arguments)
    if len(job.recordings) > 1 and not methods.METHODS[method].joint:
        raise InputError(f"the method {method} takes one `recording`. Call it once for each.")
    first, *others = job.recordings
    gravity = autocalibration.calibrate_gravity(first) if calibrate_gravity else None
    prepared = PreparedRecording(first, gravity)
    job = replace(job, recordings=[cast(Recording, prepared), *others])
    measurement = methods.estimate(method, job)
    found = [warning for each in job.recordings for warning in each.warnings]
    measurement.warnings = list(dict.fromkeys(found + measurement.warnings))
    name = ", ".join(each.source.name for each in job.recordings)
    log.info("%s: %d segments by the method %s", name, len(measurement.segments), method)
    facts, signal = first.as_json(), prepared.signal()
    return Estimate(
        name, wearer, placement, method, facts, gravity, first.clock_steps, measurement, signal
    )


def make_job(
    recording: Recordings,
    wearer: Wearer,
    placement: str | None,
    *,
    params: FileName | None = None,
    recogniser: FileName | None = None,
    labels: FileName | None = None,
    activity: str | None = None,
    speed: FileName | None = None,
    heart_rate: FileName | None = None,
    sites: Sequence[str] = (),
    published_thresholds: bool = False,
    progress: ProgressCallback | None = None,
    **reading: Unpack[ReadArguments],
) -> methods.Job:
    """Open the recordings and everything that goes with them. No samples are read yet."""
    if not isinstance(wearer, Wearer):
        raise InputError("`wearer` must be a paee.Wearer(sex, age, weight_kg, height_cm).")
    if labels and activity:
        raise InputError("`labels` and `activity` exclude each other. Give one of them.")
    options = read_options(**reading)
    calibration = Calibration(None)
    if placement in PLACEMENTS:
        calibration = load_calibration(placement, params, recogniser)
    inputs: Any = recording if isinstance(recording, list | tuple) and recording else [recording]
    recordings = [open_input(each, options) for each in inputs]
    return methods.Job(
        recordings,
        placement,
        wearer.to_profile(),
        calibration,
        read_auxiliary(recordings[0], options, labels, activity, speed, heart_rate),
        sites,
        published_thresholds,
        progress,
    )
