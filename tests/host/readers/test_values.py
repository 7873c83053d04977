"""Values are checked before they are believed, and advice leads to the true ones."""

import re

import numpy as np
import pytest

from paee.core.errors import InputError
from paee.estimation.reading import read_options
from paee.readers import open_recording
from paee.readers.side import read_heart_rate, read_labels, read_speed
from paee.readers.vocabulary import activity_name
from tests.support import exports
from tests.support.recordings import (
    FORMATS,
    GRAVITY,
    START_UNIX_S,
    lines,
    plain_csv,
    rounded,
    saved,
    stamps,
    walk,
)

T_S, XYZ_G = walk(40, 25)
NOISE_G = np.random.default_rng(0).normal(0, 0.004, XYZ_G.shape)
STILL_G = NOISE_G + np.array([0.1, 0.98, 0.15])


def read(folder, content, **arguments):
    recording = open_recording(saved(folder, content), read_options(**arguments))
    return np.concatenate([chunk.xyz_g for chunk in recording.chunks()]), recording.warnings


def advice(folder, content, **arguments):
    """Return the refusal, and the first argument that it advises with a value."""
    with pytest.raises(InputError) as refusal:
        read(folder, content, **arguments)
    found = re.search(r"`(\w+)='?([^`']+)'?`", str(refusal.value))
    return str(refusal.value), dict([found.groups()]) if found else {}


@pytest.mark.parametrize("xyz_g", [XYZ_G, STILL_G, -STILL_G], ids=["walk", "still", "upside down"])
@pytest.mark.parametrize(
    ("zero", "per_g", "bits"),
    [(128, 64, 0), (512, 128, 0), (2048, 256, 0), (32768, 4096, 0), (0, 16384, 16)],
)
def test_counts_with_an_offset_or_without_a_sign(tmp_path, xyz_g, zero, per_g, bits):
    xyz_g = xyz_g * (1, 1, -1 if bits and xyz_g is STILL_G else 1)
    content = exports.counts_csv(T_S, xyz_g, zero, per_g, bits)
    for units in (None, per_g):
        found, warnings = read(tmp_path, content, units=units)
        assert np.abs(found - xyz_g).max() < 1 / per_g
        assert "counts" in warnings[0]


def test_an_offset_that_gravity_cannot_settle_is_asked_for(tmp_path):
    content = exports.counts_csv(T_S, XYZ_G, 338, 67)
    assert "`zero_count`" in advice(tmp_path, content)[0]
    assert np.abs(read(tmp_path, content, zero_count=338, units=67)[0] - XYZ_G).max() < 0.01


def test_whole_milli_g_that_are_all_positive_have_no_offset(tmp_path):
    found, warnings = read(tmp_path, exports.counts_csv(T_S, STILL_G, 0, 1000))
    assert (np.abs(found - STILL_G).max() < 0.001, warnings) == (True, [])


@pytest.mark.parametrize("xyz_g", [XYZ_G, STILL_G], ids=["walk", "still"])
@pytest.mark.parametrize("gain", [0.25, 0.5, 2, 3, GRAVITY, 256, 1 / GRAVITY])
def test_a_wrong_gain_is_refused_with_advice_that_is_right(tmp_path, xyz_g, gain):
    content = plain_csv(T_S, xyz_g * gain)
    found, warnings = read(tmp_path, content, **advice(tmp_path, content)[1])
    assert np.abs(found - xyz_g).max() < 0.02
    assert warnings == []


@pytest.mark.parametrize("gain", [0.7, 0.9, 1.1, 1.4])
@pytest.mark.parametrize("name", ["plain", "cwa_packed"])
def test_a_gain_that_is_a_little_off_draws_a_warning(tmp_path, name, gain):
    (warning,) = read(tmp_path, FORMATS[name][1](T_S, XYZ_G * gain, 25))[1]
    assert float(re.search(r"reads ([\d.]+) g", warning)[1]) == pytest.approx(gain, rel=0.01)


