"""What watches, wristbands and data tools export, and the limits on all input."""

import gzip
from datetime import timedelta

import numpy as np
import pytest

from paee.core.errors import InputError
from paee.readers import ReadOptions, limits, open_any, open_calorimetry, open_recording
from paee.readers.side import read_heart_rate, read_labels, read_speed
from tests.support import exports
from tests.support.exports import BERLIN, PULSE, PULSES
from tests.support.recordings import START, lines, plain_csv, rounded, saved, stamps, walk

T_S, XYZ_G = walk(30, 50)
PLAIN = "time,x,y,z\n" + lines(stamps(T_S), *rounded(XYZ_G))
LABELS = "start_s,end_s,activity\n0,9,walk\n"


@pytest.fixture
def recording(tmp_path):
    return open_recording(saved(tmp_path, PLAIN, "recording"), ReadOptions(timezone=BERLIN))


@pytest.mark.parametrize("name", [*exports.FORMATS, "embrace_plus 6.5"])
def test_a_recording_is_read_as_written(tmp_path, name):
    expected, write = exports.FORMATS[name.split()[0]]
    content = write(T_S, XYZ_G, 50, *[5] * name.endswith("6.5"))
    recording = open_recording(saved(tmp_path, content))
    t_s, xyz_g = (np.concatenate(arrays) for arrays in zip(*recording.chunks(), strict=True))
    assert (recording.format, recording.local_start, recording.warnings) == (expected, START, [])
    assert np.abs(t_s - T_S).max() < 1e-3
    assert np.abs(xyz_g - XYZ_G).max() < 1e-3
    assert recording.clock.offset_s(0) == (None if name == "polar_logger" else 3600)


@pytest.mark.parametrize("name", [*PULSES, "embrace_plus"])
def test_a_pulse_lands_on_the_recording(tmp_path, recording, name):
    content = PULSES[name](range(30)) if name in PULSES else exports.embrace_plus(T_S, XYZ_G, 50)
    t_s, bpm = read_heart_rate(saved(tmp_path, content), recording)
    assert bpm[t_s >= 0] == pytest.approx(PULSE, abs=0.01)
    assert (t_s[bpm > 100][0], t_s[-1]) == pytest.approx((0, 29.3), abs=0.4)
    assert recording.warnings == []


@pytest.mark.parametrize("name", ["fit", "tcx", "polar flow", "polar json"])
def test_a_watch_gives_speed(tmp_path, recording, name):
    t_s, speed_mps = read_speed(saved(tmp_path, PULSES[name](range(30))), recording)
    assert (t_s[-1], *speed_mps[1:]) == pytest.approx((29, *[3] * (len(t_s) - 1)))


def test_a_fit_file_brings_its_own_offset_and_survives_a_cut(tmp_path):
    recording = open_recording(saved(tmp_path, PLAIN, "recording"))
    content = exports.fit(range(30), offset_s=3600)
    assert read_heart_rate(saved(tmp_path, content), recording).t_s[0] == 0
    assert recording.warnings == []
    track = open_any(saved(tmp_path, gzip.compress(content[:150])))
    assert (track.format, len(track.t_s), track.steps_m().sum()) == ("FIT", 15, 0)
    assert "cut short" in track.source.warnings[0]


def test_another_sensor_of_the_e4_is_no_pulse(tmp_path):
    with pytest.raises(InputError, match=r"4 Hz.*HR\.csv"):
        read_heart_rate(saved(tmp_path, exports.e4_pulse(range(9)).replace("1.000000", "4.0")))


@pytest.mark.parametrize("time", ["Tid", "Temps", "Zeit", "Time"])
def test_vyntus_in_each_language(tmp_path, time):
    content = f"ID-nummer:\tX\n\n{time}\tHF\tV'O2/kg\tV'O2\nmin\t1/min\t(mL/min)/kg\tmL/min\n"
    found = open_calorimetry(saved(tmp_path, content + " 00:10\t255\t4\t250\n 01:20\t90\t8\t500\n"))
    assert (found.format, *found.t_s, *found.vo2_ml_min) == ("Vyntus", 10, 80, 250, 500)
    assert found.hr_bpm == pytest.approx([np.nan, 90], nan_ok=True)


@pytest.mark.parametrize("as_parquet", [False, True])
def test_a_column_of_labels_is_pointed_out_and_can_be_used(tmp_path, as_parquet):
    t_s = T_S + 60 * (T_S >= 20)
    names = np.select([T_S < 5, T_S < 10], ["Walk", ""], "bike")
    columns = {"time": t_s, **dict(zip("xyz", XYZ_G.T, strict=True)), "Label": names}
    text = ",".join(columns) + "\n" + lines(*columns.values())
    path = saved(tmp_path, exports.as_parquet(columns) if as_parquet else text)
    recording = open_recording(path)
    assert "'Label' is not used" in recording.warnings[0]
    found = [(round(a, 3), round(b, 3), name) for a, b, name in read_labels(path, recording)]
    assert found == [(0, 5, "walking"), (10, 20, "cycling"), (80, 90, "cycling")]
    assert recording.warnings == []


