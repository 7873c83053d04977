"""Simulated units for the tests of the drivers and the system."""

import asyncio
import functools
from datetime import UTC, datetime

import numpy as np
import pytest

from paee.core.boards import board_names
from paee.image.filesystem import build_image, unpack
from paee.simulator.world import World
from paee_device.records.activities import WALKING
from paee_device.records.profile import FEMALE, Profile
from tests.support.log_files import read_log

each_board = pytest.mark.parametrize("board", board_names())
# For slow tests of code that does not depend on the board.
one_board_unless_soak = pytest.mark.parametrize(
    "board",
    [board_names()[0], *(pytest.param(name, marks=pytest.mark.soak) for name in board_names()[1:])],
)

SECOND_US = 1_000_000
NOON = datetime(2026, 6, 15, 12, tzinfo=UTC)
NOON_S = int((NOON - datetime(2025, 1, 1, tzinfo=UTC)).total_seconds())
WEARER = Profile(FEMALE, 35, 6500, 1680)

_PROBED = """
import board
from paee_device import app
from paee_device.system import guard

class Probe:
    def __init__(self, running):
        self.app, self.shown = running, None

    def poll(self):
        device, sampler = self.app.device, self.app.sampler
        status = device.status
        if board.controls.read():
            {on_key}
        if self.shown != ({shown}):
            self.shown = {shown}
            print("state", *self.shown)
        return 60_000

def create_app():
    device = app.Device(board.clock_chip)
    if not device.clock.is_set:
        device.set_time({noon_s}, 0, 0)
    if device.choice.activity != {activity}:
        device.choose({activity})
    return app.App(board, [{parts}] + [Probe])

guard.supervise(create_app)
"""


def probed_app(on_key="pass", shown="status.faults, sampler.overflows", activity=WALKING, parts=""):
    """The real app with a probe in place of its optional parts, of which `parts` names any to keep.

    The activity is chosen and the clock is set. The probe runs `on_key` at each press, and prints
    `shown` whenever that changes.
    """
    return _PROBED.format(on_key=on_key, shown=shown, activity=activity, parts=parts, noon_s=NOON_S)


PROBED_APP = probed_app()


def in_loop(test):
    """Run an async test."""

    @functools.wraps(test)
    def run(*args, **options):
        asyncio.run(test(*args, **options))

    return run


def new_world(board, main=PROBED_APP, files=None):
    """A unit with a wearer's profile. `main=None` runs the whole firmware."""
    files = {"/data/profile.bin": WEARER.encode()} | (files or {})
    return World(board, build_image(board, extra_files=files, blocks=384), main=main)


def stride_mg(duration_s, rate_hz=25.0):
    """Gravity on z, and a swing of 300 mg at 1.9 Hz on x."""
    t_s = np.arange(round(duration_s * rate_hz)) / rate_hz
    swing = 300 * np.sin(2 * np.pi * 1.9 * t_s)
    return np.rint(np.column_stack([swing, 0 * t_s, 1000 + 0 * t_s])).astype(np.int16)


STRIDE_MG = 2 * 300 / np.pi  # its AC a second


def walk(world, duration_s, rate_hz=25.0):
    world.sensor_rate_hz = rate_hz
    world.wear([(world.now_us, stride_mg(duration_s, rate_hz))])


def state(world):
    """The faults and the count of overflows that the probe printed last."""
    line = [line for line in world.console.splitlines() if line.startswith("state")][-1]
    return tuple(map(int, line.split()[1:]))


def logged(world):
    return read_log(unpack(world.flash_image()))


async def stop(world):
    """Ctrl-C, which closes the open segment. Returns all the segments in flash."""
    for _ in range(10_000):
        if world.interrupt():
            break
        await world.run_for(0.005)
    await world.run_for(2)
    return logged(world)


def total(segments, field):
    return sum(getattr(segment, field) for segment in segments)


def span_s(segments):
    first, last = segments[0], segments[-1]
    return last.start_s - first.start_s + (last.start_ms + last.duration_ms - first.start_ms) / 1000