def test_a_gain_that_changes_half_way_draws_a_warning(tmp_path):
    content = plain_csv(T_S, XYZ_G * np.where(T_S < 28, 1, 2)[:, None])
    assert "scale changed" in read(tmp_path, content)[1][-1]


@pytest.mark.parametrize(
    ("axis", "value_g", "header", "scale"),
    [
        (1, 8, "x_g,y_g,z_g", 1),
        (0, -2, "x_g,y_g,z_g", 1),
        (2, 0, "x_g,y_g,z_g", 1),
        (1, 8, "x,y,z", GRAVITY),
    ],
)
def test_a_stuck_axis_is_named_and_no_unit_is_advised(tmp_path, axis, value_g, header, scale):
    xyz_g = XYZ_G.copy()
    xyz_g[:, axis] = value_g
    message, _ = advice(tmp_path, f"t_s,{header}\n" + lines(T_S, *rounded(xyz_g * scale)))
    assert f"{'xyz'[axis]} axis is stuck" in message
    assert "units" not in message


@pytest.mark.parametrize("name", ["plain", "cwa_16_bit"])
def test_an_axis_that_sticks_later_draws_a_warning(tmp_path, name):
    xyz_g = np.where((T_S > 28)[:, None] & [False, True, False], 8, XYZ_G)
    assert "y axis is stuck at 8 g" in read(tmp_path, FORMATS[name][1](T_S, xyz_g, 25))[1][0]


def two_sensors(heading, names, order):
    rows = [np.repeat(names, len(T_S)), np.tile(stamps(T_S), 2), *np.vstack((STILL_G, XYZ_G)).T]
    return f"{heading},time,x,y,z\n" + lines(*(column[order] for column in rows))


IN_TURN = np.arange(2 * len(T_S)).reshape(2, -1).T.ravel()


@pytest.mark.parametrize(
    ("heading", "names", "order"),
    [
        ("id", ["A", "B"], IN_TURN),
        ("Gerät", [7, 9], IN_TURN),
        ("Sensor ID", ["hip", "wrist"], slice(None)),
        ("device", ["a", "b"], np.arange(2000).reshape(2, -1, 10).transpose(1, 0, 2).ravel()),
    ],
    ids=["in turn", "any heading", "one after the other", "in packets"],
)
def test_two_sensors_in_a_table_are_not_mixed(tmp_path, heading, names, order):
    content = two_sensors(heading, names, order)
    assert np.allclose(read(tmp_path, content, **advice(tmp_path, content)[1])[0], STILL_G)
    assert np.allclose(read(tmp_path, content, sensor=names[1])[0], XYZ_G)
    assert "Correct `sensor`" in advice(tmp_path, content, sensor="C")[0]


def test_two_sensors_with_no_names_are_refused_and_a_row_number_is_no_sensor(tmp_path):
    assert "2 sensors" in advice(tmp_path, two_sensors("note", ["", ""], IN_TURN))[0]
    for ids in (range(len(T_S)), T_S.astype(int) // 10):
        content = "id,time,x,y,z\n" + lines(ids, T_S, *XYZ_G.T)
        assert np.allclose(read(tmp_path, content)[0], XYZ_G)


MINUTES = np.arange(60)
COUNTS = np.random.default_rng(0).integers(0, 3000, (3, 60))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("time,x,y,z\n" + lines(START_UNIX_S + 60 * MINUTES, *COUNTS), "counts for each epoch"),
        ("time,x,y,z\n" + lines(10 * MINUTES, *COUNTS), "counts for each epoch"),
        ("time,Axis1,Axis2,Axis3\n" + lines(stamps(MINUTES), *COUNTS), "counts for each epoch"),
        ("time,counts\n" + lines(stamps(MINUTES), COUNTS[0]), "counts for each epoch"),
        ("time,x,y,z\n" + lines(stamps(60 * MINUTES), *STILL_G[:60].T), "averages.*each minute"),
        ("time,x,y,z\n" + lines(stamps(5 * MINUTES), *STILL_G[:60].T), "averages.*each 5 s"),
        ("time,ENMO\n" + lines(stamps(5 * MINUTES), MINUTES / 100), r"summary \(enmo\)"),
        ("t_s,x,y,z\n" + "0.1,0.2 g,0.1 g,0.9 g\n" * 9, "'x' has a unit in its cells"),
        ("t_s,x,y,z\n" + lines(T_S, T_S, [""] * 1000, T_S), "'y' is empty"),
        ("t_s,x,y,z,light\n" + lines(T_S, T_S, T_S, [""] * 1000, T_S), "'z' is empty"),
    ],
    ids=range(10),
)
def test_what_is_not_raw_acceleration_is_called_by_its_name(tmp_path, content, words):
    message, _ = advice(tmp_path, content)
    assert re.search(words, message)
    assert "`rate_hz" not in message and "skip_bad_rows" not in message


