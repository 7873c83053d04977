"""Upgrading, damage and repair."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from paee.core.errors import InputError
from paee.history import History, default_path
from paee.history.repair import repair
from tests.support.history import flip_bits, info, run_of, segment, store
from tests.support.released import FROZEN

PAGE = 4096


def frozen(version):
    default_path().parent.mkdir()
    return Path(shutil.copy(FROZEN / f"history-v{version}.sqlite", default_path()))


def sql(path, statement):
    with closing(sqlite3.connect(path)) as database:
        return database.execute(statement).fetchall()


def rows(path):
    with History(path, create=False) as history:
        return history.segments().to_pylist(), history.days().to_pylist()


def test_version_1_is_read_unchanged_and_upgraded_by_the_first_write(paee, tmp_path):
    path = frozen(1)
    before, stored = rows(path), sql(path, "SELECT * FROM segments")
    assert paee("report", "--out", tmp_path / "r.html").code == 0
    assert path.read_bytes() == (FROZEN / "history-v1.sqlite").read_bytes()
    with History() as history:
        assert history.log(info()).resume_seq == 343
    assert sql(path, "PRAGMA user_version") == [(2,)]
    assert [row[:7] for row in sql(path, "SELECT * FROM segments")] == stored
    assert rows(path) == before and len(before[0]) == 2
    store([], path=tmp_path / "new")
    tables = "SELECT sql FROM sqlite_master ORDER BY name"
    assert sql(path, tables) == sql(tmp_path / "new", tables)


def test_an_upgrade_that_is_cut_short_leaves_version_1(monkeypatch):
    path = frozen(1)
    monkeypatch.setattr("paee.history.schema.first_checksum", lambda *row: 1 / 0)
    with pytest.raises(InputError), History() as history:
        history.log(info())
    assert path.read_bytes() == (FROZEN / "history-v1.sqlite").read_bytes()


def test_the_frozen_version_2_reads_as_it_did():
    with History(frozen(2)) as history:
        entries = history.entries()
        assert [(each.activity, each.segment.paee_cal, each.moved_s) for each in entries] == [
            ("walking", 1500, 0),
            ("skiing", 2250, 0),
            ("walking", 3000, 86_400),
        ]
        assert (entries[0].profile.weight_dag, entries[0].params.find("skiing").activity) == (
            5000,
            32,
        )
        assert [each.is_undone for each in history.corrections()] == [False, True, False]
        assert history.kept_days()[0].rows == {"walking": (60_000, 3000)}
        assert history.warnings == []


@pytest.mark.parametrize("at", range(0, 50, 3))
def test_a_flipped_bit_is_found_left_out_and_reported(paee, at):
    store(run_of(1, "2026-01-05T08:00+01:00", 3))
    flip_bits(default_path(), 2, at, 0x01)
    done = paee("export", "--by", "day", "--json")
    assert json.loads(done.out)["rows"][0]["paee_kcal"] == 6
    assert "1 damaged record was left out" in done.err


def test_an_impossible_record_of_version_1_is_left_out_of_the_report(paee, tmp_path):
    flip_bits(frozen(1), 341)
    done = paee("report", "--out", tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "1 damaged record" in done.err and "1 damaged record" in page
    assert "268," not in page


def test_any_zeroed_page_is_found_at_once_and_costs_only_its_own_rows(tmp_path):
    store(run_of(1, "2026-01-05T08:00+01:00", 250))
    with History() as history:
        history.relabel("2026-01-05T08:00", "2026-01-05T08:02", "cycling")
        whole = {entry.segment.seq: entry.segment.pack() for entry in history.logged_entries(1)}
    data, lost, corrections = default_path().read_bytes(), [], []
    for start in range(0, len(data), PAGE):
        path = tmp_path / f"{start}.sqlite"
        path.write_bytes(damaged := data[:start] + bytes(PAGE) + data[start + PAGE :])
        with pytest.raises(InputError, match="paee repair"):
            History(path)
        saved = repair(path)
        assert saved.original.read_bytes() == damaged
        with History(path) as history:
            left = {entry.segment.seq: entry.segment.pack() for entry in history.logged_entries(1)}
            assert left.items() <= whole.items() and history.units() == ["U1"]
            assert history.log(info()).resume_seq == 0
        lost += whole.keys() - left.keys()
        corrections.append(saved.corrections)
    assert len(lost) == len(set(lost))  # so none was lost with another page than its own
    assert corrections.count(0) == 1


def test_a_sync_stops_at_a_damaged_history_before_it_looks_for_a_unit(paee, tmp_path):
    store(run_of(1, "2026-01-05T08:00+01:00", 250))
    data = default_path().read_bytes()
    default_path().write_bytes(data[:-PAGE] + bytes(PAGE))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("paee.cli.unit_arguments.open_adapter", None)
        done = paee("sync")
    assert done.code == 2 and "paee repair" in done.err
    assert "Saved 2" in paee("repair").out
    assert paee("export").code == 0


@pytest.mark.parametrize("version", [1, 2])
def test_a_history_without_its_first_page_is_saved_whole(version):
    path = frozen(version)
    before, ((size,),) = rows(path), sql(path, "PRAGMA page_size")
    path.write_bytes(bytes(size) + path.read_bytes()[size:])
    repair(path)
    assert rows(path) == before


def test_a_correction_longer_than_a_page_is_saved():
    store([segment(2 * n + 1, f"2026-01-05T{8 + n // 60:02}:{n % 60:02}Z", 30) for n in range(300)])
    with History() as history:
        history.relabel("2026-01-05", "2026-01-06", "cycling")
    default_path().write_bytes(bytes(PAGE) + default_path().read_bytes()[PAGE:])
    assert repair(default_path()).corrections == 1


def test_repair_leaves_alone_what_is_sound_or_is_no_history(paee, tmp_path):
    store([segment(1)])
    assert "not damaged" in paee("repair").out
    (tmp_path / "notes.txt").write_text("\n" * 20_000)
    done = paee("repair", "--history", tmp_path / "notes.txt")
    assert done.code == 2 and "nothing of a history" in done.err
    assert sorted(path.name for path in tmp_path.iterdir()) == ["notes.txt", "paee-home"]
