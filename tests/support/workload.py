"""Stretches of wear, saved so that every Python can put the same ones through the meter."""

import json
import shutil
from array import array
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from paee.estimation.metering import biased
from paee.flashing.kernels import recording
from paee.image.compiler import compile_module
from paee.image.contents import device_modules
from paee.parameters.recognisers import shipped_recogniser
from paee.simulator.demo.motion import MOTIONS, make_up
from paee_device.drivers import frames
from paee_device.meter.meter import NO_SPEED
from paee_device.meter.window import RATE_HZ
from paee_device.records import activities
from tests.support.meter import SIX_OCLOCK_S, WEARER, parameter_set, row
from tests.support.on_device.workload import Workload

ON_DEVICE = Path(__file__).parent / "on_device"
DRAIN_SAMPLES = 100
EVERY_TERM = parameter_set(
    [row(activity, 1.5, 0.01, 0.0005) for activity in range(len(activities.NAMES))],
    female=(0.01, -0.0001, 0.0001, 0.00005, 0.001),
)
EVERY_TERM.household_mg = 60


@dataclass
class Stretch:
    mg: np.ndarray
    choice: int = activities.AUTOMATIC
    speed_cm_s: int = NO_SPEED
    hr_bpm: int = 0
    hole_ms: int = 0  # before it


def each_activity(placement, duration_s):
    random = np.random.default_rng(0)
    return [Stretch(make_up(motion, duration_s, random)) for motion in MOTIONS[placement].values()]


def wear_s(stretches):
    return sum(len(stretch.mg) for stretch in stretches) / RATE_HZ


def save(folder, stretches, placement, params=EVERY_TERM, profile=WEARER, start_s=SIX_OCLOCK_S):
    drains = []
    for stretch in stretches:
        for first in range(0, len(stretch.mg), DRAIN_SAMPLES):
            count = min(DRAIN_SAMPLES, len(stretch.mg) - first)
            hole_ms = 0 if first else stretch.hole_ms
            sides = [stretch.choice, stretch.speed_cm_s, stretch.hr_bpm]
            drains.append([count, count * 41, hole_ms, *sides])
    folder.mkdir(parents=True)
    (folder / "plan.json").write_text(json.dumps({"start_s": start_s, "drains": drains}))
    (folder / "samples.bin").write_bytes(b"".join(biased(s.mg).tobytes() for s in stretches))
    (folder / "params.bin").write_bytes(params.encode())
    (folder / "profile.bin").write_bytes(profile.encode())
    (folder / "recogniser.bin").write_bytes(shipped_recogniser(placement))
    return folder


def play_on_host(folder):
    """The packed segments, in hex."""
    workload, segments = Workload(str(folder)), []
    workload.play(workload.new_meter(segments.append))
    return [segment.pack().hex() for segment in segments]


def kernel_calls(folder):
    with recording() as calls:
        play_on_host(folder)
    return calls


def decoding_calls(stretches):
    """As the driver of a BMA423 makes them, for each drain of its FIFO."""
    with recording() as calls:
        for stretch in stretches:
            for first in range(0, len(stretch.mg), DRAIN_SAMPLES):
                mg = stretch.mg[first : first + DRAIN_SAMPLES]
                fifo = (mg * 4.096).astype("<i2").tobytes()
                frames.decode(1, len(mg), 6, fifo, frames.trim_table(), array("h", fifo))
                frames.count_repeats(fifo, len(mg), 6)
    return calls


def by_kernel(calls):
    grouped = {}
    for call in calls:
        grouped.setdefault(call.kernel, []).append(call)
    return grouped


def install(folder, arch):
    """Put the compiled meter and the scripts that drive it where a MicroPython can import them."""
    shutil.copytree(ON_DEVICE, folder, ignore=shutil.ignore_patterns("__pycache__"))
    for name, path in device_modules().items():
        target = (folder / name).with_suffix(".mpy")
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_bytes(compile_module(path, name, arch))
    return folder
