"""How long the modelled battery lasts, and the states of the chips that it depends on."""

import ast
import asyncio
import functools

import numpy as np
import pytest

from paee.core.boards import load_board
from paee_device.records.settings import Settings
from tests.support.power import ordinary_use
from tests.support.world import each_board, in_loop, new_world

WATCH = "twatch-s3"
MIN_HOURS = {"m5stickc-plus2": 58, WATCH: 129}


@functools.cache
def after_ordinary_use(board, **options):
    return asyncio.run(ordinary_use(board, **options))


def shown_hours(board):
    """What the settings screen says: with ordinary use, and while streaming."""
    source = (load_board(board).folder / "board.py").read_text()
    return ast.literal_eval(source.split("BATTERY_HOURS = ")[1].splitlines()[0])


def with_settings(board, **settings):
    return new_world(board, None, {"/data/settings.bin": Settings(**settings).encode()})


@each_board
@pytest.mark.parametrize("hours", [6, pytest.param(24, marks=pytest.mark.soak)])
def test_an_ordinary_day_is_mostly_sleep(board, hours):
    world = after_ordinary_use(board, hours=hours)
    assert world.energy.awake_percent < (1.2 if board == WATCH else 1.4)
    assert world.energy.battery_hours >= MIN_HOURS.get(board, 0)
    assert world.energy.battery_hours == pytest.approx(shown_hours(board)[0], rel=0.05)
    assert world.energy.uses["display"].time_us > hours * 40 / 24 * 5e6
    assert world.accelerometer.lost_samples == 0


@pytest.mark.soak
def test_the_battery_saver_lasts_most_of_a_week():
    assert after_ordinary_use(WATCH, battery_saver=1).energy.battery_hours >= 155


@pytest.mark.soak
@each_board
def test_a_strap_that_is_set_but_not_near_costs_little(board):
    plain, searching = (after_ordinary_use(board, hours=24, strap=on).energy for on in (0, 1))
    assert 0 < searching.mean_ma - plain.mean_ma < 0.1


@pytest.mark.soak
def test_the_watch_lasts_for_days_with_an_hours_workout_on_each():
    world = after_ordinary_use(WATCH, hours=24, workout_min=60, strap=1)
    assert world.energy.battery_hours >= 90
    with_heart_rate_ms = sum(each.duration_ms * each.hr_percent / 100 for each in world.segments)
    assert with_heart_rate_ms > 58 * 60_000


@each_board
@in_loop
async def test_streaming_costs_what_the_settings_screen_says(board):
    with with_settings(board, stream_always=1) as world:
        world.power_on()
        await world.run_for(100)
        world.energy.restart()
        await world.run_for(100)
        assert world.energy.battery_hours == pytest.approx(shown_hours(board)[1], abs=0.6)
        assert world.cpu.mhz == 80


@pytest.mark.parametrize("saver", [0, 1])
@in_loop
async def test_the_saver_cuts_the_panels_supply_while_dark_and_the_key_brings_it_back(saver):
    with with_settings(WATCH, battery_saver=saver) as world:
        world.power_on()
        await world.run_for(40)
        world.energy.restart()
        await world.run_for(60)
        assert ("panel on standby" not in world.energy.uses) == bool(saver)
        assert "leaks" not in world.energy.uses
        assert world.energy.awake_percent < 1.5
        world.touch(120, 120)
        await world.run_for(1)
        assert world.display.lit != bool(saver)
        await world.run_for(10)

        world.press()
        await world.run_for(0.6)
        first = world.screen()
        assert 0.02 < first.any(axis=2).mean() < 0.5  # a page, not the noise of a new supply
        for x in (200, 150, 100):  # a swipe
            world.circuit.finger((x, 120))
            await world.run_for(0.1)
        world.circuit.finger(None)
        await world.run_for(0.5)
        assert np.mean(world.screen() != first) > 0.02


@in_loop
async def test_the_model_charges_for_a_pin_that_feeds_the_unpowered_panel():
    main = "import board, machine\nboard.controls.connect_panel(False)\n"
    main += "board.battery.switch(4, False)\nmachine.lightsleep(3_600_000)"
    with new_world(WATCH, main) as world:
        await world.run_script(4_000_000_000)
        assert world.energy.uses["leaks"].charge_mah == pytest.approx(0.6, rel=0.01)


@in_loop
async def test_a_glance_dims_before_it_ends_and_the_backlight_draws_by_its_brightness():
    with with_settings(WATCH) as world:
        world.power_on()
        await world.run_for(40)
        world.press()
        await world.run_for(1)
        drawn_ma = []
        for _ in range(5):
            world.energy.restart()
            await world.run_for(0.1)
            display = world.energy.uses.get("display")
            drawn_ma.append(round(display.charge_mah * 3.6e9 / display.time_us) if display else 0)
            await world.run_for(1.1)
        assert drawn_ma == pytest.approx([40, 40, 14.5, 14.5, 0], abs=0.6)
