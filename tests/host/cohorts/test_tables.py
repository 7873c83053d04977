"""What `paee cohort` writes, and what it does again on a second run."""

import json
import os
from pathlib import Path

import pytest
from pyarrow import parquet

import paee as api
from paee.analysis.wear_rules import WearRules
from paee.cohorts.folder import Folder, file_stem
from paee.cohorts.measuring import Measured
from paee.cohorts.person import summarise
from paee.cohorts.subjects import Member, RecordingEntry
from paee_device.records.activities import STILL, WALKING
from tests.support.cohorts import BODY, rows, run, sums_of, tables, write_cohort, write_walk
from tests.support.recordings import WEARER
from tests.support.studies import write_rows

pytestmark = pytest.mark.usefixtures("in_process")
COMMAND = ("cohort", "subjects.csv", "--placement", "waist", "--out", "out", "--recording")


def test_each_person_has_their_own_body_and_the_rows_that_estimate_gives(paee):
    write_cohort("a", "b")
    write_rows(
        Path("subjects.csv"), [{"subject": "a", **BODY}, {"subject": "b", **BODY, "weight_kg": 90}]
    )
    assert paee(*COMMAND, "{subject}.cwa", "--timezone", "Asia/Tokyo").code == 0
    for day, weight in zip(rows("out/days.csv"), (65, 90), strict=True):
        subject = day.pop("subject")
        words = (
            "estimate",
            f"{subject}.cwa",
            *WEARER,
            "--weight",
            weight,
            "--timezone",
            "Asia/Tokyo",
        )
        paee(*words, "--by", "day", "--out", "day.csv")
        paee(*words, "--by", "minute", "--out", "minutes.parquet")
        assert [day] == rows("day.csv")
        assert parquet.read_table("minutes.parquet") == parquet.read_table(
            f"out/minutes/{subject}.parquet"
        )
        assert (
            float(day["paee_kcal"]) == json.loads(paee(*words, "--json").out)["totals"]["paee_kcal"]
        )


def test_the_dictionary_names_every_column_and_the_result_has_the_same_tables():
    write_cohort("a")
    result = run()
    found = {"people": result.people(), "days": result.days(), "minutes": result.minutes("a")}
    listed = [(row["table"], row["column"]) for row in rows("out/dictionary.csv") if row["meaning"]]
    assert listed == [(table, name) for table in found for name in found[table].column_names]
    assert all(
        list(rows(f"out/{name}.csv")[0]) == found[name].column_names for name in ("people", "days")
    )
    assert rows("out/people.csv")[0]["paee_kj_per_kg_day"] == ""  # unknown, and not zero


def test_a_persons_means_leave_out_part_days_and_tell_weekends_apart():
    def day(hours_walked):
        return (WALKING, hours_walked), (STILL, 24 - hours_walked)

    sums = sums_of("2026-03-04T04:00", (WALKING, 20), *day(1), *day(2), *day(6), (STILL, 1))
    facts = dict.fromkeys(("likely_placement", "gravity_calibration", "sha256"))
    measured = Measured(sums, facts | {"warnings": [], "clock_steps": []})
    member = Member("a", [RecordingEntry(api.Wearer(**BODY), {"recording": Path("a")}, {})])
    person = summarise(member, [measured], WearRules(), "wrist")[0]
    row = person["row"]
    assert (row["days"], row["valid_days"], row["valid_weekend_days"], row["valid"]) == (
        5,
        3,
        1,
        True,
    )
    means = [row[f"mvpa_min_per_day{kind}"] for kind in ("", "_weekday", "_weekend")]
    assert means == [180, 90, 360]
    assert row["paee_kcal_per_day"] == row["walking.kcal_per_day"] == 540
    assert person["picture"][0] == " " * 8 + "2" * 40
    assert not summarise(member, [measured], WearRules(min_valid_days=4), "wrist")[0]["row"][
        "valid"
    ]


def test_several_files_are_joined_by_rows_or_by_a_star():
    write_walk("a[1]/1.cwa", 96)
    write_walk("a[1]/2.cwa", 96, first_s=96)
    write_rows(Path("subjects.csv"), [{"subject": "a[1]", **BODY}])
    by_star = run(recording="{subject}/*.cwa").minutes("a[1]")
    assert by_star["duration_s"].to_pylist() == [60, 60, 60, 12]
    Path("subjects.csv").write_text(
        "subject,sex,age,weight_kg,height_cm,recording\na,F,35,65,168,a[1]/2.cwa\nA,,,,,a[1]/1.cwa\n"
    )
    assert run(recording=None).minutes("a") == by_star
    assert os.listdir("out/minutes") == ["a.parquet"]


def test_a_row_can_date_its_recording_and_name_its_zone():
    write_cohort("a", "b")
    clocks = {"a": ("2026-03-25 23:59", "Asia/Tokyo"), "b": (46106.25, "")}
    people = [
        {"subject": name, **BODY, "recording_start": start, "timezone": zone}
        for name, (start, zone) in clocks.items()
    ]
    write_rows(Path("subjects.csv"), people)
    result = run(timezone="America/Chicago")
    starts = [result.minutes(name)["start"][0].as_py().isoformat() for name in clocks]
    assert starts == ["2026-03-25T23:59:00+09:00", "2026-03-25T06:00:00-05:00"]


