"""`paee import`, of a phone's backup and of another history."""

import json
from datetime import date, datetime

import pytest

from paee.history import History, default_path
from paee.portable.corrections import Correction, Span
from tests.support.history import store
from tests.support.phone_data import FROZEN_DAYS, LOG_ID, ZONE, backup_of, made_up_days
from tests.support.released import FROZEN

SEGMENTS = made_up_days(date(2026, 6, 15), datetime(2026, 6, 15, 9, tzinfo=ZONE))
KCAL = sum(each.paee_cal for each in SEGMENTS) / 1000


def not_worn(serial, is_undone=False):
    """Return a backup's corrections, with one that covers all the segments."""
    times_ms = (SEGMENTS[0].start_s * 1000, (SEGMENTS[-1].start_s + 600) * 1000)
    span = Span(LOG_ID, 1, len(SEGMENTS), *times_ms, 0)
    return {"a": Correction("a", serial, 1, "not_worn", [span], is_undone).encode()}


@pytest.fixture
def merge(paee, tmp_path):
    def run(backup, *flags):
        path = tmp_path / "backup.json"
        path.write_text(backup if isinstance(backup, str) else json.dumps(backup))
        return paee("import", path, *flags)

    return run


def days(path=None):
    with History(path, create=False) as history:
        return [(row["unit"], row["paee_kcal"]) for row in history.days().to_pylist()]


def test_twice_is_the_same_as_once(merge):
    assert merge(backup_of(SEGMENTS[:20])).out.startswith("Added 20 segments")
    assert merge(backup_of(SEGMENTS)).out.startswith(f"Added {len(SEGMENTS) - 20} segments")
    assert merge(backup_of(SEGMENTS)).out.startswith("Added 0 segments")
    assert days() == [("U-0001", KCAL)]


def test_a_correction_comes_along_and_an_older_backup_does_not_revive_it(merge):
    corrected = backup_of(SEGMENTS, corrections=not_worn("U-0001"))
    assert "1 corrections" in merge(corrected).out
    assert days() == [("U-0001", 0)]
    merge(backup_of(SEGMENTS, corrections=not_worn("U-0001", is_undone=True)))
    merge(corrected)
    assert days() == [("U-0001", KCAL)]


@pytest.mark.parametrize("is_synced_first", [True, False])
def test_a_released_unit_known_by_the_end_of_its_serial_is_not_doubled(merge, is_synced_first):
    backup = backup_of(SEGMENTS, "0001", isSerialWhole=False, corrections=not_worn("0001"))
    if is_synced_first:
        store(SEGMENTS, serial="U-0001", log_id=LOG_ID)
    merge(backup)
    if not is_synced_first:
        assert days() == [("...0001", 0)]
        store(SEGMENTS, serial="U-0001", log_id=LOG_ID)
    merge(backup)
    assert days() == [("U-0001", 0)]


def test_another_history_is_merged_and_left_as_it_was(paee, tmp_path):
    other = tmp_path / "other.sqlite"
    store(SEGMENTS, path=other)
    before = other.read_bytes()
    assert [paee("import", other).code for _ in range(2)] == [0, 0]
    assert (days(), other.read_bytes()) == ([("U1", KCAL)], before)
    assert "the history itself" in paee("import", other, "--history", other).err


def test_a_released_history_is_merged_and_left_as_it_was(paee, tmp_path):
    other = tmp_path / "other.sqlite"
    other.write_bytes(before := (FROZEN / "history-v1.sqlite").read_bytes())
    assert paee("import", other, "--history", tmp_path / "own.sqlite").code == 0
    assert other.read_bytes() == before
    assert days(tmp_path / "own.sqlite") == days(other) != []


def test_a_simulated_units_backup_goes_into_the_simulators_history(merge):
    merge(backup_of(SEGMENTS, "SIM-0001"))
    assert days(default_path(simulated=True)) == [("SIM-0001", KCAL)]
    assert not default_path().exists()


def test_a_backup_of_version_1_is_read_whole(paee, tmp_path):
    history = tmp_path / "history.sqlite"
    assert paee("import", FROZEN / "phone-backup-v1.json", "--history", history).code == 0
    rows = json.loads(paee("export", "--by", "day", "--format", "json", "--history", history).out)[
        "rows"
    ]
    figures = [(row["day"], row["paee_kcal"], row["steps"], row["corrected_s"]) for row in rows]
    assert figures == FROZEN_DAYS


def changed_segment():
    backup = backup_of(SEGMENTS)
    records = backup["units"][0]["logs"][0]["segments"]
    records[3] = records[3][:36] + "////" + records[3][40:]
    return backup


@pytest.mark.parametrize(
    ("backup", "words"),
    [
        (json.dumps(backup_of(SEGMENTS))[:-40], "Nothing was imported"),
        ("", "Nothing was imported"),
        ("[]", "Nothing was imported"),
        (changed_segment(), "checksum does not match"),
        (backup_of(SEGMENTS, 7), "out of range"),
        (backup_of(SEGMENTS, corrections={"a": "[1]"}), "not a correction"),
        (backup_of(SEGMENTS) | {"version": 2}, "Upgrade paee"),
    ],
    ids=["cut", "empty", "list", "changed", "serial", "correction", "newer"],
)
def test_a_bad_file_is_refused_and_nothing_is_stored(merge, backup, words):
    done = merge(backup)
    assert (done.code, words in done.err, default_path().exists()) == (2, True, False), done.err
