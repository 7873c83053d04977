"""Labels, speeds, heart rates and tracks, and through them the one way in for tables."""

from datetime import timedelta

import numpy as np
import pytest

from paee.core.errors import InputError
from paee.readers import ReadOptions, open_any, open_recording
from paee.readers.side import read_heart_rate, read_labels, read_speed
from paee.readers.table import read_table
from paee.readers.vocabulary import activity_name
from tests.support.recordings import START_UNIX_S, axivity_csv, saved, walk
from tests.support.samples import NMEA, gpx

LABELS = [(0.0, 90.5, "walking"), (90.5, 3700.0, "cycling")]
CLEAN = "start_s,end_s,activity\n0,90.5,walking\n90.5,3700,cycling\n"


@pytest.fixture
def recording(tmp_path):
    """It starts at 09:30 on 14 March 2024, an hour east of Greenwich."""
    path = saved(tmp_path, axivity_csv(*walk(5, 50)), "recording")
    return open_recording(path, ReadOptions(utc_offset=timedelta(hours=1)))


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-16"),
        ("Tagebuch März\r\n\r\n" + CLEAN.replace(",", ";").replace(".", ",")).encode("cp1252"),
        " Label \t End (s)\tSTART\t\n\nBike\t3700\t90.5\t\n Walk \t90.5\t0\t\n",
        "start_ms,duration (ms),activity\n0,90500,walk\n90500,3609500,biking\n",
        "start,end,activity\n0:00,1:30.5,walk\n1:30.5,1:01:40,bike\n",
        "start,end,activity\n09:30:00,09:31:30.5,walk\n09:31:30.5,10:31:40,bike\n",
        "date,from,to,activity\n14.3.2024,9:30,9:31:30.5,walk\n14.3.2024,9:31:30.5,10:31:40,bike\n",
        "start,end,activity\n2024-03-14T08:30:00Z,2024-03-14T08:31:30.5Z,walk\n"
        "3/14/2024 9:31:30.5 AM,3/14/2024 10:31:40 AM,bike\n",
        f"start,end,activity\n{START_UNIX_S - 3600},{START_UNIX_S - 3509.5},walk\n"
        f"{START_UNIX_S - 3509.5},{START_UNIX_S + 100},bike\n",
        "start,end,activity\n45365.395833333,45365.396880787,walk\n"
        "45365.396880787,45365.438657407,bike\n",
    ],
    ids=range(11),
)
def test_each_spelling_gives_the_same_labels(tmp_path, recording, content):
    assert read_labels(saved(tmp_path, content), recording) == LABELS


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("", "no labels"),
        ("5,1,walk", "line 2.*ends before"),
        ("0,x,walk", "line 2.*end_s 'x'"),
        ("0,60,walk\n0,60,run", "line 3.*overlaps walking of line 2"),
        ('0,"1,234",walk', "`decimal"),
        ("03/04/2024 10:00,03/04/2024 11:00,walk", "`date_order"),
    ],
)
def test_bad_labels_are_refused_by_their_cause(tmp_path, recording, rows, words):
    with pytest.raises(InputError, match=words):
        read_labels(saved(tmp_path, "start_s,end_s,activity\n" + rows), recording)


def test_a_label_within_another_interrupts_it(tmp_path, recording):
    path = saved(tmp_path, "start_s,end_s,activity\n20,30,run\n0,60,walk\n70,80,sit\n")
    assert read_labels(path, recording) == [
        *((0, 20, "walking"), (20, 30, "running"), (30, 60, "walking"), (70, 80, "sitting"))
    ]
    assert "line 2: running overlaps walking of line 3" in recording.warnings[0]


def test_a_code_page_that_is_not_western_is_warned_of_and_can_be_named(tmp_path, recording):
    path = saved(tmp_path, "start_s,end_s,activity\n0,60,гребля\n".encode("cp1251"))
    assert read_labels(path, recording, ReadOptions(encoding="cp1251"))[0].activity == "гребля"
    assert recording.warnings == []
    read_labels(path, recording)
    assert "`encoding" in recording.warnings[0]


def test_units_in_a_header_and_in_a_cell(tmp_path):
    content = "ID;Gender;Body mass (lb);Height;Site\nA;F;154,0;5ft9;x\nB;m;70 kg;180;y\n"
    table = read_table(saved(tmp_path, content), ("subject", "sex", "weight_kg", "height_cm"))
    found = [(r.sex(), round(r.number("weight_kg"), 2), r.number("height_cm")) for r in table.rows]
    assert found == [("female", 69.85, pytest.approx(175.26)), ("male", 70, 180)]
    assert table.others == ["site"]


def test_speeds_and_heart_rates(tmp_path):
    path = saved(tmp_path, "Time (min),Speed (km/h),Pulse\n1,36,0\n0,18,80\n2,,120\n")
    assert np.allclose(read_speed(path), [[0, 60, 120], [5, 10, np.nan]], equal_nan=True)
    assert np.allclose(read_heart_rate(path).value, [80, np.nan, 120], equal_nan=True)
    with pytest.raises(InputError, match=r"line 2.*900"):
        read_heart_rate(saved(tmp_path, "t_s,hr_bpm\n0,900\n"))


def test_gpx_gives_speed_and_heart_rate_on_the_recordings_axis(tmp_path, recording):
    path = saved(tmp_path, gpx())
    t_s, speed_mps = read_speed(path, recording)
    assert t_s.tolist() == list(range(60, 80))
    assert np.allclose(speed_mps, 5, atol=0.01)
    assert read_heart_rate(path, recording).value.tolist() == list(range(100, 120))
    assert recording.warnings == []


def test_a_track_in_utc_beside_a_clock_with_no_zone_is_warned_of(tmp_path):
    recording = open_recording(saved(tmp_path, axivity_csv(*walk(5, 50)), "recording"))
    read_speed(saved(tmp_path, gpx()), recording)
    assert "`utc_offset" in recording.warnings[0]


def test_a_gpx_that_is_cut_short_gives_what_came_before(tmp_path):
    track = open_any(saved(tmp_path, gpx()[:1000]))
    assert track.t_s.tolist() == list(range(7))
    assert "cut short" in track.source.warnings[0]


def test_nmea_over_midnight_with_a_lost_fix_and_a_damaged_sentence(tmp_path):
    track = open_any(saved(tmp_path, NMEA))
    assert track.t_s.tolist() == [0, 3]
    assert track.speeds_mps() == pytest.approx([5.144, 10.289], abs=0.001)
    assert track.steps_m() == pytest.approx([1853.2], abs=0.1)
    assert track.source.warnings == ["sentences that are damaged are left out: 1."]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Treadmill running", "running"),
        ("going upstairs", "stairs_up"),
        ("WALK_DOWNSTAIRS", "stairs_down"),
        ("Nordic walking", "nordic_walking"),
    ],
)
def test_an_activity_is_known_by_its_usual_names(text, name):
    assert activity_name(text) == name
