"""No command writes over what cannot be made again."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from paee.parameters import shipped_path
from tests.support.history import segment, store
from tests.support.meter import sine_mg

WEARER = "--placement waist --sex female --age 35 --weight 70 --height 168"
STUDY = "study people.csv --placement waist --recording {subject}/walk.csv --totals totals.csv"
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such modes")


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    store([segment(1)])
    store([segment(1)], path=Path("other"))
    shutil.copy(shipped_path("waist"), "own.toml")
    shutil.copy(shipped_path("waist").with_name("recogniser.bin"), "own.bin")
    rows = (f"{i / 25},{x},{y},{z}\n" for i, (x, y, z) in enumerate(sine_mg(20) / 1000))
    Path("walk.csv").write_text("t_s,x_g,y_g,z_g\n" + "".join(rows))
    Path("labels.csv").write_text("start_s,end_s,activity\n0,20,walking\n")
    Path("ann").mkdir()
    Path("ann/pulse.csv").write_text("t_s,hr_bpm\n0,70\n")
    os.link("own.toml", "link.toml")


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("export --params own.toml --out own.toml", "one of the inputs"),
        ("export --params own.toml --out link.toml", "one of the inputs"),
        ("export --out other", "is a history"),
        ("export --out walk.csv", "holds a recording"),
        ("export --out labels.csv", "holds labels"),
        (f"report walk.csv {WEARER} --recogniser own.bin --out own.bin", "one of the inputs"),
        (f"report walk.csv {WEARER} --out other", "is a history"),
        ("fit study.csv --base own.toml --out own.toml", "one of the inputs"),
        ("fit study.csv --base own.toml --out new.toml --report own.toml", "one of the inputs"),
        ("fit study.csv --out new --report ./new", "different files"),
        (f"{STUDY} --params own.toml --out own.toml", "one of the inputs"),
        (f"{STUDY} --heart-rate {{subject}}/pulse.csv --out ann/pulse.csv", "one of the inputs"),
        (
            "image --serial A --board twatch-s3 --params own.toml --out own.toml",
            "one of the inputs",
        ),
        ("image --serial A --board twatch-s3 --out walk.csv", "holds a recording"),
        ("train . --placement waist --out other", "is a history"),
        (f"compare walk.csv {WEARER} --plot walk.csv", "one of the inputs"),
        ("report --out week.pdf", "writes no .pdf"),
        ("export --out ride.gpx", "writes no .gpx"),
    ],
)
def test_a_wrong_output_is_refused_and_nothing_changes(paee, command, message):
    def contents():
        return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}

    before = contents()
    done = paee(*command.split())
    assert done.code == 2 and message in done.err
    assert contents() == before


@posix_only
@pytest.mark.parametrize(("command", "name"), [("export", "days.csv"), ("report", "days.html")])
def test_an_earlier_output_is_replaced_and_keeps_its_mode(paee, command, name):
    Path(name).write_text("old")
    Path(name).chmod(0o640)
    for _ in range(2):
        assert paee(command, "--out", name).code == 0
    assert "U1" in Path(name).read_text(encoding="utf-8")
    assert Path(name).stat().st_mode & 0o777 == 0o640


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no /dev/full")
def test_a_full_disk_under_standard_output_is_one_line():
    with Path("/dev/full").open("w") as full:
        done = subprocess.run(
            [sys.executable, "-m", "paee", "export"], stdout=full, stderr=subprocess.PIPE, text=True
        )
    assert done.returncode == 1
    assert len(done.stderr.splitlines()) == 1 and "No space left" in done.stderr


@pytest.mark.parametrize("flag", ["--history", "--out", "--params"])
def test_a_folder_that_may_not_be_entered_is_one_line(paee, monkeypatch, flag):
    stat = os.stat

    def guarded_stat(path, **options):  # modes would not stop the superuser
        if "locked" in Path(str(path)).parts:
            raise PermissionError(13, "Permission denied", str(path))
        return stat(path, **options)

    monkeypatch.setattr(os, "stat", guarded_stat)
    done = paee("export", flag, "locked/file")
    assert done.code and len(done.err.splitlines()) == 1 and "locked" in done.err
