"""The production line on simulated units, the check of a returned unit, and a factory's batch."""

import hashlib
import json
from pathlib import Path

import pytest

from paee.core.boards import load_board
from paee.flashing.production_log import ProductionLog
from paee.image.contents import PARAMS_PATH
from paee.image.filesystem import build_image, unpack
from tests.support.flashing import PLUS2, WATCH, flash, log_rows, unit

FROZEN = Path(__file__).parents[2] / "frozen"


def test_a_blank_unit_is_installed_calibrated_tested_and_logged(paee):
    done = paee("flash", "--board", WATCH, "--simulator", "--calibrate-sensor", "--json")
    assert done.code == 0, done.err
    (row,) = log_rows()
    assert json.loads(done.out) == {name: cell or None for name, cell in row.items()}
    assert (row["serial"], row["action"], row["result"]) == ("SIM-0001", "install", "passed")
    assert done.err.count("writing 1 of 1 files") == done.err.count("writing ") - 1 == 1
    assert int(row["gravity_mg"]) == pytest.approx(1000, abs=5)
    assert row["gains"] != "x=1.0000 y=1.0000 z=1.0000"


def test_a_faulty_unit_does_not_stop_a_batch_and_no_real_number_is_used_up(paee):
    words = ["--simulator", "--batch", "--count", "2", "--faulty", "1", "--serial", "A-9"]
    done = paee("flash", "--board", PLUS2, *words)
    assert (done.code, "1 passed, 1 failed" in done.out) == (1, True), done.err
    rows = log_rows()
    assert [(row["serial"], row["result"]) for row in rows] == [
        ("A-9", "failed"),
        ("A-10", "passed"),
    ]
    assert "no answer from the accelerometer" in rows[0]["fault"]
    assert ProductionLog(Path("production-log.csv")).serials() == set()


@pytest.mark.parametrize(
    ("files", "code", "words"),
    [
        ({"/data/crash.txt": b"paee crash log 1\n== ValueError"}, 0, "== ValueError"),
        ({"/paee_device/app.mpy": b"M\6 changed"}, 1, "/paee_device/app.mpy on the unit is not"),
        ({PARAMS_PATH: b"damaged"}, 1, "params.bin on the unit is missing or damaged"),
    ],
)
def test_verifying_changes_nothing(paee, files, code, words):
    with unit(files=files) as world:
        before = world.flash_image()
        done = flash(paee, world, "--only", "verify")
        assert world.flash_image() == before
    assert (done.code, words in done.err) == (code, True), done.err
    assert log_rows()[-1]["action"] == "verify"


def test_a_unit_of_an_earlier_release_is_verified_against_the_log(paee):
    older = {"/paee_device/__init__.py": b"VERSION = '0.0.9'"}
    with unit(files=older) as world:
        assert "the files were not checked" in flash(paee, world, "--only", "verify").err
        log = Path("production-log.csv")
        log.write_text(log.read_text().replace(",verify,", ",install,"))
        assert "shows for firmware 0.0.9" in flash(paee, world, "--only", "verify").err
    with unit(files=older | {"/paee_device/app.mpy": b""}) as world:
        assert "differ from firmware 0.0.9" in flash(paee, world, "--only", "verify").err


def test_the_common_image_and_a_piece_make_a_whole_unit(paee):
    words = ["image", "--board", PLUS2, "--serial", "P-099", "--count", "2", "--out", "batch"]
    done = paee(*words, "--json")
    manifest = json.loads(Path("batch/manifest.json").read_text())
    assert json.loads(done.out) == manifest
    frozen = json.loads((FROZEN / "batch-manifest-v1.json").read_text())
    assert set(frozen) <= set(manifest) and set(frozen["units"][0]) <= set(manifest["units"][0])
    assert [each["serial"] for each in manifest["units"]] == ["P-099", "P-100"]
    for piece in manifest["units"]:
        image = bytearray()
        for part in (manifest["common"], piece):
            content = Path("batch", part["file"]).read_bytes()
            assert hashlib.sha256(content).hexdigest() == part["sha256"]
            start = int(part["offset"], 16) - load_board(PLUS2).fs_offset
            image[start : start + len(content)] = content
        assert piece["bytes"] <= 8192
        assert unpack(image) == unpack(build_image(PLUS2, serial=piece["serial"], arch="xtensawin"))
    assert "is not empty" in paee(*words).err
