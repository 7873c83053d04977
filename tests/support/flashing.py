"""Simulated units on a cable, for the tests of `paee flash`."""

import asyncio
import csv
from pathlib import Path
from types import SimpleNamespace

import tomlkit

from paee.image.filesystem import build_image, unpack
from paee.parameters import shipped_path
from paee.simulator.hardware.cable import Cable
from paee.simulator.world import World
from tests.support.world import WEARER

PLUS2, WATCH = "m5stickc-plus2", "twatch-s3"
SERIAL = "PAEE-0007"
BLOCKS = 512
WEARERS_DATA = {"/data/profile.bin": WEARER.encode()}


def usb_port(device, vid=0x1A86):
    return SimpleNamespace(device=device, vid=vid)


def flash(paee, world, *flags, on_command=None):
    """`paee flash` through a cable. `on_command(cable, source)` comes before each command."""
    with Cable(world) as cable:
        if on_command:
            cable.on_command = lambda source: on_command(cable, source)
        return paee("flash", "--board", world.spec.name, "--port", cable.port, *flags)


def own_set(placement="waist", name="our study"):
    """The shipped set under another name, as a file."""
    document = tomlkit.parse(shipped_path(placement).read_text(encoding="utf-8"))
    document["name"] = name
    Path("ours.toml").write_text(tomlkit.dumps(document), encoding="utf-8")
    return "ours.toml"


def unit(board=PLUS2, files=None, main="pass", **options):
    """A unit that is switched on. With main="pass" it is at the prompt; None runs the app."""
    options = {"serial": SERIAL, "blocks": BLOCKS} | options
    image = build_image(board, extra_files=WEARERS_DATA | (files or {}), **options)
    return switched_on(board, image, main)


def switched_on(board, image, main="pass"):
    world = World(board, image, main=main)
    world.plug(True)
    world.power_on()
    run_for(world, 2)
    return world


def run_for(world, seconds):
    asyncio.run(world.run_for(seconds))


def files_of(world):
    return unpack(world.flash_image())


def log_rows(path="production-log.csv"):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