def test_a_table_with_a_label_for_each_second(tmp_path, recording):
    content = "time,activity\n" + lines(stamps(range(6)), ["sit"] * 4 + ["run"] * 2)
    assert read_labels(saved(tmp_path, content), recording) == [
        (0, 4, "sitting"),
        (4, 6, "running"),
    ]


@pytest.mark.parametrize("is_dated", [False, True])
def test_a_long_series_gives_the_same_through_arrow_as_row_by_row(
    tmp_path, monkeypatch, recording, is_dated
):
    monkeypatch.setattr("paee.readers.series.table.HEAD_BYTES", 1 << 14)
    count = 12_000
    times = [START + timedelta(seconds=n) for n in range(count)] if is_dated else range(count)
    cells = [str(60 + n % 99) for n in range(count)]
    cells[8000:8003] = "", "255", "NA"
    expected = np.array([float(cell) if cell.isdigit() else np.nan for cell in cells])
    expected[8001] = np.nan
    cells[-9] += " bpm"
    found = read_heart_rate(saved(tmp_path, "time,hr\n" + lines(times, cells)), recording)
    assert np.array_equal(found, [range(count), expected], equal_nan=True)
    cells[-9] = "900"
    with pytest.raises(InputError, match=f"line {count - 7}: .*900"):
        read_heart_rate(saved(tmp_path, "time,hr\n" + lines(times, cells)), recording)


def widened(content, count):
    return content.replace("\n", ",1" * count + "\n").replace(",1" * count, ",n" * count, 1)


READERS = {
    "recording": (open_recording, plain_csv(T_S[:50], XYZ_G[:50])),
    "labels": (read_labels, LABELS),
    "pulse": (read_heart_rate, "t_s,hr_bpm\n0,90\n"),
    "calorimetry": (open_calorimetry, "t_s,vo2_ml_min\n0,300\n"),
}


@pytest.mark.parametrize("name", READERS)
@pytest.mark.parametrize(
    ("beyond", "words"),
    [
        (lambda content: "note\n" * 501 + content, "500 rows above"),
        (lambda content: "note\n" * 900 + content, "500 rows above"),
        (lambda content: widened(content, 2000), "2,000 columns"),
        (lambda content: "a" * (limits.LINE_BYTES + 9) + "\n" + content, "line longer"),
    ],
    ids=["titles", "many titles", "columns", "first line"],
)
def test_each_limit_is_applied_and_named(tmp_path, name, beyond, words):
    read, content = READERS[name]
    with pytest.raises(InputError, match=words):
        read(saved(tmp_path, beyond(content)))


@pytest.mark.parametrize("name", READERS)
def test_a_file_at_the_limits_is_read(tmp_path, name):
    read, content = READERS[name]
    for within in ("note\n" * 500 + content, widened(content, 1990)):
        assert read(saved(tmp_path, within))


@pytest.mark.parametrize("name", ["labels", "pulse", "calorimetry"])
def test_the_limits_on_the_size_of_a_table(tmp_path, monkeypatch, name):
    read, content = READERS[name]
    path = saved(tmp_path, content + content.splitlines(keepends=True)[1] * 20)
    monkeypatch.setattr(limits, "TABLE_ROWS", 21)
    assert read(path)
    monkeypatch.setattr(limits, "TABLE_ROWS", 20)
    with pytest.raises(InputError, match="limit of 20 rows"):
        read(path)
    monkeypatch.setattr(limits, "TABLE_BYTES", 50)
    with pytest.raises(InputError, match=r"limit of .* MB"):
        read(path)


@pytest.mark.parametrize(
    "content",
    [
        '<!DOCTYPE gpx [<!ENTITY a "aaaa">]><gpx ><trkpt lat="1" lon="1">&a;</trkpt></gpx>',
        "<gpx >" + "<a>" * 50_000,
    ],
    ids=["entity", "depth"],
)
def test_xml_that_would_take_the_memory_is_refused(tmp_path, content):
    with pytest.raises(InputError, match="XML cannot be read"):
        read_speed(saved(tmp_path, content))


@pytest.mark.parametrize("read", [open_recording, read_labels, read_heart_rate, open_any])
def test_no_binary_bytes_are_quoted(tmp_path, read):
    noise = np.random.default_rng(0).bytes(3000)
    for content in (noise, b"time,\x01\x02\xff\x81,c\n" + b"1,2,3\n" * 200):
        with pytest.raises(InputError) as refusal:
            read(saved(tmp_path, content))
        assert str(refusal.value).isascii() and "\\x" not in str(refusal.value)
