"""An update that is cut off, at any point, leaves a unit that boots with the old or the new."""

from itertools import count

import pytest

from paee.flashing import update
from paee.flashing.remote import WATCHDOG_MS, LineError, connect
from paee.image.contents import PARAMS_PATH
from paee.image.filesystem import build_image, pack, unpack
from paee.simulator.hardware.cable import Cable
from paee.simulator.hardware.processor import Reset
from paee.simulator.world import World
from tests.support.flashing import (
    PLUS2,
    SERIAL,
    files_of,
    flash,
    log_rows,
    run_for,
    switched_on,
    unit,
)

_FIRMWARE = unpack(build_image(PLUS2))
_KEPT = {path: _FIRMWARE[path] for path in ("/boot.py", "/early.mpy")} | {"/data/log/0": b"a day"}
OLD = _KEPT | {
    "/main.py": b"from paee_device import part\nprint('running', part.AGE, 'old')",
    "/paee_device/part.py": b"AGE = 'old'",
    "/paee_device/gone/module.py": b"",
    PARAMS_PATH: b"old",
}
NEW = _KEPT | {
    "/boot.py": _KEPT["/boot.py"] + b"# new",
    "/main.py": b"from paee_device.fresh import part\nprint('running', part.AGE, 'new')",
    "/paee_device/part.py": b"",
    "/paee_device/fresh/part.py": b"AGE = 'new'\n#" + b"x" * 2000,
    PARAMS_PATH: b"new",
}
CHANGED = {path: data for path, data in NEW.items() if OLD.get(path) != data}
REMOVED = set(OLD) - set(NEW)


def small_unit(files=OLD):
    return switched_on(PLUS2, pack(files, 64), main=None)


def send_update(world, on_command=lambda cable: None):
    with Cable(world) as cable:
        cable.on_command = lambda source: on_command(cable)
        with connect(cable.port) as remote:
            update.finish(remote)
            update.apply(remote, CHANGED, REMOVED)
            update.verify(remote, {path: NEW[path] for path in CHANGED})


def age_after_boot(world):
    world.cut_power()
    printed = len(world.console)
    world.power_on()
    run_for(world, 4)
    age = {"running old old\n": "old", "running new new\n": "new"}[world.console[printed:]]
    files = {path: data for path, data in files_of(world).items() if "/staging/" not in path}
    assert files == {"old": OLD, "new": NEW}[age]
    return age


@pytest.mark.parametrize("stride", [3, pytest.param(1, marks=pytest.mark.soak)])
def test_a_cable_pulled_before_each_command_in_turn(stride):
    ages = []
    for step in count(1, stride):

        def pull(cable, step=step):
            if len(cable.commands) == step:
                cable.pull()

        with small_unit() as world:
            try:
                send_update(world, pull)
                break
            except LineError:
                ages.append(age_after_boot(world))
            if ages[-1] == "old" and step % 4 == 0:
                send_update(world)
                assert age_after_boot(world) == "new"
    assert ages == sorted(ages, reverse=True)
    assert min(ages.count("old"), ages.count("new")) > 8 // stride


@pytest.mark.parametrize("stride", [3, pytest.param(1, marks=pytest.mark.soak)])
def test_a_power_cut_in_the_flash_writes_in_turn(stride):
    torn = []
    with small_unit() as world:
        write = world.flash._write

        def note_torn(address, data, duration_us):
            image = bytearray(world.flash_image())
            image[address : address + len(data) // 2] = data[: len(data) // 2]
            torn.append(bytes(image))
            write(address, data, duration_us)

        world.flash._write = note_torn
        send_update(world)

    ages = []
    for image in torn[::stride]:
        with World(PLUS2, image) as world:
            ages.append(age_after_boot(world))
    assert ages == sorted(ages, reverse=True)
    assert min(ages.count("old"), ages.count("new")) > 10 // stride


def test_power_that_fails_again_and_again_during_the_install():
    staged = update.staged_files(CHANGED, REMOVED)
    files = OLD | {f"/update/{name}": data for name, data in staged.items()}
    with World(PLUS2, pack(files, 64)) as world:
        for cuts in count(1):
            world.flash.cut_at(cuts // 2 + 1)
            world.power_on()
            run_for(world, 4)
            if world.powered:
                break
        assert cuts > 4
        assert world.console == "running new new\n"
        assert age_after_boot(world) == "new"


@pytest.mark.parametrize(
    "step",
    [
        b"os.rename(",
        *(
            pytest.param(each, marks=pytest.mark.soak)
            for each in (b"write(", b"second_of_samples'")
        ),
    ],
)
def test_paee_flash_reports_a_pulled_cable_and_the_unit_restarts_by_itself(paee, step):
    def pull(cable, source):
        if source.startswith(b"watchdog.feed()") and step in source:
            cable.pull()

    with unit(files={PARAMS_PATH: b"damaged"}) as world:
        done = flash(paee, world, on_command=pull)
        assert (done.code, "run the command again" in done.err) == (1, True)
        world.expect_crashes = True
        run_for(world, WATCHDOG_MS / 1000 + 2)
        assert world.boot.resets[-1] == Reset.WATCHDOG
        assert flash(paee, world).code == 0
    assert [(row["serial"], row["result"]) for row in log_rows()] == [
        (SERIAL, "failed"),
        (SERIAL, "passed"),
    ]
