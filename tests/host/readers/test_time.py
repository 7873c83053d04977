"""The model of time: zones, clocks that are changed or reset, pauses and midnight."""

import json
import re
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import paee as library
from paee.core.errors import InputError
from paee.readers import ReadOptions, limits, open_calorimetry, open_recording
from paee.readers.clock import Clock
from paee.readers.side import read_heart_rate, read_labels
from tests.support import exports, recordings
from tests.support.exports import BERLIN, SPELLINGS, moments, zoned_csv
from tests.support.recordings import FORMATS, START, WEARER, lines, rounded, saved, stamps, walk

T_S, XYZ_G = walk(48, 25)
XYZ_G = XYZ_G + np.random.default_rng(0).normal(0, 0.004, XYZ_G.shape)
LATER = T_S >= 24
AUTUMN, SPRING = "2024-10-27T00:59:36Z", "2024-03-31T00:59:36Z"  # 24 s before the change
IN_BERLIN = ReadOptions(timezone=BERLIN)
ADULT = library.Wearer(sex="female", age=35, weight_kg=65, height_cm=168)


def times_of(recording):
    return np.concatenate([chunk.t_s for chunk in recording.chunks()])


def dated(t_s, start=START, form="%Y-%m-%d %H:%M:%S."):
    return "time,x,y,z\n" + lines(stamps(t_s, form, start), *rounded(XYZ_G[: len(t_s)]))


@pytest.mark.parametrize(
    ("zone", "first", "hours"),
    [
        ("Europe/Berlin", datetime(2024, 10, 26, 12), [24, 25, 24]),
        ("Europe/Berlin", datetime(2024, 3, 30, 12), [24, 23, 24]),
        ("America/Santiago", datetime(2024, 9, 7, 12), [24, 23, 24]),  # it has no midnight then
        ("Australia/Lord_Howe", datetime(2024, 4, 6, 12), [24, 24.5, 24]),
    ],
)
def test_days_have_the_length_that_the_zone_gives_them(zone, first, hours):
    days = Clock(first, timezone=ZoneInfo(zone)).days(0, 2 * 86_400)
    assert [(day.end_s - day.start_s) / 3600 for day in days] == hours
    assert (days[0].date, days[0].start_s) == (first.date(), -12 * 3600)


@pytest.mark.parametrize("options", [ReadOptions(), IN_BERLIN, ReadOptions(chunk_bytes=700)])
@pytest.mark.parametrize(("start", "step_s"), [(AUTUMN, -3600), (SPRING, 3600)])
def test_a_clock_change_loses_no_samples_and_leaves_no_hole(tmp_path, options, start, step_s):
    recording = open_recording(saved(tmp_path, zoned_csv(T_S, XYZ_G, start, "local")), options)
    assert times_of(recording) == pytest.approx(T_S, abs=1e-5)
    assert recording.clock_steps == [(pytest.approx(24), step_s)]
    assert re.search("clock change.*line 602", recording.warnings[0])
    assert recording.clock.local(30).hour == (2 if step_s < 0 else 3)


def test_a_gap_of_an_hour_on_an_ordinary_day_stays_a_hole(tmp_path):
    recording = open_recording(saved(tmp_path, dated(T_S + 3600 * LATER)))
    assert times_of(recording) == pytest.approx(T_S + 3600 * LATER)
    assert recording.warnings == []


def test_a_clock_change_during_a_pause_is_found_by_the_zone(tmp_path):
    t_s = T_S + 600 * LATER
    path = saved(tmp_path, zoned_csv(t_s, XYZ_G, "2024-10-27T00:55:00Z", "local"))
    assert times_of(open_recording(path, IN_BERLIN)) == pytest.approx(t_s)


@pytest.mark.parametrize("back_s", [3600, 37])
@pytest.mark.parametrize("name", ["cwa_packed", "geneactiv_bin", "geneactiv_csv", "gt3x_16_bit"])
def test_a_loggers_clock_that_is_set_back_loses_no_samples(tmp_path, name, back_s):
    recording = open_recording(saved(tmp_path, FORMATS[name][1](T_S - back_s * LATER, XYZ_G, 25)))
    assert times_of(recording) == pytest.approx(T_S, abs=1e-3)
    assert "goes back" in recording.warnings[0]


