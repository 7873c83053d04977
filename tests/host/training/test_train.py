import json
import shutil

import numpy as np
import pytest

from paee.core.errors import InputError
from paee.parameters.recognisers import load_recogniser
from paee.simulator.demo.motion import MOTIONS, make_up
from paee.training import learning, packing
from paee.training.corpus import find_sets, read_recordings
from paee.training.examples import examples_of
from paee.training.recipe import SMOOTHING, Recipe
from paee.training.scoring import Confusion
from paee.training.trainer import Trainer
from paee_device.meter import network
from paee_device.records.recogniser import FEATURES, Recogniser

MOTIONS_TAUGHT = ("sitting", "walking", "running")
WEARER = ("--placement", "waist", "--sex", "male", "--age", 30, "--weight", 70, "--height", 175)


def write_person(folder, seed, labels=MOTIONS_TAUGHT):
    folder.mkdir(parents=True)
    random = np.random.default_rng(seed)
    mg = np.concatenate([make_up(MOTIONS["waist"][name], 60, random) for name in MOTIONS_TAUGHT])
    rows = np.column_stack((np.arange(len(mg)) / 25, mg / 1000))
    np.savetxt(folder / "accel_waist.csv", rows, "%.3f", ",", header="t_s,x_g,y_g,z_g", comments="")
    lines = [f"{60 * i},{60 * i + 60},{name},d{i}" for i, name in enumerate(labels)]
    (folder / "labels.csv").write_text("\n".join(["start_s,end_s,activity,detail", *lines]))


@pytest.fixture(scope="module")
def sets(tmp_path_factory):
    root = tmp_path_factory.mktemp("sets")
    for seed, name in enumerate(("a/p1", "a/p2", "b/p1")):
        write_person(root / name, seed)
    return root


@pytest.fixture(autouse=True)
def few_examples(monkeypatch):
    monkeypatch.setattr(learning, "_DRAWN", 4000)


def test_it_reports_people_and_sets_left_out_and_writes_what_estimate_takes(paee, sets, tmp_path):
    out = tmp_path / "own.bin"
    done = paee("train", sets, "--placement", "waist", "--out", out, "--json")
    result = json.loads(done.out)
    for check in ("people_left_out", "set_left_out"):
        assert result[check]["accuracy"] > 93
        assert list(result[check]["sets"]) == ["a", "b"]
        assert np.sum(result[check]["confusion_s"], axis=1) == pytest.approx(
            [180, 180, 0, 0, 180, 0], abs=2
        )
    assert "no recording is labelled stairs_up, stairs_down, cycling" in done.err

    done = paee("estimate", sets / "a/p1/accel_waist.csv", *WEARER, "--recogniser", out, "--json")
    assert {s["activity"] for s in json.loads(done.out)["segments"]} >= {"walking", "running"}


def test_the_tables_and_the_same_bytes_from_another_folder(paee, sets, tmp_path):
    done = paee("train", sets / "a", "--placement", "waist", "--out", tmp_path / "1", "--name", "x")
    assert "People left out" in done.out
    assert "minutes labelled, by class" in done.out
    assert "Each set left out" not in done.out
    shutil.copytree(sets / "a", tmp_path / "a")
    (tmp_path / "r.toml").write_text('name = "x"\nplacement = "waist"\n[sets.a]\n')
    paee("train", tmp_path, "--recipe", tmp_path / "r.toml", "--out", tmp_path / "2", "--folds", 0)
    assert (tmp_path / "1").read_bytes() == (tmp_path / "2").read_bytes()


def test_a_person_left_out_has_no_part_in_the_recogniser(sets):
    recipe = Recipe("x", "waist", find_sets([sets], ("waist",)))
    first, *others = takes = read_recordings(recipe.sets)
    assert Trainer(recipe, takes).train([first]) == Trainer(recipe, others).train()


def test_the_integer_network_scores_as_the_floating_one(sets):
    recipe = Recipe("x", "waist", find_sets([sets / "a"], ("waist",)))
    examples = [examples_of(take, recipe) for take in read_recordings(recipe.sets)]
    learnt = learning.learn(recipe, {"a": examples})
    recogniser = Recogniser.decode(packing.pack(learnt, recipe))
    for features in examples[0].features:
        values = learning.as_inputs(learnt.standardised(features))
        for weights, biases in zip(learnt.weights, learnt.biases, strict=True):
            logits = values @ weights + biases
            values = logits.clip(0)
        expected = packing.SCORE_ZERO + packing.SCORE_UNIT * (
            logits + packing.class_biases(SMOOTHING["waist"])
        )
        scores = np.zeros(FEATURES, np.int16)
        network.predict(recogniser, features, scores, np.zeros(FEATURES, np.int32))
        assert scores[: len(logits)] == pytest.approx(expected.clip(1, 255), abs=2)


def test_figures_of_a_confusion():
    seconds = np.diag([90.0, 50, 0, 0, 0, 10])
    seconds[0, 5], seconds[5, 0] = 10, 40
    figures = Confusion(seconds).figures()
    assert (figures["accuracy"], figures["rest_called_cycling"]) == (75, 10)
    assert (figures["mean_recall"], figures["recall"]["running"]) == (70, None)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ((), "add --placement"),
        (("--placement", "wrist"), "accel_wrist.csv"),
        (("--placement", "waist", "--folds", 1), "--folds 2 or more"),
        (("--recipe", "missing.toml"), "missing.toml"),
    ],
)
def test_wrong_arguments(paee, sets, tmp_path, words, message):
    done = paee("train", sets, "--out", tmp_path / "out", *words)
    assert (done.code, message in done.err, list(tmp_path.iterdir())) == (2, True, [])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("placement = ", "is not TOML"),
        ('placement = "ankle"\n[sets.a]', "needs a placement"),
        ('placement = "waist"\n[sets.a]\nwieght = 1', "'wieght' is not a known key"),
        ('placement = "waist"\n[sets.a]\nweight = nan', "weight of a"),
        ('placement = "waist"\n[sets.a]\nsites = "waist"', "sites cannot be 'waist'"),
        ('placement = "waist"\n[sets.c]', "has no labelled recordings"),
        ('placement = "waist"\n[sets.a]\ndetails = {d1 = "lying", d2 = "x"}', "fewer than two"),
    ],
)
def test_wrong_recipes(paee, sets, tmp_path, text, message):
    (tmp_path / "r.toml").write_text(text)
    done = paee("train", sets, "--recipe", tmp_path / "r.toml", "--out", tmp_path / "out")
    assert (done.code, message in done.err) == (2, True)


def test_a_recording_is_not_written_over(paee, sets):
    done = paee("train", sets, "--placement", "waist", "--out", sets / "a/p1/labels.csv")
    assert done.code == 2
    assert (sets / "a/p1/labels.csv").read_text().startswith("start_s,end_s")


def test_one_person_cannot_be_checked(paee, sets, tmp_path):
    done = paee("train", sets / "b/p1", "--placement", "waist", "--out", tmp_path / "out")
    assert (done.code, "too few people" in done.err) == (0, True)
    with pytest.raises(InputError, match="trained for the waist"):
        load_recogniser(tmp_path / "out", "wrist")
