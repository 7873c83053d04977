"""Long files of pulse and position: the time to read them, and the memory beyond their arrays."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from tests.bench.table import Row
from tests.support import exports

READ = """
import resource, sys, time
import pyarrow.csv
from paee.readers import side
def peak_mb():
    with open("/proc/self/status") as status:
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1e3
if sys.platform != "linux":
    peak_mb = lambda: resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
before_s, before_mb = time.process_time(), peak_mb()
count = len(getattr(side, sys.argv[1])(sys.argv[2]).t_s)
print(count, time.process_time() - before_s, peak_mb() - before_mb)
"""


def measured(what, reader, path, content, at_most_s):
    path.write_text(content)
    output = subprocess.check_output([sys.executable, "-c", READ, reader, path])
    count, cpu_s, peak_mb = map(float, output.split())
    yield Row(f"{what}, time", cpu_s, "s", at_most=at_most_s)
    yield Row(f"{what}, memory", peak_mb, "MB")
    yield Row(f"{what}, memory for each reading", 1e6 * peak_mb / count, "bytes")


def pulses(times):
    return "time,hr_bpm\n" + "".join(f"{at},{60 + n % 99}\n" for n, at in enumerate(times))


def rows():
    seconds = np.arange(1_000_000)
    dates = np.datetime_as_string(np.datetime64("2024-03-14T09:30:00") + seconds, timezone="UTC")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "file"
        yield from measured("a million pulses", "read_heart_rate", path, pulses(seconds), 2)
        yield from measured("the same with dates", "read_heart_rate", path, pulses(dates), 2)
        track = exports.gpx(range(625_000), 3, 3.0)
        yield from measured(f"{len(track) / 1e6:.0f} MB of GPX", "read_speed", path, track, 8)
