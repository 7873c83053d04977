"""`paee flash` on a simulated unit in use, through real mpremote over a pty."""

import hashlib
from base64 import b64encode
from pathlib import Path

import numpy as np
import pytest

from paee.flashing import remote
from paee.image.compiler import compile_module
from paee.image.contents import PARAMS_PATH, RECOGNISER_PATH
from paee.image.filesystem import build_image, pack, unpack
from paee.parameters import load_parameters, shipped_parameters
from paee.simulator.hardware.cable import Cable
from paee.simulator.hardware.processor import Reset
from paee.simulator.world import World
from paee_device import VERSION
from paee_device.records import identity
from paee_device.records.envelope import seal
from tests.support.flashing import (
    BLOCKS,
    PLUS2,
    SERIAL,
    WATCH,
    WEARERS_DATA,
    files_of,
    flash,
    log_rows,
    own_set,
    run_for,
    switched_on,
    unit,
    usb_port,
)
from tests.support.released import released_unit_files
from tests.support.world import PROBED_APP, logged, one_board_unless_soak, stride_mg, total

NEWER_SET = seal(shipped_parameters("waist").encode()[:4], 99, b"")
BONDS = {"/data/bonds.bin": b"keys"}


def module(source):
    Path("source.py").write_text(source)
    return compile_module(Path("source.py"), "source.py", "simulator")


def older_release():
    return {
        "/paee_device/__init__.mpy": module('VERSION = "0.0.1"'),
        "/paee_device/retired/part.mpy": module(""),
        "/paee_device/selftest.py": b"raise ImportError",
    }


def programs(files):
    return {path: data for path, data in files.items() if not path.startswith("/data/")}


@one_board_unless_soak
def test_an_update_reaches_a_unit_at_work_and_keeps_its_data(paee, plugged_in, board):
    main = None if board == PLUS2 else PROBED_APP  # the watch's radio would need a host
    with unit(board, older_release() | BONDS, main=main) as world:
        world.plug(False)
        world.wear([(world.now_us, np.vstack([stride_mg(145), [(0, 0, 1000)] * 50_000]))])
        run_for(world, 150)
        assert world.processor.asleep
        with Cable(world) as cable:
            plugged_in += [usb_port("modem", vid=0x1234), usb_port(cable.port)]
            done = paee("flash", "--board", board)
        assert done.code == 0, done.err
        run_for(world, 3)

        files = files_of(world)
        assert programs(files) == unpack(build_image(board, serial=SERIAL))
        assert files.items() >= BONDS.items()
        assert total(logged(world), "duration_ms") >= 148_000  # the open segment too
        assert world.boot.resets[-1] == Reset.HARD
        assert not world.boot.ended

    assert done.out.startswith(f"{SERIAL}: passed")
    (row,) = log_rows()
    assert (row["serial"], row["result"], row["firmware"]) == (SERIAL, "passed", VERSION)
    assert row["params_sha256"] == hashlib.sha256(files[PARAMS_PATH]).hexdigest()


def test_parameters_alone_and_firmware_alone(paee):
    with unit() as world:
        before = files_of(world)
        assert flash(paee, world, "--only", "params", "--params", own_set()).code == 0
        ours = {PARAMS_PATH: load_parameters("ours.toml").encode()}
        kept = {f"/data/sets/{shipped_parameters('waist').id:08x}": before[PARAMS_PATH]}
        assert files_of(world) == before | ours | kept

    with unit(files=ours | older_release()) as world:
        refused = flash(paee, world, "--only", "params")
        assert (refused.code, "Leave --only out" in refused.err) == (2, True)
        assert flash(paee, world, "--only", "firmware").code == 0
        assert files_of(world) == before | ours
    assert [row["params"] for row in log_rows()] == ["our study", "", "our study"]


def test_a_crash_loop_is_reached_and_a_damaged_set_and_boot_script_are_repaired(paee):
    damage = {"/board.mpy": module("1 / 0"), PARAMS_PATH: b"?", "/boot.py": b"import early"}
    image = build_image(PLUS2, serial=SERIAL, extra_files=damage | BONDS, blocks=512)
    with World(PLUS2, image) as world:
        world.expect_crashes = True
        world.power_on()
        run_for(world, 3)
        assert Reset.HARD in world.boot.resets
        assert flash(paee, world).code == 0
        files = files_of(world)
    assert programs(files) == unpack(build_image(PLUS2, serial=SERIAL))
    assert files[PARAMS_PATH] == shipped_parameters("waist").encode()
    assert files.items() >= BONDS.items()