def test_a_rate_that_the_dates_contradict_draws_a_warning(tmp_path):
    content = "time,x,y,z\n" + lines(stamps(60 * MINUTES), *STILL_G[:60].T)
    assert "60 s apart" in read(tmp_path, content, rate_hz=25)[1][0]


@pytest.mark.parametrize("factor", [3.6, 2.237, 1.944, 100, 7, 1 / 3.6, 0])
def test_a_stated_speed_that_the_positions_contradict(tmp_path, factor):
    recording = open_recording(saved(tmp_path, exports.metawear(T_S, XYZ_G), "recording"))
    speeds = read_speed(saved(tmp_path, exports.gpx(range(90), 3, 3 * factor)), recording)
    assert speeds.value == pytest.approx(3, rel=0.01)
    assert "times what its positions give" in recording.warnings[0]


def test_a_table_of_speeds_is_checked_against_its_positions_too(tmp_path):
    north = 50 + 3 * np.arange(60) * exports.METRE_DEG
    content = "time,lat,lon,speed\n" + lines(range(60), north, [7] * 60, [10.8] * 60)
    assert read_speed(saved(tmp_path, content)).value == pytest.approx(3)


def test_a_formats_own_no_reading_is_no_reading(tmp_path):
    table = "t_s,hr,speed (km/h)\n0,90,10.8\n" + "".join(f"1,{n},{n}\n" for n in (255, -1, 65535))
    for reader, value in ((read_heart_rate, 90), (read_speed, 3)):
        found = reader(saved(tmp_path, table)).value
        assert found == pytest.approx([value, np.nan, np.nan, np.nan], nan_ok=True)
    watch = saved(tmp_path, exports.fit(range(3), [90, 255, 0], 65.535))
    assert read_heart_rate(watch).value == pytest.approx([90, np.nan, np.nan], nan_ok=True)
    with pytest.raises(InputError, match="no readings of speeds"):
        read_speed(watch)
    track = saved(tmp_path, exports.gpx(range(20), 3, [3, -1, 65.535, 3] * 5))
    assert read_speed(track).value == pytest.approx(3, rel=0.01)


def test_names_that_differ_stay_apart():
    texts = [
        "treadmill +10%",
        "treadmill -10%",
        "treadmill 10%",
        "treadmill 10°",
        "walk <3",
        "walk >3",
    ]
    texts += [
        "run 3.5",
        "run 3-5",
        "run 35",
        "run .5",
        "run 5",
        "walk+",
        "walk",
        "stairs ↑",
        "stairs ↓",
    ]
    texts += ["दिन", "दान"]
    names = [activity_name(text) for text in texts]
    assert len(set(names)) == len(texts)
    assert [activity_name(name) for name in names] == names
    assert activity_name("Treadmill \u221210 %") == names[1] == "treadmill_-10"


def test_labels_that_still_get_one_name_draw_a_warning(tmp_path):
    recording = open_recording(saved(tmp_path, plain_csv(T_S, XYZ_G), "recording"))
    read_labels(saved(tmp_path, "start,end,activity\n0,9,ramp-5\n9,20,ramp 5\n"), recording)
    assert "both count as ramp_5" in recording.warnings[0]
