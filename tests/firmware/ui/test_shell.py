"""When the display is lit, what is sent to it, and how soon."""

from functools import partial

import numpy as np

from paee.simulator.ble import VirtualBle
from paee.simulator.scenario.screens import PAGES
from tests.support.screens import WEEK, answer_times, each_shape, worn
from tests.support.world import in_loop, new_world


@each_shape
@in_loop
async def test_the_display_is_dark_unless_it_is_wanted(board):
    async with worn(board, WEEK) as wearer:
        world = wearer.world
        await wearer.press()
        await world.run_for(11)
        sent = world.display.pixels_written
        world.energy.restart()
        await world.run_for(300)
        assert not world.display.lit and world.display.pixels_written == sent
        assert world.energy.awake_percent < 3
        await wearer.select((120, 170))  # on a lit unit this would choose an activity
        assert wearer.reads("kcal", "of 400")
        await world.run_for(5)
        assert not world.display.lit  # a glance is shorter


@each_shape
@in_loop
async def test_only_what_changed_is_sent(board):
    async with worn(board, WEEK) as wearer:
        display = wearer.world.display
        sent, before = display.pixels_written, wearer.world.screen()
        await wearer.world.run_for(3)
        assert display.pixels_written == sent
        await wearer.run("status.strap_connected = True")
        assert 0 < display.pixels_written - sent < before[..., 0].size / 6
        assert not np.array_equal(wearer.world.screen(), before)


@each_shape
@in_loop
async def test_every_press_is_answered_within_150_ms(board):
    times = await answer_times(board)
    assert max(first_ms for first_ms, _ in times.values()) <= 150
    assert max(times[name][1] for name in ("next row", "step a number")) <= 150


@each_shape
@in_loop
async def test_quick_presses_all_count(board):
    async with worn(board, WEEK) as wearer:
        for _ in range(2):
            wearer.world.press(duration_ms=90)
            await wearer.world.run_for(0.19)
        await wearer.world.run_for(1)
        assert wearer.reads("Today")


@in_loop
async def test_a_bouncing_key_is_one_press():
    async with worn("m5stickc-plus2", WEEK) as wearer:
        world = wearer.world
        for edge, at_ms in enumerate((1, 4, 7, 507, 513, 519)):
            world.at(world.now_us + 1000 * at_ms, partial(world.circuit.key, "main", edge % 2 == 0))
        await world.run_for(2)
        assert wearer.reads("Workouts")


@in_loop
async def test_swipes_and_the_arrows_turn_the_pages():
    async with worn("twatch-s3", WEEK) as wearer:

        async def swipe(*xs):
            for x in xs:
                wearer.world.circuit.finger(x and (x, 80))
                await wearer.world.run_for(0.05)
            await wearer.world.run_for(0.6)

        await wearer.world.run_for(3)  # a unit at rest tests its sensor, and is deaf meanwhile
        for title in ("Workouts", "Today", "Activities", "Week"):
            await swipe(200, 170, 130, 60, 20, None)
            assert wearer.reads(title)
        await swipe(100, 110, 120, None)
        assert wearer.reads("Week")
        await swipe(40, 100, None)
        assert wearer.reads("Activities", "1/3")
        await wearer.tap(200, 224)
        await wearer.tap(200, 224)
        assert wearer.reads("Settings")


@each_shape
@in_loop
async def test_the_held_key_opens_pairing_from_any_screen(board):
    async with worn(board, WEEK) as wearer:
        for reach in (wearer.glance(PAGES[-1]), wearer.enter("now"), wearer.world.run_for(30)):
            await reach
            await wearer.press(duration_ms=1700)
            assert "Pairing" not in wearer.texts()
            await wearer.press(duration_ms=2300)
            assert wearer.looks_like("pairing")
            await wearer.run("assert device.pairing.is_open; device.pairing.show_passkey(4207)")
            assert wearer.reads("004 207") and wearer.looks_like("passkey")
            await wearer.select((20, 18))
            await wearer.run("assert not device.pairing.is_open")
            assert wearer.reads("kcal")


@each_shape
@in_loop
async def test_the_pairing_screen_ends_when_a_computer_has_paired(board):
    with new_world(board, main=None) as world:
        async with VirtualBle(world) as air:
            world.power_on()
            await air.connect()
            await world.run_for(1)
            assert world.display.lit
            await world.run_for(15)
            assert not world.display.lit  # the pairing screen would have stayed longer


@in_loop
async def test_going_through_the_screens_again_and_again_keeps_no_memory():
    async with worn("m5stickc-plus2", WEEK) as wearer:
        alive = []
        for _ in range(5):
            for key in ("side", "side", *["main"] * 5, "side", "power", "side", "main", "main"):
                await (wearer.select() if key == "side" else wearer.press(key))
            await wearer.run("import gc; gc.collect(); print(gc.mem_alloc())")
            alive.append(int(wearer.world.console.split()[-1]))
        assert wearer.reads("kcal", "of 400")
        assert alive[-1] - alive[1] < 600
