import json
import subprocess
import sys
from pathlib import Path

import pytest

from paee.core.boards import load_board
from paee.core.errors import InputError
from paee.image.artwork import asset_files
from paee.image.filesystem import build_image, unpack
from paee.parameters import load_parameters, shipped_parameters
from paee.parameters.recognisers import shipped_recogniser
from paee.simulator.ble import VirtualBle
from paee.simulator.world import World
from paee_device.records import activities
from paee_device.records.envelope import RecordError
from paee_device.records.identity import Identity
from tests.support.flashing import PLUS2, WATCH, own_set
from tests.support.world import NOON, STRIDE_MG, WEARER, each_board, in_loop, stop, total, walk

FROZEN = Path(__file__).parents[2] / "frozen"


def image_of(paee, board, *flags):
    done = paee("image", "--board", board, "--serial", "A-1", "--out", "unit.img", *flags)
    assert done.code == 0, done.err
    return Path("unit.img").read_bytes()


@each_board
def test_an_image_fills_the_partition_and_holds_all_that_a_unit_needs(paee, board):
    spec, image = load_board(board), image_of(paee, board)
    files = unpack(image)

    assert len(image) == spec.fs_bytes
    assert {"/boot.py", "/main.py", "/board.mpy", *asset_files()} < set(files)
    assert {path for path in files if path.endswith(".py")} == {
        "/boot.py",
        "/main.py",
        "/install.py",
    }
    assert files["/paee_device/meter/window.mpy"][2] >> 2 == 10  # xtensawin
    assert files["/cal/params.bin"] == shipped_parameters(spec.placement).encode()
    assert files["/cal/recogniser.bin"] == shipped_recogniser(spec.placement)
    unit = Identity.decode(files["/cal/identity.bin"])
    assert (unit.serial, unit.board) == ("A-1", board)
    assert str(spec.folder.parents[1]).encode() not in image


def test_another_process_builds_the_same_bytes(paee):
    words = ["image", "--board", PLUS2, "--serial", "A-1", "--out", "again.img", "--json"]
    done = subprocess.run([sys.executable, "-m", "paee", *words], capture_output=True, check=True)
    assert Path("again.img").read_bytes() == image_of(paee, PLUS2)
    assert json.loads(done.stdout)["offset"] == "0x200000"


@each_board
@in_loop
async def test_the_image_as_built_boots_and_measures(paee, board):
    with World(board, image_of(paee, board, "--arch", "simulator")) as world:
        async with VirtualBle(world) as air:
            world.power_on()
            client = await air.connect()
            await client.set_time(NOON)
            await client.set_profile(WEARER)
            await client.choose(activities.WALKING)
            walk(world, 130)
            await world.run_for(120)
            walked = [s for s in await stop(world) if s.activity == activities.WALKING]

    assert total(walked, "duration_ms") == pytest.approx(120_000, abs=6000)
    mean_mg = 1000 * total(walked, "ac_mgs") / total(walked, "duration_ms")
    assert mean_mg == pytest.approx(STRIDE_MG, rel=0.1)
    assert total(walked, "paee_cal") > 0


@pytest.mark.parametrize("command", ["image --out unit.img", "flash --dry-run"])
@pytest.mark.parametrize(("board", "made_for"), [(PLUS2, "wrist"), (WATCH, "waist")])
def test_a_set_for_elsewhere_needs_the_makers_word(paee, command, board, made_for):
    words = [*command.split(), "--board", board, "--serial", "A", "--params", own_set(made_for)]

    refused = paee(*words)
    assert refused.code == 2
    assert f"--placement {made_for}" in refused.err
    assert not Path("unit.img").exists()
    assert paee(*words, "--placement", load_board(board).placement).code == 2
    assert paee(*words, "--placement", made_for).code == 0


def test_a_recogniser_for_elsewhere_needs_the_makers_word(paee):
    Path("wrist.bin").write_bytes(shipped_recogniser("wrist"))
    flags = ["--recogniser", "wrist.bin"]
    refused = paee("image", "--board", PLUS2, "--serial", "A", "--out", "unit.img", *flags)
    assert (refused.code, "--placement wrist" in refused.err) == (2, True)

    files = unpack(image_of(paee, PLUS2, *flags, "--placement", "wrist"))
    assert files["/cal/recogniser.bin"] == shipped_recogniser("wrist")
    assert files["/cal/params.bin"] == shipped_parameters("wrist").encode()


def test_the_makers_set_goes_in(paee):
    files = unpack(image_of(paee, PLUS2, "--params", own_set()))
    assert files["/cal/params.bin"] == load_parameters("ours.toml").encode()


@pytest.mark.parametrize("serial", ["", "a b", "=1+1", "x" * 21, "é1", "../1"])
def test_a_bad_serial_number_is_refused(paee, serial):
    done = paee("image", "--board", PLUS2, "--serial", serial, "--out", "unit.img")
    assert (done.code, "cannot be a serial number" in done.err) == (2, True)


def test_files_that_do_not_fit_are_refused():
    with pytest.raises(InputError, match="do not fit"):
        build_image(PLUS2, blocks=16)


def test_the_first_identity_record_still_reads_and_damage_shows():
    data = (FROZEN / "identity-v1.bin").read_bytes()
    assert vars(Identity.decode(data)) == {
        "serial": "PAEE-0001",
        "board": PLUS2,
        "offsets_mg": (40, -25, 90),
        "gains": (16000, 16384, 16700),
    }
    for at in range(len(data)):
        with pytest.raises(RecordError):
            Identity.decode(data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :])
