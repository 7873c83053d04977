"""The shipped recognisers: their record, their recipe and their stated figures."""

import json
from pathlib import Path

import numpy as np
import pytest
from threadpoolctl import threadpool_info

from calibration.recognition.recipe import results, trainer_for
from paee.core.errors import InputError
from paee.core.resources import CALIBRATION
from paee.estimation.metering import Calibration, measure
from paee.parameters.recognisers import load_recogniser, shipped_recogniser
from paee.readers.resample import Block
from paee.simulator.demo.motion import Motion, make_up
from paee.training.recipe import read_recipe
from paee_device.meter.features import Features
from paee_device.meter.network import predict
from paee_device.records.envelope import seal
from paee_device.records.params import PLACEMENTS, WAIST
from paee_device.records.recogniser import CLASSES, FEATURES, Recogniser

FROZEN = Path(__file__).parents[2] / "frozen" / "recogniser-v1.bin"
BUILT_WITH = "SkylakeX"  # OpenBLAS rounds its sums differently on other processors
each_placement = pytest.mark.parametrize("placement", PLACEMENTS)


def stated(placement):
    return json.loads((CALIBRATION / placement / "recogniser.json").read_text())


def test_the_frozen_sample_scores_a_fixed_signal_as_it_did():
    """This also holds the features: a stored recogniser depends on what each one means."""
    recogniser = Recogniser.decode(FROZEN.read_bytes())
    assert (recogniser.name, recogniser.placement) == ("waist", WAIST)
    ramps = np.arange(384)[:, None] % (13, 26, 13) * (50, 9, -21) + (8800, 8100, 8500)
    features, scores = Features(), np.zeros(FEATURES, np.int16)
    for window in ramps.astype(np.int16).reshape(3, -1):
        features.describe(window, 128)
    predict(recogniser, features.values, scores, features.work)
    assert scores[:CLASSES].tolist() == [104, 198, 101, 117, 125, 140, 105]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda data: data[:-1], "checksum"),
        (lambda data: b"version = 1", "not a PREC record"),
        (lambda data: seal(data[:4], 2, data[5:-4]), "version 2 is newer"),
        (lambda data: seal(data[:4], 1, data[5:-5]), "cut short"),
        (lambda data: data * 9, "larger than"),
    ],
)
def test_a_damaged_file_is_refused(tmp_path, damage, message):
    (tmp_path / "r.bin").write_bytes(damage(FROZEN.read_bytes()))
    with pytest.raises(InputError, match=message):
        load_recogniser(tmp_path / "r.bin")


@each_placement
def test_every_set_has_its_credit_and_licence(placement):
    recipe = read_recipe(CALIBRATION / placement / "recogniser.toml", Path())
    assert all(source.credit and source.licence for source in recipe.sets)
    assert {s.name for s in recipe.sets} == stated(placement)["people_left_out"]["sets"].keys()


def test_a_recording_without_gravity_is_still_recognised_and_has_the_same_ac():
    rhythm = ((15, 90, 20), (330, 20, 210), (10, 130, 15), (120, 15, 90))
    mg = make_up(Motion((1, 0, 0), 0.92, rhythm, 35, 0.12), 120, np.random.default_rng(0))
    whole, free = (
        measure(
            [Block(0.0, mg - np.int16(gravity_mg), False, np.zeros(len(mg), bool))],
            Calibration(None, shipped_recogniser("waist")),
            None,
            has_gravity=not any(gravity_mg),
        )
        for gravity_mg in ((0, 0, 0), (1000, 0, 0))
    )
    for field in ("ac_mgs", "steps"):
        expected = sum(getattr(s, field) for s in whole.segments)
        assert sum(getattr(s, field) for s in free.segments) == pytest.approx(expected, rel=0.01)
    assert "no gravity" in free.warnings[0]


@pytest.mark.soak
@each_placement
def test_the_recipe_gives_the_shipped_bytes_and_figures_which_meet_their_targets(data, placement):
    trainer = trainer_for(placement, data)
    found = results(trainer)
    if any(pool.get("architecture") == BUILT_WITH for pool in threadpool_info()):
        assert trainer.train() == shipped_recogniser(placement)
        for check in ("people_left_out", "set_left_out"):
            assert found[check] == stated(placement)[check]

    people, figures = found["people_left_out"], found["figures"]
    least = {"waist": (95, 87, 92), "wrist": (94, 88, 82)}[placement]
    reached = people["accuracy"], people["mean_recall"], people["recall"]["cycling"]
    assert np.greater(reached, least).all()
    assert people["rest_called_cycling"] < {"waist": 0.5, "wrist": 1}[placement]
    assert figures["vehicle_kcal_an_hour"] < 20
    assert figures["vehicle_gait_min_an_hour"] < 2
    if placement == "wrist":
        assert figures["seated_tasks_met"] < 0.8
        assert figures["pebble_median_step_error"] < 4
        assert figures["pebble_false_steps_a_minute"] < 2
    else:
        assert found["rides_with_speed"]["cycling_found"] > 70
        assert found["rides_with_speed"]["vehicle_called_cycling"] < 2
