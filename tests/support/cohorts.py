"""A small cohort on disk, and days of made-up sums."""

import csv
from concurrent.futures import Future
from datetime import datetime
from pathlib import Path
from unittest import mock

import numpy as np

import paee
from paee.analysis.minutes import sum_minutes
from paee.analysis.preparation import Signal
from paee.cohorts.measuring import measure
from paee.estimation.metering import Measurement
from paee.readers.clock import Clock
from paee_device.records.activities import NOT_WORN, STILL, WALKING
from paee_device.records.segment import Segment
from tests.support.recordings import cwa, saved, walk
from tests.support.studies import write_rows

KCAL_MIN = {NOT_WORN: 0, STILL: 0, WALKING: 3}  # 4 MET at 60 kg
BODY = {"sex": "female", "age": 35, "weight_kg": 65, "height_cm": 168}


def sums_of(start, *spans, zone=None):
    """Each span is an activity, or None for a hole, and its hours."""
    segments, now_s = [], 0
    for activity, hours in spans:
        if activity is not None:
            segments.append(segment := Segment())
            segment.start_s, segment.duration_ms = now_s, round(hours * 3_600_000)
            segment.activity, segment.paee_cal = (
                activity,
                round(KCAL_MIN[activity] * hours * 60_000),
            )
        now_s += round(hours * 3600)
    clock = Clock(start and datetime.fromisoformat(start), timezone=zone)
    signal = Signal(0.0, *np.array([[0], [10], [0], [0]]), None)
    return sum_minutes(Measurement(segments, 0.0, None, clock=clock), signal, 60)


def write_walk(name, duration_s=120, first_s=0):
    return saved(Path(), cwa(*walk(duration_s, 25, first_s), 25), name)


def write_cohort(*names):
    """In the current folder. Each person's walk is a little longer than the last one's."""
    write_rows(Path("subjects.csv"), [{"subject": name, **BODY} for name in names])
    for number, name in enumerate(names):
        write_walk(f"{name}.cwa", 120 + 16 * number)


def run(**arguments):
    given = {"placement": "waist", "recording": "{subject}.cwa", "out": "out", "jobs": 1}
    return paee.cohort("subjects.csv", **(given | arguments))


def without_workers():
    """Measure in this process: starting a worker takes longer than these recordings do."""

    def submit(pool, slot, task):
        future = Future()
        future.set_result(measure(task))
        return future

    return mock.patch("paee.cohorts.workers._LocalPool.submit", submit)


def rows(path):
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def tables(folder):
    paths = [*Path(folder).glob("*.csv"), *Path(folder).glob("minutes/*")]
    return {path.name: path.read_bytes() for path in paths}
