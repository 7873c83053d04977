import csv
import io
import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from paee.history import Entry, default_path
from paee.history.sums import by_minute
from paee.history.tables import table, write_json
from paee.parameters import shipped_parameters, shipped_path
from paee.report import Subject, render
from paee_device.records.activities import CYCLING, NOT_WORN, RUNNING, SITTING
from paee_device.records.day import DayTotals
from paee_device.records.profile import Profile
from paee_device.records.segment import FLAG_CLOCK_UNSET, FLAG_GAP, FLAG_NO_ENERGY, SIZE, Segment
from tests.support.history import run_of, segment, store
from tests.support.meter import WEARER, feed, new_meter, sine_mg

PARAMS = """
version = 1
name = "own"
placement = "waist"
energy = "kcal/kg"
[female]
a4 = { value = 0.001, unit = "kcal/kg/(g*s)" }
[male]
a4 = { value = 0.002, unit = "kcal/kg/(g*s)" }
[activities.walking]
k = 1
[activities.tennis]
k = 5
[activities.rowing]
k = 3
[heart_rate]
""" + shipped_path("waist").read_text(encoding="utf-8").split("[heart_rate]")[1]


@pytest.fixture
def export(paee):
    def run(*flags):
        done = paee("export", *flags)
        assert done.code == 0, done.err
        return list(csv.DictReader(io.StringIO(done.out)))

    return run


@pytest.fixture
def params(tmp_path):
    path = tmp_path / "own.toml"
    path.write_text(PARAMS)
    return path


def column(rows, name):
    return [row[name] for row in rows]


def test_a_segment_is_written_in_full(paee):
    store([segment(9, "2026-01-05T05:00:00.250-03:30", hr_bpm=120, hr_percent=50, flags=FLAG_GAP)])
    assert paee("export").out.splitlines() == [
        "unit,log,seq,day,start,end,duration_s,activity,source,ac_gs,paee_kcal,steps,hr_bpm,"
        "hr_percent,flags,placement,params_id,speed_mps,corrected_s",
        "U1,7,9,2026-01-04,2026-01-05T05:00:00.250-03:30,2026-01-05T05:01:00.250-03:30,60.0,"
        "walking,motion,30.0,3.0,110,120,50,gap,waist,0x12e45678,,0.0",
    ]


def test_a_minute_gets_its_share_of_each_segment(export):
    store(
        [
            segment(1, "2026-01-05T08:00:40+01:00", hr_bpm=100, hr_percent=100),
            segment(2, "2026-01-05T08:01:40+01:00", 20, RUNNING, hr_bpm=160, hr_percent=100),
        ]
    )
    rows = export("--by", "minute")
    assert column(rows, "start") == ["2026-01-05T08:00:00+01:00", "2026-01-05T08:01:00+01:00"]
    assert column(rows, "paee_kcal") == ["1.0", "5.0"]
    assert column(rows, "hr_bpm") == ["100", "120"]
    assert column(rows, "activity") == ["walking", "walking"]


@given(st.lists(st.tuples(st.integers(0, 90_000), st.integers(0, 700_000), st.integers(0, 10**6))))
def test_minutes_add_up_to_their_segments_exactly(spans):
    entries, at_ms = [], 0
    for gap_ms, duration_ms, cal in spans:
        start_s, start_ms = divmod(at_ms + gap_ms, 1000)
        times = {"start_s": start_s, "start_ms": start_ms, "duration_ms": duration_ms}
        entries.append(Entry("U1", 1, segment(1, paee_cal=cal, **times), "walking", None, None))
        at_ms += gap_ms + duration_ms
    sums = [minute.sum for minute in by_minute(entries)]
    assert sum(each.paee_cal for each in sums) == sum(span[2] for span in spans)
    assert sum(each.steps for each in sums) == 110 * len(spans)
    assert all(each.duration_ms <= 60_000 for each in sums)


