"""`paee cohort` with two workers and with one. It needs two idle cores."""

import tempfile
from pathlib import Path

from tests.bench.host import cohort, write_cwa
from tests.bench.table import Row


def worker_rows(folder):
    write_cwa(path := folder / "two-days.cwa", 48)
    one, two = (cohort(folder, path, people=8, jobs=jobs) for jobs in (1, 2))
    yield Row("8 people of two days, one worker, by the clock", one.wall_s, "s")
    yield Row("two workers are quicker by", one.wall_s / two.wall_s, "x", at_least=1.7)
    yield Row("two workers' processor time over one's", two.cpu_s / one.cpu_s, "x")


def rows():
    with tempfile.TemporaryDirectory() as name:
        yield from worker_rows(Path(name))
