"""The estimate path and real MicroPython, on the same integer samples."""

import json
from datetime import timedelta

import numpy as np
import pytest

from paee.estimation.metering import EPOCH, AuxiliaryInputs, Calibration, biased, measure
from paee.parameters import shipped_parameters
from paee.parameters.recognisers import shipped_recogniser
from paee.readers import open_recording
from paee.readers.resample import Block
from paee.readers.side import Series
from paee.simulator.demo.motion import MOTIONS, make_up
from tests.support.meter import SIX_OCLOCK_S, WEARER
from tests.support.micropython import run_micropython

# Batches of 37 samples, as a FIFO might give, where the host feeds whole windows.
SCRIPT = """
import binascii, json
from array import array
from paee_device.meter.meter import Meter
from paee_device.records.params import ParameterSet
from paee_device.records.profile import Profile
from paee_device.records.recogniser import Recogniser

segments = []
meter = Meter(segments.append)
meter.calibrate(ParameterSet.decode(%(params)r), Profile.decode(%(profile)r))
meter.recognise_with(Recogniser.decode(%(recogniser)r))
meter.set_time(%(start_s)d, 0, 0, True)
meter.speed_cm_s, meter.hr_bpm = %(sides)r
with open(%(path)r, "rb") as file:
    for hole_ms, count in %(blocks)r:
        if hole_ms is not None:
            meter.skip(hole_ms)
        for first in range(0, count, 37):
            taken = min(37, count - first)
            meter.feed(array("h", file.read(6 * taken)), taken, 40 * taken)
meter.flush()
for seq, segment in enumerate(segments):
    segment.seq = seq + 1
print(json.dumps([binascii.hexlify(segment.pack()).decode() for segment in segments]))
"""


def assert_identical(folder, placement, blocks, speed_cm_s=-1, hr_bpm=0):
    params, recogniser = shipped_parameters(placement), shipped_recogniser(placement)
    t_s = np.arange(0, blocks[-1].start_s + len(blocks[-1].mg) / 25 + 2)
    speed = Series(t_s, np.full(len(t_s), speed_cm_s / 100)) if speed_cm_s >= 0 else None
    sides = AuxiliaryInputs((), speed, Series(t_s, np.full(len(t_s), hr_bpm)))
    start = EPOCH + timedelta(seconds=SIX_OCLOCK_S - 100)
    on_host = measure(blocks, Calibration(params, recogniser), WEARER, sides, start).segments

    plan, elapsed_ms = [], 0
    for block in blocks:
        hole_ms = round((block.start_s - blocks[0].start_s) * 1000) - elapsed_ms
        plan.append((hole_ms if block.after_hole else None, len(block.mg)))
        elapsed_ms += hole_ms * block.after_hole + 40 * len(block.mg)
    (folder / "samples").write_bytes(b"".join(biased(block.mg).tobytes() for block in blocks))
    given = {
        "params": params.encode(),
        "profile": WEARER.encode(),
        "recogniser": recogniser,
        "start_s": SIX_OCLOCK_S - 100,
        "sides": (speed_cm_s, hr_bpm),
        "path": str(folder / "samples"),
        "blocks": plan,
    }
    assert len({segment.activity for segment in on_host}) >= 3
    assert json.loads(run_micropython(SCRIPT % given)) == [s.pack().hex() for s in on_host]


def unmarked(start_s, mg, after_hole):
    return Block(start_s, mg, after_hole, np.zeros(len(mg), bool))


@pytest.mark.parametrize("placement", MOTIONS)
@pytest.mark.parametrize("sides", [(-1, 0), (500, 120)])
def test_made_up_motion_with_holes(tmp_path, placement, sides):
    random, blocks, start_s = np.random.default_rng(0), [], 0.0
    for index, motion in enumerate([*MOTIONS[placement].values()] * 2):
        after_hole = index % 3 == 2
        start_s += 7 * after_hole
        blocks.append(
            unmarked(start_s, make_up(motion, random.uniform(1, 150), random), after_hole)
        )
        start_s += len(blocks[-1].mg) / 25
    assert_identical(tmp_path, placement, blocks, *sides)


@pytest.mark.parametrize(("placement", "person"), [("waist", "harth/S026"), ("wrist", "dsads/p1")])
def test_a_real_recording(tmp_path, data, placement, person):
    blocks = open_recording(data / "activity" / person / f"accel_{placement}.csv.gz").blocks()
    assert_identical(tmp_path, placement, [unmarked(*block[:3]) for block in blocks])
