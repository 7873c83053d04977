"""Eq. 2 of the patent, by the unit's own meter."""

from paee.estimation.metering import Measurement, measure
from paee.methods import Job


def estimate(job: Job) -> Measurement:
    recording = job.recordings[0]
    return measure(
        job.blocks(),
        job.calibration,
        job.profile,
        job.sides,
        recording.local_start,
        has_gravity=recording.has_gravity,
    )
