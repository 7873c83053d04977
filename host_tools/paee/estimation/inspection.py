"""Describes a file: its kind, its format and what it holds."""

import os
from collections.abc import Iterator
from copy import deepcopy
from typing import Any, Unpack

import numpy as np

from paee.core.progress import ProgressCallback
from paee.estimation.inputs import FileName
from paee.estimation.metering import Calibration, Measurement, measure
from paee.estimation.reading import ReadArguments, read_options
from paee.estimation.samples import Samples, open_input
from paee.parameters.recognisers import shipped_recogniser
from paee.readers import open_any
from paee.readers.calorimetry import Calorimetry
from paee.readers.dates import iso_text
from paee.readers.recording import Recording
from paee.readers.resample import Block
from paee.readers.survey import Span, Survey, total_s
from paee.readers.tracks import Track
from paee_device.records.activities import NOT_WORN

Facts = dict[str, Any]


class Inspection:
    """What a file holds. Each key of `to_dict()` is an attribute; which exist depends on `kind`."""

    file: str
    kind: str  # "acceleration", "calorimetry" or "track"
    format: str
    start: str | None  # ISO 8601
    duration_s: float | None
    warnings: list[str]

    def __init__(self, facts: Facts) -> None:
        vars(self).update(facts)

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"this Inspection has no {name!r}, only {', '.join(vars(self))}")

    def to_dict(self) -> Facts:
        """Return what `paee inspect --json` prints."""
        return deepcopy(vars(self))

    def __repr__(self) -> str:
        return (
            f"Inspection(file={self.file!r}, kind={self.kind!r}, format={self.format!r}, "
            f"start={self.start!r}, duration_s={self.duration_s}, warnings={len(self.warnings)})"
        )


def inspect(
    file: FileName | Samples,
    *,
    progress: ProgressCallback | None = None,
    **reading: Unpack[ReadArguments],
) -> Inspection:
    """Read a recording, a calorimeter's export or a GPS track, and describe it."""
    options = read_options(**reading)
    found = (
        open_any(file, options)
        if isinstance(file, str | os.PathLike)
        else open_input(file, options)
    )
    if isinstance(found, Recording):
        kind, facts = "acceleration", _of_recording(found, progress)
    elif isinstance(found, Calorimetry):
        kind, facts = "calorimetry", _of_calorimetry(found)
    else:
        kind, facts = "track", _of_track(found)
    name = os.fspath(file) if isinstance(file, str | os.PathLike) else found.source.name
    return Inspection({"file": name, "kind": kind, **facts, "warnings": found.source.warnings})


def _of_recording(recording: Recording, report: ProgressCallback | None) -> Facts:
    survey = Survey(recording)

    def blocks() -> Iterator[Block]:
        for block in survey.blocks():
            if report:
                report(recording.share_read)
            yield block

    # The rule for non-wear is the same at every placement, so any recogniser will do.
    result = measure(
        blocks(),
        Calibration(None, shipped_recogniser("wrist")),
        None,
        has_gravity=recording.has_gravity,
    )
    non_wear = _non_wear(result)
    mean_rate_hz = (survey.samples - 1) / survey.duration_s if survey.duration_s else 0.0
    return recording.as_json() | {
        "rate_hz": recording.rate_hz or round(mean_rate_hz, 2),
        "true_rate_hz": round(survey.true_rate_hz, 2),
        "samples": survey.samples,
        "duration_s": round(survey.duration_s, 3),
        "first_sample_g": [round(value, 4) for value in survey.first_sample_g],
        "mean_magnitude_g": round(survey.magnitude_sum_g / survey.samples, 4),
        "ac_gs": sum(segment.ac_mgs for segment in result.segments) / 1000,
        "holes": _spans(survey.holes),
        "holes_s": round(total_s(survey.holes), 3),
        "idle_sleep_s": recording.filled_s,
        "zero_samples": survey.zero_samples,
        "clipped_s": round(survey.clipped_s, 2),
        "non_wear": _spans(non_wear),
        "non_wear_s": round(total_s(non_wear), 3),
    }


def _non_wear(result: Measurement) -> list[Span]:
    spans: list[Span] = []
    for segment in result.segments:
        if segment.activity == NOT_WORN:
            from_s = result.start_s(segment)
            to_s = from_s + segment.duration_ms / 1000
            if spans and from_s - spans[-1][1] < 0.002:
                from_s = spans.pop()[0]
            spans.append((from_s, to_s))
    return spans


def _of_calorimetry(found: Calorimetry) -> Facts:
    return {
        "format": found.format,
        "start": iso_text(found.start, "seconds"),
        "rows": len(found.t_s),
        "duration_s": round(float(found.t_s[-1] - found.t_s[0]), 3),
        "mean_vo2_ml_min": _mean(found.vo2_ml_min),
        "mean_vco2_ml_min": _mean(found.vco2_ml_min),
        "mean_hr_bpm": _mean(found.hr_bpm),
        "rows_without_vo2": int((~(found.vo2_ml_min > 0)).sum()),
    }


def _of_track(track: Track) -> Facts:
    t_s = track.t_s[np.isfinite(track.t_s)]
    return {
        "format": track.format,
        "start": iso_text(track.start, "milliseconds"),
        "points": len(track.t_s),
        "duration_s": round(float(t_s[-1] - t_s[0]), 3) if len(t_s) else None,
        "distance_m": round(float(track.steps_m().sum()), 1),
        "mean_hr_bpm": _mean(track.hr_bpm),
    }


def _mean(values: np.ndarray | None) -> float | None:
    if values is None or not np.isfinite(values).any():
        return None
    return round(float(values[np.isfinite(values)].mean()), 1)


def _spans(spans: list[Span]) -> list[list[float]]:
    return [[round(from_s, 3), round(to_s, 3)] for from_s, to_s in spans]
