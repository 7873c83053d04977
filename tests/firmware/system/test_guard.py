"""Crashes, the watchdog, safe mode, and getting back in."""

import re
from pathlib import Path

import pytest

from paee.core import resources
from paee.image.filesystem import unpack
from paee.simulator.hardware.processor import Reset
from paee_device.records.faults import FAULT_SAFE_MODE
from tests.support.world import (
    each_board,
    in_loop,
    logged,
    new_world,
    probed_app,
    state,
    stop,
    total,
    walk,
)

pytestmark = each_board

FROZEN_LOG = (Path(__file__).parents[2] / "frozen" / "crash-v1.txt").read_text()


def crash_log(world):
    return unpack(world.flash_image()).get("/data/crash.txt", b"").decode()


def broken(module):
    """Files that put a part which fails in its third pass in place of a sound one."""
    source = b"""
class Part:
    def __init__(self, *_): self.left = 3
    def poll(self):
        self.left -= 1
        return 1000 // self.left
Ui = Radio = Part
"""
    return {f"/paee_device/{module}.py": source}


@in_loop
async def test_a_crash_is_logged_and_the_unit_measures_again(board):
    with new_world(board, probed_app(on_key="1 / 0")) as world:
        world.expect_crashes = True
        walk(world, 400)
        world.power_on()
        await world.run_for(130)
        world.press()
        await world.run_for(130)
        segments = await stop(world)
        assert world.boot.resets == [Reset.POWER_ON, Reset.HARD]
        assert state(world) == (0, 0)
        log = crash_log(world)
    assert log.startswith("paee crash log 1\n\n== 2026-06-15 12:02 UTC")
    assert "ZeroDivisionError" in log
    assert total(segments, "duration_ms") > 240_000


@pytest.mark.parametrize("version", [1, 2])
@in_loop
async def test_the_frozen_log_is_added_to_and_a_newer_one_is_left_alone(board, version):
    old = FROZEN_LOG.replace("log 1", f"log {version}")
    script = "from paee_device.system import crashlog; crashlog.add('later', 'detail')"
    with new_world(board, script, {"/data/crash.txt": old.encode()}) as world:
        await world.run_script()
        assert crash_log(world) == old + "\n== later\ndetail" * (version == 1)


@in_loop
async def test_the_crash_log_names_the_lines_of_the_source(board):
    with new_world(board, probed_app(on_key="device.recorder.meter.feed(None, 1, None)")) as world:
        world.expect_crashes = True
        world.power_on()
        await world.run_for(10)
        world.press()
        await world.run_for(10)
        (line,) = re.findall(r'"paee_device.meter.meter", line (\d+), in feed', crash_log(world))
    source = (resources.DEVICE_PACKAGE / "meter" / "meter.py").read_text().splitlines()
    assert "mul_div(duration_ms" in source[int(line) - 1]


@in_loop
async def test_the_watchdog_ends_a_hang(board):
    with new_world(
        board, probed_app(on_key="[__import__('time').sleep(1) for _ in range(999)]")
    ) as world:
        world.expect_crashes = True
        world.power_on()
        await world.run_for(10)
        world.press()
        await world.run_for(25)
        assert world.boot.resets == [Reset.POWER_ON]
        await world.run_for(15)
        assert world.boot.resets == [Reset.POWER_ON, Reset.WATCHDOG]
        assert world.powered  # the Plus2's hold outlasts the reset
        assert "watchdog" in crash_log(world)


@in_loop
async def test_three_crashes_in_a_row_bring_safe_mode_and_an_hour_ends_it(board):
    with new_world(board, probed_app(on_key="1 / 0")) as world:
        world.expect_crashes = True
        world.power_on()
        for run_s in (20, 20, 700, 20, 20):  # the long run clears the count
            await world.run_for(run_s)
            assert not state(world)[0] & FAULT_SAFE_MODE
            world.press()
        await world.run_for(3500)
        assert state(world)[0] & FAULT_SAFE_MODE
        await world.run_for(400)
        assert not state(world)[0] & FAULT_SAFE_MODE
        assert len(world.boot.resets) == 7
        assert "MicroPython itself" not in crash_log(world)


@in_loop
async def test_a_panic_is_logged_and_counted_and_a_reset_from_the_prompt_is_not(board):
    with new_world(board) as world:
        world.power_on()
        await world.run_for(10)
        await stop(world)
        world.boot.reset(Reset.HARD)
        await world.run_for(10)
        assert crash_log(world) == ""
        for _ in range(3):
            world.boot.reset(Reset.HARD)
            await world.run_for(10)
        assert crash_log(world).count("MicroPython itself crashed") == 3
        assert state(world)[0] & FAULT_SAFE_MODE


@pytest.mark.parametrize("module", ["ui/shell", "radio/__init__"])
@in_loop
async def test_safe_mode_measures_on_without_the_part_that_fails(board, module):
    with new_world(board, None, broken(module)) as world:
        world.expect_crashes = True
        walk(world, 400)
        world.power_on()
        await world.run_for(300)
        assert world.boot.resets == [Reset.POWER_ON] + [Reset.HARD] * 3
        assert total(await stop(world), "duration_ms") > 260_000
        assert f'"paee_device/{module}.py", line' in crash_log(world)


@in_loop
async def test_a_crash_loop_slows_down_keeps_its_log_small_and_hears_the_cable(board):
    files = {"/paee_device/app.py": "raise ValueError('\u00e9' * 3000)".encode()}
    with new_world(board, None, files) as world:
        world.expect_crashes = True
        world.power_on()
        await world.run_for(1000)
        assert len(world.boot.resets) == 10
        assert "ValueError" in crash_log(world)
        assert len(crash_log(world).encode()) <= 1024
        assert world.interrupt()
        await world.run_for(1)
        assert world.boot.ended


@in_loop
async def test_a_reset_opens_a_way_into_a_sleeping_unit(board):
    with new_world(board) as world:
        walk(world, 400)
        world.power_on()
        await world.run_for(200)
        history = [segment.seq for segment in logged(world)]
        world.battery.plugged = True
        assert not world.interrupt()
        world.reset()
        await world.run_for(4)
        assert world.interrupt()
        await world.run_for(1)
        assert world.boot.ended
        assert [segment.seq for segment in logged(world)][:3] == history == [1, 2, 3]


@in_loop
async def test_the_watchdog_leaves_the_prompt_alone_but_not_for_ever(board):
    with new_world(board) as world:
        world.power_on()
        await world.run_for(20)
        await stop(world)
        await world.run_for(3000)
        assert world.boot.ended
        assert crash_log(world) == ""
        world.expect_crashes = True
        await world.run_for(700)
        assert world.boot.resets == [Reset.POWER_ON, Reset.WATCHDOG]
        assert not world.boot.ended
