"""Each maker's format: read as written, at any chunk size, and as far as it is sound."""

import gzip
import zipfile
from datetime import UTC, timedelta

import numpy as np
import pytest

from paee.core.errors import InputError
from paee.readers import ReadOptions, open_recording
from tests.support import recordings
from tests.support.recordings import FORMATS, START, START_UNIX_S, as_bytes, saved, walk, zipped

T_S, XYZ_G = walk(60, 50)


def samples(recording):
    return [np.concatenate(arrays) for arrays in zip(*recording.chunks(), strict=True)]


def written(name):
    return as_bytes(FORMATS[name][1](T_S, XYZ_G, 50))


@pytest.mark.parametrize("name", FORMATS)
def test_a_format_is_told_by_its_content_and_read_as_written(tmp_path, name):
    recording = open_recording(saved(tmp_path, written(name)))
    t_s, xyz_g = samples(recording)
    assert (recording.format, recording.has_gravity) == (FORMATS[name][0], True)
    assert np.abs(t_s - T_S).max() < 1e-3
    assert np.abs(xyz_g - XYZ_G).max() < (0.008 if name == "empatica" else 0.002)
    undated = name in ("plain", "phyphox", "physics_toolbox")
    assert recording.local_start == (None if undated else START)
    assert recording.warnings == []


@pytest.mark.parametrize("name", FORMATS)
def test_the_size_of_a_chunk_changes_nothing(tmp_path, name):
    t_s, xyz_g = walk(300, 50)
    t_s[1200:] += 30  # a hole, in the formats that can have one
    path = saved(tmp_path, FORMATS[name][1](t_s, xyz_g, 50))
    results = [
        [(block.start_s, block.mg.tobytes()) for block in open_recording(path, options).blocks()]
        for options in (
            ReadOptions(),
            ReadOptions(chunk_bytes=997),
            ReadOptions(chunk_bytes=50_001),
        )
    ]
    assert results[0] == results[1] == results[2]


