"""Whole `paee` processes on long recordings: their time and their memory."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from paee.cli.terminal import note
from tests.bench.table import Row, Unavailable
from tests.support import recordings
from tests.support.cohorts import BODY
from tests.support.studies import write_rows

RATE_HZ = 100
WEEK_H = 168
GAIN, OFFSET_G = np.array([1.02, 0.985, 1.01]), np.array([0.03, -0.02, 0.015])
PAEE = (sys.executable, "-m", "paee")
# Bytecode is kept, as it is in an installed package.
ENVIRONMENT = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}

# These run under PEERS_PYTHON. For agcounts, reading the file is not counted.
AGCOUNTS = """
import sys, time, numpy
from agcounts.extract import get_counts
raw = numpy.loadtxt(sys.argv[1], delimiter=",", skiprows=1)[:, 1:]
before_s = time.process_time()
get_counts(raw, freq=100, epoch=60)
print(time.process_time() - before_s)
"""
ACTFAST = """
import sys, time, actfast
before_s = time.process_time()
assert len(actfast.read(sys.argv[1])["timeseries"]["high_frequency"]["acceleration"])
print(time.process_time() - before_s)
"""
# A child starts with its parent's peak of memory, so a small process has to stand between.
LAUNCHER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss)
"""


class Cost(NamedTuple):
    cpu_s: float
    peak_mb: float
    wall_s: float


def cost(*words):
    command = [sys.executable, "-c", LAUNCHER, *PAEE, *map(str, words)]
    started_s = time.monotonic()
    cpu_s, peak = map(float, subprocess.check_output(command, env=ENVIRONMENT).split())
    peak_mb = peak * (1 if sys.platform == "darwin" else 1024) / 1e6
    return Cost(cpu_s, peak_mb, time.monotonic() - started_s)


def estimate(path):
    return cost("estimate", path, *recordings.WEARER, "--json")


def cohort(folder, pattern, people=1, jobs=1):
    """A fresh run of `paee cohort`, with calibration, tables and report."""
    write_rows(folder / "subjects.csv", [{"subject": n, **BODY} for n in range(people)])
    shutil.rmtree(folder / "out", ignore_errors=True)
    flags = ("--placement", "wrist", "--recording", pattern, "--timezone", "Europe/Berlin")
    return cost("cohort", folder / "subjects.csv", *flags, "--out", folder / "out", "--jobs", jobs)


def hours(count, rate_hz=RATE_HZ):
    """Each is a quarter of walking, a quarter of fidgeting, and half of rest in a new posture.

    The sensor has noise, and the error GAIN and OFFSET_G.
    """
    t_s, xyz_g = recordings.walk(3600, rate_hz)
    swing_g = xyz_g - xyz_g.mean(axis=0)
    effort = np.select([t_s < 900, t_s < 1800], [1.0, 0.3 * np.sin(t_s / 7) ** 4], 0.02)
    random = np.random.default_rng(0)
    swing_g = effort[:, None] * swing_g + random.normal(0, 0.006, xyz_g.shape)
    for hour in range(count):
        postures = np.array([xyz_g.mean(axis=0), random.normal(size=3)])
        postures /= np.linalg.norm(postures, axis=1, keepdims=True)
        true_g = swing_g + np.repeat(postures, len(t_s) // 2, axis=0)
        yield t_s + 3600 * hour, (true_g - OFFSET_G) / GAIN


def write_cwa(path, count, rate_hz=RATE_HZ):
    with path.open("wb") as file:
        rate_code = 0x40 | 15 - round(np.log2(3200 / rate_hz))  # other tools read it here
        file.write((b"MD\xfc\x03".ljust(36, b"\0") + bytes([rate_code])).ljust(1024, b"\0"))
        for t_s, xyz_g in hours(count, rate_hz):  # a real clock runs about 1% off
            done = file.tell() // 512 - 2
            file.write(recordings.cwa_blocks(t_s * 1.011, xyz_g, rate_hz, first_block=done))


def write_gt3x(path, count):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("info.txt", recordings.gt3x_info(RATE_HZ))
        with archive.open("log.bin", "w") as file:
            for t_s, xyz_g in hours(count):
                file.write(recordings.gt3x_log(t_s, xyz_g, RATE_HZ))


def write_csv(path, count):
    with path.open("w") as file:
        file.write("t_s,x_g,y_g,z_g\n")
        for t_s, xyz_g in hours(count):
            np.savetxt(file, np.column_stack((t_s, xyz_g)), "%.2f,%.3f,%.3f,%.3f")


def peer(script, *words):
    """Run a script that uses another tool, and return the JSON on its last line."""
    python = os.environ.get("PEERS_PYTHON", sys.executable)
    run = subprocess.run([python, "-c", script, *map(str, words)], capture_output=True, text=True)
    if "ModuleNotFoundError" in run.stderr:
        raise Unavailable(f"{run.stderr.splitlines()[-1]}; PEERS_PYTHON names a Python that has it")
    assert not run.returncode, run.stderr
    return json.loads(run.stdout.splitlines()[-1])


def week_rows(folder):
    costs = {}
    for suffix, write in ((".gt3x", write_gt3x), (".cwa", write_cwa)):
        write(path := folder / f"week{suffix}", WEEK_H)
        what, costs[suffix] = f"a week at 100 Hz as {suffix}", cohort(folder, path)
        yield Row(f"{what}, paee estimate", estimate(path).cpu_s, "s", at_most=20)
        yield Row(f"{what}, paee cohort", costs[suffix].cpu_s, "s")
        yield Row(f"{what}, largest process", costs[suffix].peak_mb, "MB", at_most=300)
    yield Row(".gt3x over .cwa", costs[".gt3x"].cpu_s / costs[".cwa"].cpu_s, "x", at_most=2)
    theirs_s = min(peer(ACTFAST, path) for _ in range(2))
    yield Row("actfast, only reading the .cwa", theirs_s, "s")
    yield Row("paee cohort over actfast", costs[".cwa"].cpu_s / theirs_s, "x", at_most=2)


def csv_rows(folder):
    write_csv(path := folder / "six-hours.csv", 6)
    ours_s = min(estimate(path).cpu_s for _ in range(4))  # the first run compiles the meter
    yield Row("six hours of 100 Hz CSV, paee estimate", ours_s, "s")
    theirs_s = peer(AGCOUNTS, path)
    yield Row("the same, agcounts' get_counts alone", theirs_s, "s")
    yield Row("agcounts' time over paee's", theirs_s / ours_s, "x", at_least=20)


def rows():
    yield Row("paee --help", min(cost("--help").cpu_s for _ in range(5)), "s", at_most=0.3)
    with tempfile.TemporaryDirectory() as name:
        for part in (csv_rows, week_rows):
            try:
                yield from part(Path(name))
            except Unavailable as reason:
                note(f"skipped a comparison: {reason}")
