"""Each method's energy for one recording, by activity."""

from dataclasses import dataclass, field, replace

from paee.core.errors import InputError
from paee.core.progress import ProgressCallback
from paee.estimation.results import Totals, totals_by_activity
from paee.methods import METHODS, Job, estimate


@dataclass
class RecordingComparison:
    name: str
    totals: dict[str, dict[str, Totals]] = field(default_factory=dict)  # by method and activity
    skipped: dict[str, str] = field(default_factory=dict)  # with the reason
    notes: list[str] = field(default_factory=list)

    def activities(self) -> list[str]:
        return list(dict.fromkeys(name for own in self.totals.values() for name in own))

    def kcal(self, method: str, activity: str | None = None) -> float:
        own = self.totals[method].items()
        return sum(each.paee_cal for name, each in own if activity in (None, name)) / 1000


def compare_recording(
    job: Job, report: ProgressCallback = lambda share: None
) -> RecordingComparison:
    """Run every method on the first recording. A joint method takes all the recordings."""
    result = RecordingComparison(job.recordings[0].source.name)
    failures = []
    for done, (name, method) in enumerate(METHODS.items(), 1):
        if method.joint and len(job.recordings) < 2:
            result.skipped[name] = "it needs recordings from several parts of the body"
        elif not method.joint and job.placement not in method.placements:
            result.skipped[name] = f"it needs `placement` {' or '.join(method.placements)}"
        else:
            own = job if method.joint else replace(job, recordings=job.recordings[:1])
            try:
                measurement = estimate(name, own)
            except InputError as error:
                failures.append(error)
                result.skipped[name] = str(error).rstrip(".")
                continue
            result.totals[name] = totals_by_activity(measurement.segments, measurement.params)
            result.notes += measurement.warnings
        report(done / len(METHODS))
    if not result.totals:
        raise failures[0] if failures else InputError("no method suits. Add `placement`.")
    result.notes += [text for recording in job.recordings for text in recording.warnings]
    result.notes = list(dict.fromkeys(result.notes))
    return result