@pytest.mark.parametrize(
    "unset", [datetime(2000, 1, 1), datetime(1970, 1, 1), datetime(2019, 1, 1)]
)
def test_samples_before_the_clock_was_set_are_dated_from_those_after(tmp_path, unset):
    t_s = T_S + ~LATER * (unset - START).total_seconds()
    recording = open_recording(saved(tmp_path, dated(t_s)))
    assert recording.start == START
    assert times_of(recording) == pytest.approx(T_S, abs=1e-5)
    assert "line 602" in recording.warnings[0]


def test_uptime_that_turns_into_unix_time(tmp_path):
    path = saved(tmp_path, recordings.plain_csv(T_S + recordings.START_UNIX_S * LATER, XYZ_G))
    recording = open_recording(path)
    assert abs(recording.start - START.replace(tzinfo=UTC)) < timedelta(milliseconds=1)
    assert times_of(recording) == pytest.approx(T_S, abs=1e-5)


def test_a_clock_that_is_reset_and_set_again_gets_its_true_gap(tmp_path):
    reset_s = (datetime(2000, 1, 1) - START).total_seconds()
    true_s = T_S + 300 * (T_S >= 36)
    recording = open_recording(saved(tmp_path, dated(true_s + reset_s * (LATER & (T_S < 36)))))
    assert times_of(recording) == pytest.approx(true_s, abs=1e-5)
    assert "reset" in recording.warnings[0]


def test_elapsed_time_that_starts_again_goes_on(tmp_path):
    recording = open_recording(saved(tmp_path, recordings.plain_csv(T_S % 24, XYZ_G)))
    assert times_of(recording) == pytest.approx(T_S)


@pytest.mark.parametrize(
    ("t_s", "rows", "words"),
    [
        (T_S - 5 * LATER, slice(None), "line 602.*backwards"),
        (T_S, np.r_[:600, 300:1200], "line 602.*backwards"),  # two exports that overlap
    ],
)
def test_the_advice_to_skip_bad_rows_leads_to_the_true_samples(tmp_path, t_s, rows, words):
    path = saved(tmp_path, recordings.plain_csv(t_s[rows], XYZ_G[rows]))
    with pytest.raises(InputError, match=f"{words}.*skip_bad_rows"):
        times_of(open_recording(path))
    t_s = times_of(open_recording(path, ReadOptions(skip_bad_rows=True)))
    assert np.unique(t_s) == pytest.approx(T_S)


