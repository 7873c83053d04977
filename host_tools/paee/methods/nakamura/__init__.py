"""Nakamura et al.: a state from a phone in a trouser pocket, and METs for the state."""

from bisect import bisect_right
from dataclasses import replace

from paee.estimation.auxiliary import AuxiliaryInputs
from paee.estimation.metering import Measurement
from paee.methods import Job
from paee.methods.nakamura import features, states
from paee.methods.spans import Span, measure_spans
from paee.readers.side import Label


def estimate(job: Job) -> Measurement:
    """A label that names one of the states is taken over the thresholds."""
    recording = job.recordings[0]
    if not recording.has_gravity:
        raise recording.source.error(
            "it has no gravity, from which nakamura reads the thigh's tilt. Record with gravity."
        )
    tree = states.PUBLISHED if job.published else states.refitted()
    weight_kg, height_m = job.profile.weight_dag / 100, job.profile.height_mm / 1000
    chosen = sorted(label for label in job.auxiliary.labels if label.activity in states.STATES)
    spans, found = [], []
    for window in features.windows(recording.chunks()):
        state = _chosen_at(chosen, (window.start_s + window.end_s) / 2)
        state = state or states.state_of(window, tree)
        duration_s = window.end_s - window.start_s
        cadence_spm = states.cadence_spm(state, window)
        above_rest = max(0.0, states.mets(state, cadence_spm, height_m) - 1)
        paee_kcal = states.kcal(above_rest, weight_kg, duration_s)
        spans.append(Span(window.start_s, window.end_s, paee_kcal, cadence_spm * duration_s / 60))
        activity = "stairs_up" if state == states.RUNNING_UPSTAIRS else state
        found.append(Label(window.start_s, window.end_s, activity))

    measurement = measure_spans(replace(job, auxiliary=AuxiliaryInputs(_joined(found))), spans)
    if others := sorted({label.activity for label in job.auxiliary.labels} - set(states.STATES)):
        measurement.warnings.append(
            f"nakamura has no state for {', '.join(others)}, so its thresholds name that time."
        )
    return measurement


def _chosen_at(labels: list[Label], t_s: float) -> str | None:
    index = bisect_right(labels, t_s, key=lambda label: label.start_s) - 1
    return labels[index].activity if index >= 0 and t_s < labels[index].end_s else None


def _joined(labels: list[Label]) -> list[Label]:
    """Each lasts until the next begins, and the last for good, so no sample is left unnamed."""
    ends_s = [label.start_s for label in labels[1:]] + [labels[-1].end_s + 1]
    return [label._replace(end_s=end_s) for label, end_s in zip(labels, ends_s, strict=True)]