def test_a_day_has_its_wear_time_and_its_intensities(export):
    # For 70 kg, 3 MET is 2.33 kcal a minute above rest, and 6 MET is 5.83.
    store(
        run_of(1, "2026-01-05T08:00+01:00", 1, paee_cal=2300)
        + run_of(2, "2026-01-05T09:00+01:00", 2, paee_cal=2400)
        + run_of(4, "2026-01-05T10:00+01:00", 3, activity=RUNNING, paee_cal=5900)
        + run_of(7, "2026-01-06T05:59+01:00", 2, activity=NOT_WORN, paee_cal=0)
    )
    monday, tuesday = export("--by", "day")
    expected = {"day": "2026-01-05", "duration_s": "420.0", "worn_s": "360.0", "paee_kcal": "24.8"}
    expected |= {"moderate_s": "120.0", "vigorous_s": "180.0", "running.paee_kcal": "17.7"}
    assert {name: monday[name] for name in expected} == expected
    assert (tuesday["day"], tuesday["worn_s"]) == ("2026-01-06", "0.0")


@pytest.mark.parametrize("by", ["segment", "minute", "day"])
def test_no_date_and_no_energy_is_made_up(export, by):
    store([segment(1, flags=FLAG_CLOCK_UNSET | FLAG_NO_ENERGY, paee_cal=0)])
    (row,) = export("--by", by)
    assert (row["day"], row.get("start", ""), row["paee_kcal"], row["ac_gs"]) == (
        "",
        "",
        "",
        "30.0",
    )


def test_a_day_that_the_unit_dropped_is_given_by_its_totals(paee, export):
    totals = DayTotals(368)
    totals.add(segment(1))
    store([segment(2)], [totals])
    rows = export("--by", "day")
    assert column(rows, "paee_kcal") == ["3.0", "3.0"]
    assert column(rows, "totals_only_s") == ["60.0", "0.0"]
    assert "--by day has their totals" in paee("export").err


@pytest.mark.parametrize("by", ["segment", "minute", "day"])
def test_json_has_the_columns_of_the_csv(paee, export, tmp_path, by):
    store(run_of(1, "2026-01-05T05:59+01:00", 2))
    paee("export", "--by", by, "--out", tmp_path / "out.JSON")
    written = json.loads((tmp_path / "out.JSON").read_text())
    assert written == json.loads(paee("export", "--by", by, "--json").out)
    assert [list(row) for row in written["rows"]] == [list(row) for row in export("--by", by)]
    assert column(written["rows"], "paee_kcal") == [3.0, 3.0]


@pytest.mark.parametrize("by", ["segment", "minute", "day"])
@pytest.mark.parametrize(
    "text",
    ["=1+1", "+1", "-1", "@SUM(1)", " =1", "\t=1", "\r=1", "a\n=1", "a;=1", "\uff1d1", '"=1'],
)
def test_text_from_a_unit_is_never_a_formula(paee, by, text):
    store([segment(1, activity=32)], serial=text, activities={32: text})
    written = paee("export", "--by", by).out
    assert len(written.splitlines()) == 2
    for delimiter in ",;\t":
        for row in csv.reader(io.StringIO(written), delimiter=delimiter):
            assert not any(cell.lstrip(' "').startswith(tuple("=+-@\uff1d")) for cell in row)
    assert json.loads(paee("export", "--by", by, "--json").out)["rows"][0]["unit"] == text


def test_params_recalculate_by_name_and_change_nothing_stored(paee, export, params):
    rows = [segment(1), segment(2, activity=32), segment(3, activity=CYCLING)]
    store(rows, activities={32: "rowing"})
    before = default_path().read_bytes()
    # 70 kg * 0.001 kcal/kg * 30 g*s, times k
    assert column(export("--params", params), "paee_kcal") == ["2.1", "6.3", ""]
    assert "has no cycling" in paee("export", "--params", params).err
    assert default_path().read_bytes() == before


def test_the_units_own_set_gives_the_units_own_energy(export):
    meter, segments = new_meter(shipped_parameters("waist"))
    meter.hr_bpm = 140
    for activity in CYCLING, SITTING, RUNNING:
        meter.choose(activity)
        feed(meter, sine_mg(100))
    meter.flush()
    for seq, each in enumerate(segments, 1):
        each.seq = seq
    store(segments)
    wearer = ["--sex", "female", "--age", "35", "--weight", "70", "--height", "168"]
    assert export("--params", shipped_path("waist"), *wearer) == export()
    store(segments, serial="U2", profile=Profile(0, 35, 12_000, 1680))
    assert export("--params", shipped_path("waist")) == export()