@pytest.mark.parametrize("damaged", [PARAMS_PATH, RECOGNISER_PATH])
def test_a_damaged_record_is_replaced_for_where_the_unit_is_worn(paee, damaged):
    with unit(files={damaged: b"?"}, placement="wrist") as world:
        assert flash(paee, world).code == 0
        assert programs(files_of(world)) == unpack(build_image(PLUS2, "wrist", serial=SERIAL))


def test_the_watchdog_spares_a_long_update(paee):
    def slowly(cable, source):
        world.spend(remote.WATCHDOG_MS * 1000 // 10 * (b"write(" in source))

    stale = {path: b"old" for path in unpack(build_image(PLUS2)) if path.startswith("/assets/")}
    with unit(files=stale, main=PROBED_APP) as world:
        assert flash(paee, world, on_command=slowly).code == 0
        assert world.now_us > 3 * remote.WATCHDOG_MS * 1000
        assert Reset.WATCHDOG not in world.boot.resets


def test_a_file_that_is_damaged_on_the_way_is_not_installed(paee, monkeypatch):
    monkeypatch.setattr(remote, "b64encode", lambda chunk: b64encode(chunk[::-1]))
    with unit(files=older_release()) as world:
        before = files_of(world)
        done = flash(paee, world)
        assert (done.code, "read back wrong" in done.err) == (1, True)
        assert files_of(world).items() >= before.items()


def test_with_no_room_for_two_releases_the_old_one_goes_first_and_the_data_stays(paee):
    files = unpack(build_image(PLUS2))
    used = sum(len(data) // 4096 + 1 for data in files.values())
    stale = {path: data[::-1] for path, data in files.items() if "/paee_device/" in path}
    with unit(files=stale, blocks=used + 90) as world:
        done = flash(paee, world)
        assert (done.code, "the old firmware goes first" in done.err) == (0, True), done.err
        after = files_of(world)
        assert all(after[path] == files[path] for path in stale)
        assert after.items() >= WEARERS_DATA.items()


def test_a_unit_too_full_for_the_update_is_left_as_it_was(paee):
    image = pack({"/data/log": bytes(113 * 4096), "/paee_device/old.mpy": bytes(9000)}, 128)
    with switched_on(PLUS2, image) as world:
        before = files_of(world)
        done = flash(paee, world, "--serial", SERIAL)
        assert (done.code, "is free" in done.err) == (1, True)
        assert files_of(world) == before


@pytest.mark.parametrize(
    ("files", "flags", "words"),
    [
        ({}, ["--board", WATCH], "Check --board"),
        ({}, ["--serial", "OTHER"], f"this unit is {SERIAL}"),
        ({identity.PATH: b"?"}, [], "Give it one with --serial"),
        ({PARAMS_PATH: NEWER_SET}, [], "a later release"),
    ],
)
def test_the_wrong_unit_is_refused_unchanged_and_started_again(paee, files, flags, words):
    with unit(files=older_release() | files) as world:
        before = files_of(world)
        done = flash(paee, world, *flags)
        run_for(world, 1)
        assert (done.code, words in done.err) == (2, True)
        assert files_of(world) == before
        assert world.boot.resets[-1] == Reset.HARD
    assert log_rows()[0]["result"] == "failed"


def test_a_lost_serial_number_can_be_given_again(paee):
    with unit(files={identity.PATH: b"?"}) as world:
        assert flash(paee, world, "--serial", "B-2").code == 0
        assert identity.Identity.decode(files_of(world)[identity.PATH]).serial == "B-2"


@one_board_unless_soak
def test_a_unit_of_the_first_release_is_updated_and_keeps_its_calibration_and_log(paee, board):
    released = released_unit_files(board)
    with switched_on(board, pack(released | WEARERS_DATA, BLOCKS), main=None) as world:
        world.plug(False)
        world.wear([(world.now_us, np.vstack([stride_mg(90), [(0, 0, 1000)] * 50_000]))])
        run_for(world, 100)
        before = [segment.pack() for segment in logged(world)]
        done = flash(paee, world)
        assert done.code == 0, done.err
        run_for(world, 3)

        calibration = {path: data for path, data in released.items() if path.startswith("/cal/")}
        assert programs(files_of(world)) == unpack(build_image(board)) | calibration
        world.wear([(world.now_us, stride_mg(90))])
        run_for(world, 90)
        after = logged(world)
        assert [segment.pack() for segment in after[: len(before)]] == before != []
        assert total(after[len(before) :], "paee_cal") > 0
