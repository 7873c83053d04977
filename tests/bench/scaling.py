"""`paee cohort` on a week and on ten weeks."""

import tempfile
from pathlib import Path

from tests.bench.host import cohort, write_cwa
from tests.bench.table import Row


def memory_rows(folder):
    """At 25 Hz, which is quicker: the samples are streamed, so it is the duration that counts."""
    for days in (7, 70):
        write_cwa(path := folder / "long.cwa", 24 * days, 25)
        peak_mb = cohort(folder, path).peak_mb
        yield Row(f"paee cohort, {days} days, largest process", peak_mb, "MB", at_most=300)


def rows():
    with tempfile.TemporaryDirectory() as name:
        yield from memory_rows(Path(name))
