"""Simulated units for the tests of the drivers and the system."""

import asyncio
import functools
from datetime import UTC, datetime

import numpy as np
import pytest

from paee.core.boards import board_names
from paee.image.filesystem import build_image, unpack
from paee.simulator.world import World
from paee_device.records.profile import FEMALE, Profile
from tests.support.log_files import read_log

each_board = pytest.mark.parametrize("board", board_names())

SECOND_US = 1_000_000
NOON = datetime(2026, 6, 15, 12, tzinfo=UTC)
NOON_S = int((NOON - datetime(2025, 1, 1, tzinfo=UTC)).total_seconds())
WEARER = Profile(FEMALE, 35, 6500, 1680)

# The loop of app.py with neither screens nor radio, and a wearer who says that they walk.
MEASURING = f"""
from paee_device.system import guard

def start():
    import board
    from paee_device.app import Power, Sampler, Unit, Wakeup

    unit = Unit(board.clock_chip)
    unit.choose(6)
    if not unit.clock.is_set:
        unit.set_time({NOON_S}, 0, 0)
    sampler = Sampler(board.accelerometer, unit)
    power = Power(board, unit, Wakeup())
    shown = None
    while True:
        board.controls.read()
        wait_ms = min(sampler.poll(), power.poll(), unit.poll())
        if shown != (unit.faults, sampler.overflows):
            shown = unit.faults, sampler.overflows
            print("state", *shown)
        power.wait(wait_ms)

guard.supervise(start)
"""


def in_loop(test):
    """Run an async test."""

    @functools.wraps(test)
    def run(*args, **options):
        asyncio.run(test(*args, **options))

    return run


def new_world(board, main=MEASURING, files=None):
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
    """The faults and the count of overflows that MEASURING printed last."""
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
