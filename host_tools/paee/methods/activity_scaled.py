"""The unit's own method: movement, scaled by a factor for each activity."""

from paee.estimation.metering import Measurement, measure
from paee.methods import Job


def estimate(job: Job) -> Measurement:
    recording = job.recordings[0]
    return measure(
        job.blocks(),
        job.calibration,
        job.profile,
        job.auxiliary,
        recording.clock,
        has_gravity=recording.has_gravity,
    )