def test_a_bad_person_is_a_row_with_its_cause_and_the_rest_go_on(paee):
    write_cohort("gone", "damaged", "good")
    Path("gone.cwa").unlink()
    Path("damaged.cwa").write_bytes(bytes(range(256)))
    with open("subjects.csv", "a") as file:
        file.write("old,female,350,65,168\nlight,female,35,,168\n../up,female,35,65,168\n")
    outcome = paee(*COMMAND, "{subject}.cwa")
    assert outcome.code == 1
    causes = ["no such file", "format", "ok", "age is 350", "weight_kg is empty", "lead out"]
    for row, cause in zip(rows("out/people.csv"), causes, strict=True):
        assert cause in row["status"]
        assert (row["subject"] in outcome.err) == (cause != "ok")
    assert [row["subject"] for row in rows("out/days.csv")] == ["good"]


def test_a_name_never_becomes_a_path_or_a_formula():
    names = ["../../x", "/x", "=1+1", "a/b", "a%2Fb", "CON", "..", "Zoë", "x" * 300, "@a\\b"]
    write_walk("one.cwa", 20)
    write_rows(Path("subjects.csv"), [{"subject": name, **BODY} for name in names])
    result = run(recording="one.cwa")
    assert (result.failed, sorted(os.listdir())) == ({}, ["one.cwa", "out", "subjects.csv"])
    assert len(list(Path("out/minutes").glob("[!.]*.parquet"))) == len(names)
    assert [file_stem(name) for name in ("Zoë", "p 1.2", "CON")] == ["Zoë", "p 1.2", "%43ON"]
    for table in ("people", "days"):
        assert not any(row["subject"][0] in "=@" for row in rows(f"out/{table}.csv"))
    assert result.people()["subject"].to_pylist() == names


def test_a_change_redoes_what_it_touches_and_nothing_else(monkeypatch):
    def redone(**arguments):
        before = {path: path.stat().st_mtime_ns for path in Path("out/minutes").iterdir()}
        count = run(**arguments).measured
        return count, sorted(p.stem for p, ns in before.items() if p.stat().st_mtime_ns != ns)

    write_cohort("a", "b")
    assert run().measured == 2
    assert redone() == redone(min_wear_hours=10) == (0, [])
    Path("a.cwa").touch()
    assert redone() == (0, [])
    write_walk("b.cwa", 200)
    assert redone() == (1, ["b"])
    Path("subjects.csv").write_text(Path("subjects.csv").read_text().replace("65", "70", 1))
    assert redone() == (1, ["a"])
    assert redone(day_start="09:31") == (0, ["a", "b"])
    assert redone(placement="wrist") == (2, ["a", "b"])
    monkeypatch.setattr(api, "__version__", "99")
    assert redone(placement="wrist")[0] == 2


def test_lost_or_damaged_files_in_the_folder_are_made_again():
    write_cohort("a", "b", "c")
    run()
    expected = tables("out")
    Path("out/minutes/a.parquet").unlink()
    Path("out/minutes/b.parquet").write_bytes(b"cut")
    for path in Path("out/work/c").iterdir():
        path.write_bytes(path.read_bytes()[:99])
    assert (run().measured, tables("out")) == (1, expected)


def test_after_a_full_disk_the_same_command_goes_on(monkeypatch):
    write_cohort("a", "b")
    with monkeypatch.context() as patch:
        room = iter(range(3))  # one person's files

        def fsync(_):
            if next(room, None) is None:
                raise OSError(28, "No space left on device")

        patch.setattr(os, "fsync", fsync)
        with pytest.raises(api.PaeeError, match="No space left"):
            run()
    assert os.listdir("out/minutes") == ["a.parquet"]
    assert (run().measured, run(out="fresh").measured) == (1, 2)
    assert tables("out") == tables("fresh")


def test_a_second_run_into_a_busy_folder_is_refused():
    write_cohort("a")
    with Folder(Path("out")).locked(), pytest.raises(api.PaeeError, match="another run"):
        run()
    assert run().failed == {}


def test_settings_json_repeats_the_run():
    write_cohort("a")
    run(day_start="09:31", timezone="Europe/Berlin", bout_minutes=1)
    settings = json.loads(Path("out/settings.json").read_text())
    api.cohort(**settings["arguments"], out="again")
    assert tables("again") == tables("out")
    frozen = Path(__file__).parents[2] / "frozen" / "cohort-settings-v1.json"
    api.cohort(**json.loads(frozen.read_text())["arguments"], out="frozen")
    assert tables("frozen") == tables("out")


def test_the_table_of_subjects_is_not_overwritten():
    write_cohort("a")
    Path("subjects.csv").rename("people.csv")
    with pytest.raises(api.InputError, match="one of the inputs"):
        api.cohort("people.csv", placement="waist", recording="{subject}.cwa", out=".")
