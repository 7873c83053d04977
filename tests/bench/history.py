"""Whole `paee` processes on a history of three years."""

import sqlite3
import tempfile
from contextlib import closing
from datetime import datetime, timedelta
from pathlib import Path

from paee.parameters import shipped_parameters
from paee_device.records.activities import HOUSEHOLD, LYING, SITTING, STANDING, WALKING
from tests.bench.host import cost
from tests.bench.table import Row
from tests.support.history import segment, store

DAYS = 1095
# A day of 387 segments: how many in a row, their activity, their length in s and their cal.
HOUR = [
    (4, SITTING, 510, 900),
    (3, STANDING, 160, 600),
    (6, HOUSEHOLD, 45, 900),
    (6, WALKING, 45, 2200),
]
DAY = [*HOUR * 17, (22, WALKING, 60, 3500), (42, LYING, 600, 0)]
TO_VERSION_1 = """
    ALTER TABLE segments DROP COLUMN checksum;
    ALTER TABLE logs DROP COLUMN totals_seq;
    DROP TABLE parameter_sets;
    DROP TABLE corrections;
    PRAGMA user_version = 1;
"""


def segments(params):
    seq, morning = 0, datetime.fromisoformat("2025-01-06T06:00+01:00")
    for day in range(DAYS):
        start = morning + timedelta(days=day)
        for count, activity, duration_s, cal in DAY:
            for _ in range(count):
                seq += 1
                yield segment(
                    seq, start, duration_s, activity, paee_cal=cal + seq % 97, params_id=params.id
                )
                start += timedelta(seconds=duration_s)


def rows():
    params = shipped_parameters("waist")
    with tempfile.TemporaryDirectory() as name:
        path = Path(name, "history.sqlite")
        store(list(segments(params)), path=path, params=params)
        export = cost("export", "--history", path, "--out", Path(name, "segments.csv"))
        report = cost("report", "--history", path, "--out", Path(name, "report.html"))
        size_mb = path.stat().st_size / 1e6
        with closing(sqlite3.connect(path)) as database:
            database.executescript(TO_VERSION_1)
        old = cost("report", "--history", path, "--out", Path(name, "report.html"))
        yield Row("three years, the history's size", size_mb, "MB")
        yield Row("three years, export by segment, time", export.cpu_s, "s")
        yield Row("three years, export by segment, memory", export.peak_mb, "MB", at_most=150)
        yield Row("three years, report, time", report.cpu_s, "s", at_most=10)
        yield Row("three years, report from version 1, time", old.cpu_s, "s", at_most=10)
        yield Row("three years, report, memory", report.peak_mb, "MB")
