"""The self-test finds each kind of faulty unit, and six positions find the sensor's errors."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from paee.core.errors import PaeeError
from paee.core.resources import DEVICE_PACKAGE
from paee.flashing import sensor
from paee.flashing import unit as connected
from paee.image.compiler import compile_module
from paee.image.contents import firmware_files
from paee_device.records import identity
from paee_device.records.identity import GAIN_ONE, Identity
from tests.support.flashing import PLUS2, WATCH, files_of, flash, log_rows, unit
from tests.support.world import walk

FACES_MG = np.kron(np.eye(3), [[1000], [-1000]])


def fault_of(paee, world, *flags):
    done = flash(paee, world, *flags)
    row = log_rows()[-1]
    assert (done.code, done.out, row["result"]) == (1, "", "failed")
    assert row["fault"] in done.err
    return row["fault"]


@pytest.mark.parametrize(
    ("board", "chip", "name"),
    [
        (PLUS2, "accelerometer", "accelerometer"),
        (PLUS2, "clock_chip", "clock"),
        (WATCH, "touch", "controls"),
    ],
)
def test_a_chip_that_does_not_answer(paee, board, chip, name):
    with unit(board) as world:
        getattr(world.circuit, chip).present = False
        assert f"no answer from the {name}." in fault_of(paee, world)


def test_a_wrong_gravity_a_wrong_rate_and_a_moving_unit(paee):
    with unit() as world:
        world.accelerometer.gain[:] = 0.5
        assert "gravity reads 0.50 g" in fault_of(paee, world)
        walk(world, 600, rate_hz=50)
        assert "samples in a second" in fault_of(paee, world)
        walk(world, 600)
        assert "the unit is moving" in fault_of(paee, world)


def test_a_kernel_that_computes_wrongly(paee, monkeypatch):
    source = (DEVICE_PACKAGE / "meter" / "fixed.py").read_text()
    Path("fixed.py").write_text(source.replace("return 0 - quotient", "return quotient"))
    wrong = {"/paee_device/meter/fixed.mpy": compile_module(Path("fixed.py"), "f", "simulator")}
    monkeypatch.setattr(connected, "firmware_files", lambda *build: firmware_files(*build) | wrong)
    with unit() as world:
        assert "meter.fixed.mul_div gives a wrong answer" in fault_of(paee, world)


def tilted(faces_mg, random, spread=0.12):
    turned = faces_mg + 1000 * random.uniform(-spread, spread, faces_mg.shape)
    return 1000 * turned / np.linalg.norm(turned, axis=1, keepdims=True)


@pytest.mark.parametrize("board", [WATCH, pytest.param(PLUS2, marks=pytest.mark.soak)])
def test_six_positions_are_stored_and_outlast_an_update(paee, board):
    random = np.random.default_rng(0)
    gain, offset_mg = np.array([1.04, 0.97, 1.02]), np.array([90, -60, 210])
    faces_mg = tilted(FACES_MG[[4, 0, 4, 5, 2, 1, 3]], random)
    rests = [np.vstack([random.normal(0, 400, (40, 3)), [face] * 110]) for face in faces_mg]
    worn_mg = np.vstack([*rests, [faces_mg[-1]] * 20_000]).round().astype(np.int16)

    def start_turning(cable, source):
        if b"second_of_samples'" in source and not started:
            started.append(world.wear([(world.now_us, worn_mg)]))

    started = []
    with unit(board) as world:
        world.accelerometer.gain, world.accelerometer.offset_mg = gain, offset_mg
        assert "gravity reads 1.23 g" in fault_of(paee, world)
        done = flash(paee, world, "--calibrate-sensor", on_command=start_turning)
        assert done.code == 0, done.err
        assert flash(paee, world).code == 0
        stored = Identity.decode(files_of(world)[identity.PATH])

    assert "6 of 6 taken" in done.err
    assert stored.offsets_mg == pytest.approx(offset_mg, abs=4)
    assert np.array(stored.gains) / GAIN_ONE == pytest.approx(1 / gain, abs=0.004)
    assert int(log_rows()[-1]["gravity_mg"]) == pytest.approx(1000, abs=5)


@given(st.integers(0, 2**32))
def test_the_solution_is_exact_on_faces_that_are_not_level(seed):
    random = np.random.default_rng(seed)
    gain, offset_mg = random.uniform(0.85, 1.15, 3), random.uniform(-300, 300, 3)
    offsets_mg, gains = sensor.solve(tilted(FACES_MG, random, 0.25) * gain + offset_mg)
    assert offsets_mg == pytest.approx(offset_mg)
    assert gains == pytest.approx(1 / gain)


def test_a_unit_that_is_never_turned_and_a_sensor_that_is_too_far_out():
    blank = Identity("A", PLUS2)
    with pytest.raises(PaeeError, match=r"did not come to rest with \+x or -x or \+y or -y or -z"):
        sensor.calibrate(lambda: np.tile(FACES_MG[4], (25, 1)), blank, print, list)
    seconds = (np.tile(face / 2, (25, 1)) for face in FACES_MG.repeat(2, axis=0))
    with pytest.raises(PaeeError, match="the sensor is faulty"):
        sensor.calibrate(lambda: next(seconds), blank, print, list)
