"""The shipped recognisers: their record, their recipe and their stated figures."""

import json
from pathlib import Path

import numpy as np
import pytest

from calibration.recognition.validation import recipe_of
from paee.core.errors import InputError
from paee.core.resources import CALIBRATION
from paee.estimation.metering import Calibration, measure
from paee.parameters.recognisers import load_recogniser, shipped_recogniser
from paee.readers.resample import Block
from paee.simulator.demo.motion import MOTIONS, Motion, make_up
from paee.training.corpus import read_recordings
from paee.training.recipe import read_recipe
from paee.training.scoring import score
from paee.training.trainer import Trainer
from paee_device.meter.features import Features
from paee_device.meter.network import predict
from paee_device.records.activities import NAMES
from paee_device.records.envelope import seal
from paee_device.records.params import PLACEMENTS, WAIST
from paee_device.records.recogniser import FEATURES, Recogniser

FROZEN = Path(__file__).parents[2] / "frozen" / "recogniser-v1.bin"
each_placement = pytest.mark.parametrize("placement", PLACEMENTS)


def stated(placement):
    return json.loads((CALIBRATION / placement / "recogniser.json").read_text())


@pytest.mark.parametrize(
    ("version", "expected"),
    [(1, [104, 198, 101, 117, 125, 140, 105]), (2, [137, 177, 99, 115, 136, 151, 94])],
)
def test_a_frozen_sample_scores_a_fixed_signal_as_it_did(version, expected):
    """This also checks the features: a stored recogniser depends on what each one means."""
    recogniser = Recogniser.decode(FROZEN.with_stem(f"recogniser-v{version}").read_bytes())
    assert (recogniser.name, recogniser.placement) == ("waist", WAIST)
    ramps = np.arange(384)[:, None] % (13, 26, 13) * (50, 9, -21) + (8800, 8100, 8500)
    features, scores = Features(), np.zeros(FEATURES, np.int16)
    for window in ramps.astype(np.int16).reshape(3, -1):
        features.describe(window, 128)
    predict(recogniser, features.values, scores, features.work)
    assert scores[:7].tolist() == expected


@pytest.mark.parametrize("motion", ["walking", "running", "cycling", "household"])
def test_the_first_release_s_recogniser_still_works(motion):
    mg = make_up(MOTIONS["waist"][motion], 180, np.random.default_rng(0))
    block = Block(0.0, mg, False, np.zeros(len(mg), bool))
    segments = measure([block], Calibration(None, FROZEN.read_bytes()), None).segments
    assert sum(s.duration_ms for s in segments if NAMES[s.activity] == motion) > 160_000


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda data: data[:-1], "checksum"),
        (lambda data: b"version = 1", "not a PREC record"),
        (lambda data: seal(data[:4], 3, data[5:-4]), "version 3 is newer"),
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
    assert {s.name for s in recipe.sets} == stated(placement)["people_left_out"]["laboratory"][
        "sets"
    ].keys()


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
def test_the_recipe_gives_the_shipped_recogniser(data, placement):
    """The bytes depend on how the processor rounds its sums, so compare the scores."""
    recipe = recipe_of(placement, data)
    takes = read_recordings(recipe.sets)
    rebuilt = Trainer(recipe, takes).train()
    accuracies = [
        score((take, measure(take.blocks, Calibration(None, one), None)) for take in takes)
        for one in (rebuilt, shipped_recogniser(placement))
    ]
    assert accuracies[0]["accuracy"] == pytest.approx(accuracies[1]["accuracy"], abs=0.5)
