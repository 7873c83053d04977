import shutil
import sqlite3
import sys
from contextlib import closing
from datetime import date
from pathlib import Path

import pytest

from paee.core.errors import InputError, PaeeError
from paee.history import History, KeptDay, default_path
from paee_device.records.day import DayTotals
from paee_device.records.profile import MALE, Profile
from paee_device.records.segment import FLAG_CLOCK_UNSET
from tests.support.history import info, run_of, segment, store

WALK = run_of(1, "2026-01-05T08:00+01:00", 5)
FROZEN = Path(__file__).parents[2] / "frozen" / "history-v1.sqlite"


@pytest.fixture
def history():
    with History() as opened:
        yield opened


def held(history, *selection):
    return [entry.segment.pack() for entry in history.entries(*selection)]


def test_a_segment_that_is_streamed_and_synced_twice_is_held_once(history):
    log = history.log(info())
    assert log.add(WALK[3:]) == 2
    assert log.resume_seq == 0
    assert log.add(WALK, 6) == 3
    assert log.add(WALK, 6) == 0
    assert history.log(info()).resume_seq == 6
    assert held(history) == [each.pack() for each in WALK]


def test_a_host_that_stops_in_a_write_has_written_nothing(history):
    def interrupted():
        yield from WALK[:3]
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        history.log(info()).add(interrupted(), 6)
    assert held(history) == []
    assert history.log(info()).resume_seq == 0


@pytest.mark.parametrize(
    "other", [{"serial": "U2"}, {"log_id": 8}, {"next_seq": 3}], ids=["unit", "reset", "restored"]
)
def test_numbers_used_again_elsewhere_do_not_collide(history, other):
    history.log(info()).add(WALK, 6)
    log = history.log(info(**other))
    assert log.resume_seq == 0
    assert log.add(run_of(1, "2026-02-05T08:00+01:00", 2), 3) == 2
    assert len(held(history)) == 7
    assert history.log(info(**other)).resume_seq == 3


def test_undated_segments_are_fetched_again_until_they_have_a_date(history):
    undated = run_of(3, "2025-01-09T06:00+00:00", 3, flags=FLAG_CLOCK_UNSET)
    history.log(info()).add(WALK[:2] + undated, 6)
    assert [entry.date for entry in history.entries()][1:3] == [date(2026, 1, 5), None]
    log = history.log(info())
    assert log.resume_seq == 3
    assert log.add(WALK[2:], 6) == 0
    assert log.resume_seq == 6
    assert held(history) == [each.pack() for each in WALK]


def test_a_segment_that_never_gets_a_date_does_not_hold_every_sync_back(history):
    segments = [segment(1, flags=FLAG_CLOCK_UNSET), *WALK[1:]]
    for resume_seq in 1, 6:
        history.log(info()).add(segments, 6)
        assert history.log(info()).resume_seq == resume_seq


def test_each_segment_keeps_the_wearer_and_the_names_of_its_own_sync(history):
    history.log(info(profile=None)).add([segment(1)], 2)
    history.log(info(activities={32: "rowing"})).add([segment(2, activity=32)], 3)
    later = info(activities={32: "tennis"}, profile=Profile(MALE, 50, 9000, 1800))
    history.log(later).add([segment(3, activity=32)], 4)
    found = [(entry.activity, entry.profile.weight_dag) for entry in history.entries()]
    assert found == [("walking", 9000), ("rowing", 7000), ("tennis", 9000)]


def test_a_range_of_dates_goes_by_the_wearers_day(history):
    history.log(info()).add(run_of(1, "2026-01-05T05:58+01:00", 4), 5)
    assert len(held(history, None, None, date(2026, 1, 4))) == 2
    assert len(held(history, "U1", date(2026, 1, 5), date(2026, 1, 5))) == 2
    assert held(history, "U2") == []


def test_daily_totals_stand_in_for_dropped_segments_alone(history):
    totals = DayTotals(WALK[0].day())
    for each in WALK[:4]:
        totals.add(each)
    log = history.log(info())
    log.add(WALK[3:], 6)
    log.add_days([totals])
    kept = KeptDay("U1", date(2026, 1, 5), 330, {"walking": (180_000, 9000)})
    assert history.kept_days() == [kept]
    log.add(WALK, 6)
    assert history.kept_days() == []


def test_the_frozen_history_reads_as_it_did(tmp_path):
    with History(Path(shutil.copy(FROZEN, tmp_path))) as history:
        walk, row = history.entries()
        assert walk.segment.pack() == segment(341).pack()
        assert (row.unit, row.activity, row.placement) == ("U1", "rowing", "waist")
        assert (row.profile.weight_dag, history.settings("U1").goal_kcal) == (7000, 650)
        assert history.kept_days()[0].rows["walking"] == (4_800_000, 250_500)
        assert history.log(info()).resume_seq == 343


def change(path, sql):
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(sql)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: change(path, "PRAGMA user_version = 3"), "version 3 .* Upgrade paee"),
        (lambda path: change(path, "PRAGMA application_id = 5"), "another program's"),
        (lambda path: change(path, "DROP TABLE profiles"), "damaged"),
        (lambda path: path.write_text("t_s,x_g\n" * 100), "no paee history"),
        (lambda path: path.write_bytes(path.read_bytes()[:6000]), "damaged"),
    ],
)
def test_a_newer_or_damaged_history_is_refused_and_left_as_it_is(spoil, message):
    store(WALK)
    spoil(default_path())
    before = default_path().read_bytes()
    with pytest.raises(InputError, match=message), History() as history:
        history.entries()
    assert default_path().read_bytes() == before


def test_a_place_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(PaeeError, match="cannot use the history"):
        History(tmp_path / "file" / "history.sqlite")


def test_reading_makes_no_file():
    with History(create=False) as history:
        assert history.units() == history.entries() == []
    assert not default_path().parent.exists()


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such modes")
def test_only_its_owner_can_read_the_history(history):
    assert history.path.stat().st_mode & 0o077 == 0