def test_what_was_logged_with_no_wearer_gets_energy_afterwards(paee, export, params):
    store([segment(1, flags=FLAG_NO_ENERGY, paee_cal=0)], profile=None)
    refused = paee("export", "--params", params)
    assert refused.code == 2 and "--weight" in refused.err
    wearer = ["--sex", "male", "--age", "40", "--weight", "80", "--height", "180"]
    (row,) = export("--params", params, *wearer)
    assert (row["paee_kcal"], row["flags"]) == ("4.8", "")


def test_segments_are_input_to_a_study(paee, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    walk = run_of(1, "2026-01-05T06:00+01:00", 60)
    store(walk + run_of(61, "2026-01-05T07:00+01:00", 138, 600, activity=SITTING, ac_mgs=2000))
    paee("export", "--out", "ann.csv")
    Path("people.csv").write_text("subject,sex,age,weight_kg,height_cm\nann,female,35,70,168\n")
    Path("totals.csv").write_text("subject,day,paee_kcal\nann,2026-01-05,400\n")
    flags = ["--recording", "ann.csv", "--totals", "totals.csv", "--placement", "waist"]
    done = paee("study", "people.csv", *flags, "--out", "study.csv")
    assert done.code == 0, done.err
    rows = csv.DictReader(Path("study.csv").read_text().splitlines())
    found = {row["activity"]: (float(row["duration_s"]), float(row["ac_gs"])) for row in rows}
    assert found == {"walking": (3600, 1800), "sitting": (82_800, 276)}


def test_units_and_days_can_be_picked(export):
    store(run_of(1, "2026-01-05T08:00+01:00", 3, 86_400))
    store([segment(1)], serial="U2")
    assert column(export(), "unit") == ["U1", "U1", "U1", "U2"]
    assert column(export("--unit", "U1", "--to", "2026-01-06"), "seq") == ["1", "2"]
    assert column(export("--from", "2026-01-07"), "seq") == ["3"]


@given(st.lists(st.binary(min_size=SIZE, max_size=SIZE), min_size=1, max_size=3))
def test_whatever_a_unit_sends_can_be_exported_and_reported(records):
    entries = [
        Entry("U1", 1, Segment().unpack_from(r), "walking", "waist", WEARER) for r in records
    ]
    for entry in entries:
        entry.segment.duration_ms %= 7_200_000
    for by in "segment", "minute", "day":
        written = io.StringIO()
        write_json(table(by, entries), written)
        steps = sum(column(json.loads(written.getvalue())["rows"], "steps"))
        assert steps == sum(entry.segment.steps for entry in entries)
    assert "</html>" in render(Subject(entries))


def test_an_impossible_segment_gets_no_energy(export, params):
    store([segment(1, ac_mgs=1 << 31)])
    assert column(export("--params", params), "flags") == ["unpriced"]


def test_an_empty_history_gives_a_header_and_says_why(paee):
    done = paee("export", "--json")
    assert (done.code, json.loads(done.out)["rows"]) == (0, [])
    assert "`paee sync`" in done.err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--unit", "U9"], "has no unit U9. It has U1"),
        (["--from", "5/1/26"], "not a date like"),
        (["--from", "2026-02-01", "--to", "2026-01-01"], "is after"),
        (["--history", "missing.sqlite"], "no history at"),
        (["--params", "missing.toml"], "missing.toml"),
        (["--params", shipped_path("wrist")], "do not hold at the waist"),
        (["--weight", "80"], "Add --params"),
        (["--out", "book.xlsx"], "Name a .csv"),
    ],
)
def test_bad_flags_are_refused_with_the_cause(paee, flags, message):
    store([segment(1)])
    done = paee("export", *flags)
    assert (done.code, done.out) == (2, "")
    assert message in done.err


@pytest.mark.parametrize("command", ["export", "report"])
def test_the_history_is_never_written_over(paee, command):
    store([segment(1)])
    done = paee(command, "--out", default_path())
    assert done.code == 2 and "is a history" in done.err
