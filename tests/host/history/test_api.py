"""`paee.History`, merging, and the separation of simulated units."""

import json
import shutil
from datetime import UTC, date, datetime
from pathlib import Path

import pytest

import paee as library
from paee.history import History, Merged, default_path
from paee.parameters import shipped_parameters
from paee_device.records.activities import NOT_WORN, UNKNOWN
from paee_device.records.day import DayTotals
from paee_device.records.segment import FLAG_CLOCK_UNSET, FLAG_NO_ENERGY
from tests.support.history import run_of, segment, store
from tests.support.micropython import FIRMWARE, run_micropython

WALK = run_of(1, "2026-01-05T08:00+01:00", 12)


def test_a_history_gives_tables_in_kcal_and_seconds(paee):
    store(WALK)
    with library.History(str(default_path())) as history:
        assert repr(history).endswith("history.sqlite: 12 segments of U1>")
        (exported,) = json.loads(paee("export", "--by", "day", "--json").out)["rows"]
        assert history.days().to_pylist() == [exported | {"day": date(2026, 1, 5)}]
        assert history.minutes("U1", "2026-01-05")["paee_kcal"].to_pylist() == [3.0] * 12
        assert history.segments()["start"][0].as_py() == datetime(2026, 1, 5, 7, tzinfo=UTC)
        assert history.segments(last=date(2026, 1, 4)).num_rows == 0
        assert "activity='walking', duration_s=720.0, paee_kcal=36.0" in repr(history.workouts())
        with pytest.raises(library.InputError, match="no unit U9"):
            history.days("U9")
    assert repr(history).endswith("closed>")


def test_an_empty_history_is_an_error_in_place_of_an_empty_table(tmp_path):
    history = History(tmp_path / "typo.sqlite", create=False)
    with history, pytest.raises(library.InputError, match="is empty"):
        history.days()


def test_what_is_not_known_of_a_day_is_none():
    with_energy, without = DayTotals(366), DayTotals(367)
    with_energy.add(segment(1))
    without.add(segment(2, paee_cal=0))
    unknown = {"activity": UNKNOWN, "flags": FLAG_NO_ENERGY, "paee_cal": 0}
    segments = [segment(3, **unknown), segment(4, activity=NOT_WORN, paee_cal=0)]
    next_day = "2026-01-06T08:00Z"
    store(
        [*segments, segment(5, next_day, **unknown), segment(6, next_day)], [with_energy, without]
    )
    keys = ["paee_kcal", "ac_gs", "moderate_s", "vigorous_s", "unknown.paee_kcal"]
    with History() as history:
        assert [list(day.values()) for day in history.days().select(keys).to_pylist()] == [
            [3, None, None, None, 0],
            [None, None, None, None, None],
            [None, 60, None, None, None],
            [3, 60, 60, 0, None],
        ]


def test_merging_twice_is_the_same_as_once_and_an_undo_travels(tmp_path):
    undated = run_of(5, "2025-01-09T06:00Z", 4, flags=FLAG_CLOCK_UNSET)
    store(WALK[:4] + undated)
    store(WALK[2:], path=tmp_path / "phone")
    with History() as home, History(tmp_path / "phone") as phone:
        phone.relabel("2026-01-05T08:03", "2026-01-05T08:06", "cycling")
        old_backup = Path(shutil.copy(tmp_path / "phone", tmp_path / "backup"))
        assert home.merge(phone.contents()) == Merged(segments=4, corrections=1)
        assert home.merge(phone.contents()) == Merged()
        assert home.days().select(["duration_s", "cycling.duration_s"]).to_pylist() == [
            {"duration_s": 720, "cycling.duration_s": 180}
        ]
        phone.undo()
        home.merge(phone.contents())
        with History(old_backup) as backup:
            assert home.merge(backup.contents()) == Merged()
        assert [each.segment.pack() for each in home.entries()] == [each.pack() for each in WALK]


def test_a_log_that_used_its_numbers_again_is_merged_beside_the_first(tmp_path):
    store(WALK)
    store(run_of(1, "2026-02-05T08:00Z", 3, ac_mgs=5), path=tmp_path / "other")
    with History() as home, History(tmp_path / "other") as other:
        assert [home.merge(other.contents()).segments for _ in range(2)] == [3, 0]
        assert len(home.entries()) == 15


@pytest.mark.parametrize(("held", "new"), [("U1", "SIM-1"), ("SIM-1", "U1")])
def test_simulated_and_real_units_never_share_a_file(tmp_path, held, new):
    store(WALK, serial=held)
    with pytest.raises(library.InputError, match="simulat"):
        store(WALK, serial=new)
    store(WALK, serial=new, path=tmp_path / "other")
    with History() as home, History(tmp_path / "other") as other:
        with pytest.raises(library.InputError, match="simulat"):
            home.merge(other.contents())
        assert home.units() == [held]


def test_the_simulators_history_is_read_only_until_a_real_unit_has_synced(paee):
    store(WALK, serial="SIM-1", path=default_path(simulated=True))
    History().close()  # as after a sync that found no unit
    done = paee("export")
    assert "SIM-1" in done.out and "the simulator's history" in done.err
    store(WALK)
    assert "SIM-1" not in paee("export").out


PORTABLE = """
import json
from paee.portable import corrections, entry, fit, sums, tcx, workouts
from paee_device.records.params import ParameterSet
from paee_device.records.profile import Profile
from paee_device.records.segment import Segment

params, wearer = ParameterSet.decode(PARAMS), Profile(0, 35, 7000, 1680)
entries = [entry.stored("U1", 7, Segment().unpack_from(r), params, wearer) for r in RECORDS]
start_ms = entries[0].start_ms
made = [
    corrections.relabel(entries, start_ms + 30_500, start_ms + 700_000, "cycling", "a", 1),
    corrections.move(entries, start_ms, start_ms + 720_000, 86_400, "b", 2),
]
made = [corrections.Correction.decode(each.encode()) for each in made]
entries = list(corrections.apply(entries, made, lambda placement: params))
total = sums.Sum()
for each in entries:
    total.add(each)
(workout,) = workouts.find_workouts(entries)
row = sums.day_row("U1", None, total, total.activities)
files = [fit.encode_fit(workout).hex(), tcx.encode_tcx(workout).hex()]
print(json.dumps([row, list(map(sums.chart_part, entries)), workout.id, files]))
"""


def test_the_portable_modules_give_the_same_under_micropython(tmp_path, capsys):
    shutil.copytree(Path(library.__file__).with_name("portable"), tmp_path / "paee" / "portable")
    records = [
        each.pack() for each in run_of(1, "2026-01-05T08:00+01:00", 12, hr_bpm=99, hr_percent=50)
    ]
    source = f"PARAMS, RECORDS = {shipped_parameters('waist').encode()!r}, {records!r}" + PORTABLE
    exec(source, {})
    on_host = json.loads(capsys.readouterr().out)
    assert on_host[0]["cycling.duration_s"] == 669.5
    assert json.loads(run_micropython(source, path=f"{tmp_path}:{FIRMWARE}")) == on_host