@pytest.mark.parametrize("name", [name for name in FORMATS if not name.startswith("gt3x")])
def test_a_gzipped_file_that_is_cut_short_gives_what_came_before(tmp_path, name):
    packed = gzip.compress(written(name), compresslevel=0)
    recording = open_recording(saved(tmp_path, packed[: len(packed) * 6 // 10]))
    t_s, xyz_g = samples(recording)
    assert 28 < t_s[-1] < 38
    assert np.abs(xyz_g - XYZ_G[: len(t_s)]).max() < 0.008
    assert "cut short" in recording.warnings[0]


@pytest.mark.parametrize("compression", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED])
@pytest.mark.parametrize("order", [1, -1])
def test_a_gt3x_that_is_cut_short_gives_what_came_before(tmp_path, compression, order):
    """ActiLife puts info.txt last, so the rate has to come from the records."""
    files = [
        ("info.txt", recordings.gt3x_info(50)),
        ("log.bin", recordings.gt3x_log(T_S, XYZ_G, 50)),
    ]
    packed = zipped(dict(files[::order]), compression)
    recording = open_recording(saved(tmp_path, packed[: len(packed) * 6 // 10]))
    t_s, xyz_g = samples(recording)
    assert len(t_s) >= 250
    assert np.abs(t_s - T_S[: len(t_s)]).max() < 1e-3
    assert np.abs(xyz_g - XYZ_G[: len(t_s)]).max() < 0.002
    assert "cut short" in recording.warnings[0]


@pytest.mark.parametrize(
    "name", ["plain", "axivity", "geneactiv_bin", "cwa_packed", "cwa_gyroscope"]
)
@pytest.mark.parametrize("junk", [b"\0" * 700, bytes(range(128, 256)) * 3], ids=["zeros", "noise"])
def test_damage_in_the_middle_costs_only_what_it_touches(tmp_path, name, junk):
    content = written(name)
    middle = len(content) // 2
    recording = open_recording(saved(tmp_path, content[:middle] + junk + content[middle + 700 :]))
    t_s, xyz_g = samples(recording)
    assert 2400 <= len(t_s) < 3000
    assert np.abs(xyz_g - XYZ_G[np.rint(t_s * 50).astype(int)]).max() < 0.002
    assert t_s[-1] == pytest.approx(T_S[-1], abs=1e-3)
    assert "damaged" in recording.warnings[0]


def gt3x_with(log, info=None):
    return zipped({"log.bin": log, "info.txt": info or recordings.gt3x_info(50)})


def test_idle_sleep_repeats_the_last_sample(tmp_path):
    awake = (T_S < 10) | (T_S >= 45)
    recording = open_recording(saved(tmp_path, recordings.gt3x(T_S[awake], XYZ_G[awake], 50)))
    t_s, xyz_g = samples(recording)
    assert np.allclose(t_s, T_S)
    assert (xyz_g[~awake] == xyz_g[499]).all()
    assert np.abs(xyz_g - XYZ_G)[awake].max() < 0.002
    assert recording.filled_s == 35


def test_a_damaged_gt3x_record_is_left_out_and_others_are_skipped(tmp_path):
    log = bytearray(recordings.gt3x_log(T_S, XYZ_G, 50))
    log[309 * 20 + 6] ^= 0x40  # the size of the 21st record
    log[309:309] = b"\0\0" + recordings.gt3x_record(26, START_UNIX_S, b"\x01")  # USB was plugged in
    recording = open_recording(saved(tmp_path, gt3x_with(bytes(log))))
    t_s, xyz_g = samples(recording)
    assert np.abs(xyz_g - XYZ_G)[t_s // 1 != 20].max() < 0.002
    assert recording.warnings == ["damaged stretches are left out: 1."]


def test_a_changed_byte_in_a_gt3x_costs_one_second(tmp_path):
    files = {"log.bin": recordings.gt3x_log(T_S, XYZ_G, 50), "info.txt": recordings.gt3x_info(50)}
    content = bytearray(zipped(files, zipfile.ZIP_STORED))
    content[9000] ^= 0xFF
    recording = open_recording(saved(tmp_path, bytes(content)))
    assert (len(samples(recording)[0]), recording.filled_s) == (3000, 1)
    assert "checksum" in recording.warnings[0]


@pytest.mark.parametrize(
    ("info", "parameters", "expected_g"),
    [
        ("Serial Number: CLE1\n", b"", XYZ_G[0] * 256 / 341),
        ("Serial Number: CLE1\n", bytes.fromhex("00003700 0000400a"), XYZ_G[0] / 2),
        ("Serial Number: MOS1\nFirmware: 1.6.0\n", b"", XYZ_G[0, [1, 0, 2]] * (1, -1, 1)),
    ],
)
def test_a_gt3x_has_its_scale_and_axes_by_its_device(tmp_path, info, parameters, expected_g):
    log = recordings.gt3x_record(21, 0, parameters) + recordings.gt3x_log(T_S, XYZ_G, 50, bits=12)
    recording = open_recording(saved(tmp_path, gt3x_with(log, recordings.gt3x_info(50, info))))
    assert samples(recording)[1][0] == pytest.approx(expected_g, abs=0.002)


def test_a_cwa_follows_its_clock_and_not_its_nominal_rate(tmp_path):
    t_s, _ = samples(open_recording(saved(tmp_path, recordings.cwa(T_S * 1.03, XYZ_G, 50))))
    assert np.abs(t_s - T_S * 1.03)[:-120].max() < 1e-3


def test_an_archive_of_an_app_gives_its_file_with_gravity(tmp_path):
    files = {
        "Gyroscope.csv": recordings.sensor_logger_csv(T_S, XYZ_G / 3),
        "Accelerometer.csv": recordings.sensor_logger_csv(T_S, XYZ_G - XYZ_G.mean(axis=0)),
        "TotalAcceleration.csv": recordings.sensor_logger_csv(T_S, XYZ_G),
    }
    recording = open_recording(saved(tmp_path, zipped(files)))
    assert np.abs(samples(recording)[1] - XYZ_G).max() < 0.001
    assert recording.start == START.replace(tzinfo=UTC)
    with pytest.raises(InputError, match="gyroscope"):
        open_recording(saved(tmp_path, files["Gyroscope.csv"], "Gyroscope.csv"))


def test_a_phyphox_archive_gives_its_start(tmp_path):
    meta = '"event","system time text"\n"START","2024-03-14 09:30:00.000 UTC+01:00"\n'
    files = {"meta/time.csv": meta, "Raw Data.csv": written("phyphox")}
    start = open_recording(saved(tmp_path, zipped(files))).start
    assert (start.replace(tzinfo=None), start.utcoffset()) == (START, timedelta(hours=1))


def test_actilife_counts_are_not_taken_for_acceleration(tmp_path):
    content = written("actilife").replace(b"00:00:00", b"00:01:00")
    with pytest.raises(InputError, match="activity counts"):
        open_recording(saved(tmp_path, content))


@pytest.mark.parametrize(
    "names", [b"", b"Axis2,Axis1,Axis3\n", b"Accelerometer X,Accelerometer Y,Accelerometer Z,,\n"]
)
def test_actilife_under_other_column_names(tmp_path, names):
    content = written("actilife").replace(
        b"Accelerometer X,Accelerometer Y,Accelerometer Z\n", names
    )
    t_s, xyz_g = samples(open_recording(saved(tmp_path, content)))
    assert np.allclose(t_s, T_S)
    assert np.abs(xyz_g - XYZ_G).max() < 0.001


def test_a_gzipped_gt3x(tmp_path):
    recording = open_recording(saved(tmp_path, gzip.compress(written("gt3x_12_bit"))))
    assert np.abs(samples(recording)[1] - XYZ_G).max() < 0.002
    assert recording.warnings == []


@pytest.mark.parametrize("lost", [2, 5, 20])
def test_a_last_line_that_is_cut_is_left_out(tmp_path, lost):
    recording = open_recording(saved(tmp_path, written("phyphox")[:-lost]))
    assert len(samples(recording)[0]) == len(T_S) - 1
    assert "cut short" in recording.warnings[0]