def test_jumps_that_cannot_be_explained_are_refused_by_their_line(tmp_path, monkeypatch):
    with pytest.raises(InputError, match=r"line 602.*400 days"):
        times_of(open_recording(saved(tmp_path, dated(T_S + 9e7 * LATER))))
    with pytest.raises(InputError, match=r"Sort them by time\.$"):
        open_recording(saved(tmp_path, dated(T_S[::-1])))
    monkeypatch.setattr(limits, "CLOCK_STEPS", 2)
    with pytest.raises(InputError, match="limit of 2 times"):
        times_of(open_recording(saved(tmp_path, dated(T_S - 50 * (T_S // 8)))))


def test_a_paused_session_has_a_hole(tmp_path):
    true_s = T_S + 600 * LATER
    paused = exports.phyphox_zip(T_S, XYZ_G, [(0, 0), (23.98, 623.98)])
    both = "elapsed,clock,x,y,z\n" + lines(T_S.round(2), stamps(true_s), *rounded(XYZ_G))
    for content in (paused, both):
        recording = open_recording(saved(tmp_path, content))
        assert times_of(recording) == pytest.approx(true_s, abs=1e-5)
        assert recording.local_start == START


@pytest.mark.parametrize("spelling", ["offset", "local", "utc"])
@pytest.mark.parametrize("side", ["offset", "local", "utc", "name"])
def test_other_files_follow_a_clock_change(tmp_path, spelling, side):
    path = saved(tmp_path, zoned_csv(T_S, XYZ_G, AUTUMN, spelling), "recording")
    needs_zone = "utc" in (spelling, side) and "local" in (spelling, side)
    recording = open_recording(path, IN_BERLIN if needs_zone else ReadOptions())
    times = [SPELLINGS[side](at) for at in moments(range(48), AUTUMN)]
    pulses = read_heart_rate(
        saved(tmp_path, "time,hr\n" + lines(times, range(100, 148))), recording
    )
    assert pulses.t_s == pytest.approx(pulses.value - 100)
    labels = f"start,end,activity\n{times[10]},{times[30]},walk\n{times[30]},{times[40]},run\n"
    spans_s = [label[:2] for label in read_labels(saved(tmp_path, labels), recording)]
    assert spans_s == [pytest.approx((10, 30)), pytest.approx((30, 40))]


@pytest.mark.parametrize("form", ["%H:%M:%S.", "%Y-%m-%d %H:%M:%S."])
@pytest.mark.parametrize(
    "labels",
    [
        "start,end,activity\n23:59:40,00:00:10,walk\n00:00:10,00:00:20,run\n",
        "start,end,activity\n00:00:10,00:00:20,run\n23:59:40,00:00:10,walk\n",
        "start,end,activity\n11:59:40 PM,12:00:10 AM,walk\n12:00:10 AM,12:00:20 AM,run\n",
        "date,from,to,label\n2024-03-14,23:59:40,00:00:10,walk\n2024-03-15,00:00:10,00:00:20,run\n",
        "start,end,activity\n0:00:04,0:00:34,walk\n0:00:34,0:00:44,run\n",
    ],
    ids=range(5),
)
def test_labels_over_midnight(tmp_path, form, labels):
    path = saved(tmp_path, dated(T_S, datetime(2024, 3, 14, 23, 59, 36), form), "recording")
    found = read_labels(saved(tmp_path, labels), open_recording(path))
    assert found == [(4, 34, "walking"), (34, 44, "running")]


@pytest.mark.parametrize(
    ("times", "first_s"),
    [
        (["09:30:10", "09:30:20", "09:30:30"], 10),
        (["9:30:10 AM", "9:30:20 AM", "9:30:30 AM"], 10),
        ([(34_210 + 10 * n) / 86_400 for n in range(3)], 10),
        (["00:00:05", "00:00:15", "00:00:25"], 5),
        (["0:05", "0:15", "0:25"], 5),
    ],
)
def test_a_calorimeters_times_of_day_go_by_the_clock(tmp_path, times, first_s):
    """Ten hours later the recording goes on, so 9:30:10 would also fit as elapsed time."""
    recording = open_recording(saved(tmp_path, dated(T_S + 36_000 * LATER), "recording"))
    gas = open_calorimetry(saved(tmp_path, "Time,VO2 (ml/min)\n" + lines(times, [900] * 3)))
    assert gas.seconds_on(recording) == pytest.approx(first_s + np.array([0, 10, 20]))
    assert gas.seconds_on(recording, by_clock=False)[0] <= 5


def test_times_that_fit_both_ways_are_not_taken_silently(tmp_path):
    recording = open_recording(saved(tmp_path, dated(T_S + 50_000 * LATER), "recording"))
    labels = read_labels(saved(tmp_path, "start,end,activity\n11:00:00,11:30:00,run\n"), recording)
    assert labels == [(5400, 7200, "running")]
    assert "taken as times of day" in recording.warnings[0]


@pytest.mark.parametrize(
    ("kind", "content", "words"),
    [
        ("labels", "start,end,activity\n0,600,walk\n600,1200,run\n", "1 of 2.*1152 s.*sample num"),
        ("labels", "start,end,activity\n0,24000,walk\n24000,48000,run\n", "milliseconds"),
        ("labels", "start,end,activity\n10:30:00,10:31:00,walk\n", "about 1 h.*`timezone`"),
        ("labels", "start,end,activity\n2024-04-14 9:30,2024-04-14 9:31,walk\n", "31.0 days"),
        ("heart_rate", "t_s,hr\n" + lines(range(-90, 6), [99] * 96), "by only 5 s.*clock"),
        ("speed", "time,speed\n" + lines(np.arange(48) / 60, [1] * 48), "cover only 2%.*minutes"),
    ],
    ids=range(6),
)
def test_a_file_that_misses_the_recording_is_given_a_likely_cause(tmp_path, kind, content, words):
    path = saved(tmp_path, dated(T_S), "recording")
    result = library.estimate(path, ADULT, placement="waist", **{kind: saved(tmp_path, content)})
    assert any(re.search(words, warning) for warning in result.warnings), result.warnings


def by_day(result):
    """Seconds of walking and seconds in all, for each day that begins at 06:00."""
    days = {}
    for segment, raw in zip(result.segments, result.measurement.segments, strict=True):
        sums = days.setdefault(date(2025, 1, 1) + timedelta(raw.day()), [0, 0])
        sums[0] += segment.duration_s * (segment.activity == "walking")
        sums[1] += segment.duration_s
    return days


def test_the_night_when_the_clocks_go_back_is_split_at_six_local_time(paee, tmp_path):
    """Walks are at 23:45-00:15 and 05:50-06:10. Six minutes of them have samples."""
    t_s = np.concatenate([walk(60, 10, 60 * minute)[0] for minute in (15, 44, 440, 449, 450, 459)])
    path = saved(tmp_path, zoned_csv(t_s, walk(360, 10)[1], "2026-10-24T23:30+02:00", "offset"))
    days = by_day(library.estimate(path, ADULT, placement="waist", activity="walking"))
    assert days == {date(2026, 10, 24): [240, 240], date(2026, 10, 25): [120, 120]}
    assert paee("report", path, *WEARER, "--out", tmp_path / "a.html").code == 0
    page = (tmp_path / "a.html").read_text()
    assert sorted(set(re.findall(r'"date":"([\d-]+)"', page))) == ["2026-10-24", "2026-10-25"]


def test_utc_is_never_shown_as_local_time_without_a_word(paee, tmp_path):
    path, out = saved(tmp_path, zoned_csv(T_S, XYZ_G, AUTUMN, "unix")), tmp_path / "a.html"
    assert "--timezone" in paee("report", path, *WEARER, "--out", out).err
    assert "in UTC" in out.read_text()
    assert "UTC" not in paee("report", path, *WEARER, "--out", out, "--timezone", "asia/tokyo").err
    refused = paee("inspect", path, "--timezone", "Europe/Atlantis")
    assert (refused.code, "Europe/Berlin" in refused.err) == (2, True)
    assert json.loads(paee("inspect", path, "--json").out)["start"].endswith("Z")


# Each zone with an instant at which its clocks change, or at which a day begins there.
OCCASIONS = [
    ("Europe/Berlin", "2024-10-27T01:00Z"),
    ("Europe/Berlin", "2024-03-31T01:00Z"),
    ("Europe/Berlin", "2024-07-13T22:00Z"),
    ("Europe/London", "2024-03-31T01:00Z"),
    ("America/New_York", "2024-11-03T06:00Z"),
    ("America/New_York", "2024-12-31T11:00Z"),
    ("Asia/Kathmandu", "2024-05-20T00:15Z"),
    ("Australia/Lord_Howe", "2024-04-06T15:00Z"),
]
LAYOUTS = [*SPELLINGS, "parquet", "geneactiv", "axivity", "rate"]


def in_layout(layout, xyz_g, start, zone):
    """Return the content, and the arguments that it needs."""
    first = moments([0], start, zone)[0].replace(tzinfo=None)
    if layout == "parquet":
        return exports.parquet(T_S, xyz_g, None, start, zone), {}
    if layout == "rate":
        return "x;y;z\n" + lines(*rounded(xyz_g), delimiter=";"), {"rate_hz": 25, "start": first}
    if layout in SPELLINGS:
        return zoned_csv(T_S, xyz_g, start, layout, zone), {}
    # A logger's clock runs on as it was set.
    header = "Device Type,GENEActiv\n" + "\n" * 99 if layout == "geneactiv" else ""
    return header + lines(stamps(T_S, start=first), *rounded(xyz_g)), {}


@settings(max_examples=40)
@given(st.sampled_from(OCCASIONS), st.sampled_from(LAYOUTS), st.integers(5, 40), st.booleans())
def test_any_layout_zone_and_spelling_gives_the_same_segments_and_days(
    tmp_path, occasion, layout, before_s, moves
):
    zone = ZoneInfo(occasion[0])
    start = datetime.fromisoformat(occasion[1]) - timedelta(seconds=before_s)
    xyz_g = np.where((moves == LATER)[:, None], XYZ_G, XYZ_G * 0.02 + (0, 0, 1))

    def outcome(layout):
        content, more = in_layout(layout, xyz_g, start, zone)
        path = saved(tmp_path, content)
        result = library.estimate(path, ADULT, placement="waist", timezone=zone.key, **more)
        clock = result.measurement.clock
        segments = [
            (s.activity, round(s.start_s, 2), s.duration_s, s.steps) for s in result.segments
        ]
        days = [(day.date, round(day.start_s), round(day.end_s)) for day in clock.days(0, 48)]
        return segments, by_day(result), days, result.paee_kcal

    expected = outcome("offset")
    assert outcome(layout) == (*expected[:3], pytest.approx(expected[3], abs=0.005))
    assert [day[0] for day in expected[2]] == sorted(
        {at.date() for at in moments([0, 47], start, zone)}
    )
