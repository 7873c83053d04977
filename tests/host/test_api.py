"""The names that `import paee` gives."""

import json
import pickle
import pkgutil
import subprocess
import sys

import numpy as np
import pytest

import paee as api
from tests.support.recordings import GRAVITY, WEARER, plain_csv, saved, walk

HER = api.Wearer(sex="female", age=35, weight_kg=65, height_cm=168)

# Third-party packages are imported first: what they do to the process is not paee's doing.
UNCHANGED = """
import logging, os, signal, sys, warnings
import paee
assert "numpy" not in sys.modules
import numpy, pyarrow, pyarrow.csv, llvmlite.binding, paee_device.meter.meter

def state():
    meter = [vars(getattr(paee_device.meter, name)).copy() for name in ("fixed", "window")]
    handlers = [signal.getsignal(each) for each in signal.valid_signals()]
    logs = [(each.level, each.handlers[:]) for each in map(logging.getLogger, (None, "paee"))]
    return dict(os.environ), warnings.filters[:], numpy.geterr(), sys.path[:], meter, handlers, logs

before = state()
paee.estimate(sys.argv[1], paee.Wearer("male", 40, 80, 180), "wrist").to_dict()
paee.inspect(sys.argv[1])
assert [(old, new) for old, new in zip(before, state()) if old != new] == []
"""


@pytest.fixture
def path(tmp_path):
    return saved(tmp_path, plain_csv(*walk(90, 50)))


def test_a_result_equals_the_commands_json(paee, path):
    result = api.estimate(path, HER, placement="waist")
    printed = json.loads(paee("estimate", path, *WEARER, "--json").out)
    assert result.to_dict() == printed == pickle.loads(pickle.dumps(result)).to_dict()
    assert result.paee_kcal == printed["totals"]["paee_kcal"] > 1
    assert result.activities["walking"].steps == printed["activities"]["walking"]["steps"] > 100
    assert (result.segments[0].activity, result.segments[0].start_s) == ("walking", 0)
    assert "duration_s=90," in repr(result)


def test_an_inspection_equals_the_commands_json(paee, path):
    found = api.inspect(path)
    assert found.to_dict() == json.loads(paee("inspect", path, "--json").out)
    assert (found.kind, found.samples) == ("acceleration", 4500)
    assert not hasattr(found, "distance_m")


@pytest.mark.parametrize("form", [np.array, np.ndarray.tolist, np.asfortranarray])
def test_samples_give_what_their_file_gives(path, form):
    xyz_g = walk(90, 50)[1].round(4)
    given = form(xyz_g)
    result = api.estimate(api.Samples(given, rate_hz=50), HER, "waist")
    assert result.segments == api.estimate(path, HER, "waist").segments
    assert np.array_equal(given, xyz_g)


def with_nan():
    xyz_g = walk(20, 50)[1]
    xyz_g[700, 1] = np.nan
    return xyz_g


@pytest.mark.parametrize(
    ("recording", "arguments", "words"),
    [
        (api.Samples(walk(20, 50)[1].T, 50), {}, r"xyz_g.*\(3, 1000\)"),
        (api.Samples([], 50), {}, "xyz_g"),
        (api.Samples([["a", "b", "c"]], 50), {}, "xyz_g"),
        (api.Samples(with_nan(), 50), {}, "row 700.*skip_bad_rows"),
        (api.Samples(walk(20, 50)[1] * GRAVITY, 50), {}, "units='m/s2'"),
        (api.Samples(walk(20, 50)[1], 0), {}, "rate_hz"),
        (api.Samples(walk(20, 50)[1], 1), {}, "rate_hz"),
        (walk(20, 50)[1], {}, "paee.Samples"),
        ("absent.csv", {}, "no such file"),
        ("a.csv", {"placement": None}, "placement"),
        ("a.csv", {"placement": "ankle"}, "placement"),
        ("a.csv", {"method": "best"}, "method"),
        ("a.csv", {"units": "furlongs"}, "units"),
        ("a.csv", {"start": "soon"}, "start"),
        ("a.csv", {"wearer": {"age": 35}}, "paee.Wearer"),
    ],
)
def test_bad_input_names_the_argument_and_no_flag(recording, arguments, words):
    with pytest.raises(api.InputError, match=words) as caught:
        api.estimate(recording, **({"wearer": HER, "placement": "waist"} | arguments))
    assert "--" not in str(caught.value)


@pytest.mark.parametrize(
    "wrong", [{"sex": "x"}, {"age": "35"}, {"age": np.nan}, {"weight_kg": None}, {"height_cm": 1.7}]
)
def test_an_impossible_wearer_is_refused_at_once(wrong):
    with pytest.raises(api.InputError, match=next(iter(wrong))):
        api.Wearer(**(vars(HER) | wrong))


def test_using_it_prints_nothing_and_leaves_the_process_alone(path):
    done = subprocess.run([sys.executable, "-c", UNCHANGED, path], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


def test_every_export_exists_and_no_submodule_can_replace_one():
    assert [name for name in api.__all__ if getattr(api, name) is None] == []
    assert set(api.__all__) == {*api._EXPORTS, "__version__"}
    assert set(api.__all__) & {each.name for each in pkgutil.iter_modules(api.__path__)} == set()


def test_verbose_logs_to_standard_error_for_that_run_only(paee, path):
    for words in (["estimate", path, *WEARER, "--verbose"], ["-v", "estimate", path, *WEARER]):
        assert paee(*words).err.count("paee.analysis.estimating: ") == 1
    assert "paee.analysis" not in paee("estimate", path, *WEARER).err
