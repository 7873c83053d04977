from array import array
from math import isqrt, log2

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from paee.accelerate import accelerated
from paee.estimation.metering import biased
from paee.simulator.demo.motion import MOTIONS, make_up
from paee_device.meter import feature_names, features, fixed, frame, spectrum
from paee_device.meter.features import COUNT, LEVEL, MIN_SAMPLES, TILT, Features
from paee_device.meter.viterbi import Viterbi
from paee_device.records.recogniser import FEATURES
from paee_device.records.states import COUNT as STATES
from tests.support.meter import sine_mg


def described(mg):
    features = accelerated(Features)()
    for first in range(0, len(mg) - MIN_SAMPLES + 1, 128):
        window = mg[first : first + 128]
        features.describe(array("h", biased(window).tobytes()), len(window))
    return features


def test_the_record_expects_these_features():
    assert COUNT == FEATURES == len(set(feature_names.NAMES))


def test_a_named_position_is_that_of_the_feature_s_name():
    named = {name: at for name, at in vars(features).items() if name.lower() in feature_names.NAMES}
    assert len(named) > 5
    assert named == {name: feature_names.NAMES.index(name.lower()) for name in named}


@given(st.integers(1, 2**30 - 1), st.integers(-(2**29), 2**29))
def test_the_scales(value, other):
    assert fixed.isqrt(value) == isqrt(value)
    assert 8 * log2(value) - 1.7 < fixed.log2_x8(value) <= 8 * log2(value)
    expected = min(255, max(0, 128 + 64 * other / (value + 1)))
    assert fixed.ratio(other, value) == pytest.approx(expected, abs=1.01)


@pytest.mark.parametrize("rms_mg", [3, 40, 500, 4000])
def test_the_level_is_that_of_the_motion_over_the_whole_range(rms_mg):
    level = described(sine_mg(5.12, rms_mg * 2**0.5, 1.0)).values[LEVEL]
    assert level == pytest.approx(64 + 16 * log2(rms_mg), abs=2.5)


def test_the_spectra_are_numpy_s():
    features = described(np.random.default_rng(0).normal((0, 300, 900), 200, (128, 3)))
    track = np.array(features.track, float).reshape(-1, 4)
    faded = (track - track.mean(axis=0)) * np.hanning(65)[:64, None]
    expected = np.abs(np.fft.rfft(faded, axis=0)[2:32] / 4) ** 2
    powers = np.array(features.powers)
    for at, channels in ((0, [0]), (spectrum.MAGNITUDE, [1]), (spectrum.HORIZONTAL, [2, 3])):
        assert powers[at + 2 : at + 32] == pytest.approx(
            expected[:, channels].sum(axis=1), abs=0.02 * expected.max()
        )


@pytest.mark.parametrize("seed", range(8))
def test_features_do_not_depend_on_how_the_sensor_is_turned_or_mirrored(seed):
    mg = make_up(MOTIONS["waist"]["stairs_up"], 20.48, np.random.default_rng(seed))
    turned = Rotation.random(random_state=seed).as_matrix() * (-1) ** seed
    a, b = (np.array(described(np.rint(version)).values) for version in (mg, mg @ turned))
    assert np.median(np.abs(a - b)) <= 1
    assert np.quantile(np.abs(a - b), 0.95) <= 6


@pytest.mark.parametrize("degrees", [0, 30, 90, 180])
def test_tilt_is_measured_from_the_upright_of_walking(degrees):
    walking = sine_mg(20.48, 300, 1.8, (1000, 0, 0))
    resting = Rotation.from_euler("z", degrees, degrees=True).apply([(1000, 0, 0)] * 128)
    assert described(resting).values[TILT] == 0
    tilt = described(np.concatenate((walking, resting))).values[TILT]
    assert tilt == pytest.approx(1 + 252 * np.sin(np.radians(degrees / 2)), abs=2)


@given(st.integers(0, 2**32), st.integers(MIN_SAMPLES, 128), st.sampled_from([1, 30, 600, 9000]))
def test_any_samples_keep_the_track_and_the_features_in_range(seed, count, size_mg):
    random = np.random.default_rng(seed)
    gravity_mg = random.choice((-1, 0, 1), 3) * random.choice((20, 1000, 8000))
    swings = np.repeat(random.choice((-size_mg, size_mg), (128, 3)), random.integers(1, 9), axis=0)
    features = described(np.concatenate((swings[-128:], swings[:count])) + gravity_mg)
    assert 0 <= min(features.track) <= max(features.track) < 2.2 * frame.TRACK_ZERO
    assert 0 <= min(features.values) <= max(features.values) < 1200


@given(st.integers(0, 2**32))
def test_a_window_that_is_called_sure_lies_on_the_cheapest_path_of_all(seed):
    random = np.random.default_rng(seed)
    switches = random.integers(1, 12, (STATES, STATES)) * (1 - np.eye(STATES, dtype=int))
    scores = random.integers(100, 120, (14, STATES))
    doubts = scores.max(axis=1, keepdims=True) - scores
    table = bytes(switches.ravel().tolist())
    viterbi, path = Viterbi(), []
    viterbi.restart(table)
    for row in scores:
        for _ in range(viterbi.add(array("h", row), table, 128)):
            path.append(viterbi.path[viterbi.pop()])
    while viterbi.count:
        path.append(viterbi.path[viterbi.pop()])

    cheapest = switches[0] // 2
    start = (cheapest + switches[:, path[0]]).min()
    for row in doubts:
        cheapest = (cheapest[:, None] + switches).min(axis=0) + row
    cost = start + doubts[range(14), path].sum() + switches[path[:-1], path[1:]].sum()
    assert cost == cheapest.min()
