"""The radio is on only while something asks for it."""

import pytest

from paee.link.connecting import connect
from paee_device.records.settings import Settings
from tests.support.radio import on_air, set_up
from tests.support.world import in_loop, one_board_unless_soak


async def seconds_on(world, duration_s):
    on_s = 0
    for _ in range(duration_s):
        await world.run_for(1)
        on_s += world.radio_active
    return on_s


async def left_alone(world, air, **settings):
    client = await set_up(air)
    await client.set_settings(Settings(**settings))
    await client.disconnect()
    await world.run_for(15)


@one_board_unless_soak
@in_loop
async def test_an_unpaired_unit_keeps_its_radio_off(board):
    async with on_air(board) as (world, _):
        world.press(world.circuit.keys[0])
        assert await seconds_on(world, 30) == 0


@one_board_unless_soak
@in_loop
async def test_a_glance_leaves_the_radio_off_and_a_hold_gives_a_host_30_s(board):
    async with on_air(board) as (world, air):
        await left_alone(world, air, sync_every_min=0)
        assert await seconds_on(world, 100) == 0
        world.press(world.circuit.keys[0])
        assert await seconds_on(world, 20) == 0
        world.make_reachable()
        assert await seconds_on(world, 60) == pytest.approx(30, abs=1)


@in_loop
async def test_the_window_ends_soon_after_the_sync():
    async with on_air() as (world, air):
        await left_alone(world, air, sync_every_min=0)
        await (await air.connect()).disconnect()
        assert await seconds_on(world, 40) == pytest.approx(5, abs=1)


@in_loop
async def test_a_second_host_has_time_for_the_passkey_at_the_end_of_the_window():
    async def type_slowly():
        await air.medium.sleep(20)
        return air.passkey

    async with on_air() as (world, air):
        await left_alone(world, air)
        world.make_reachable()
        await world.run_for(29)
        assert (await connect(await air.add_host(), None, 5, type_slowly)).is_connected


@pytest.mark.parametrize("follows", [False, True])
@in_loop
async def test_a_silent_host_is_disconnected_unless_it_follows_the_stream(follows):
    async with on_air() as (world, air):
        client = await set_up(air)
        for _ in range(3):
            await world.run_for(55)
            await client.status()
        if follows:
            await client.subscribe(lambda segment: None)
        assert await seconds_on(world, 150) == pytest.approx(150 if follows else 60, abs=1)
        assert client.is_connected == follows


@in_loop
async def test_a_charger_keeps_the_radio_on_where_the_board_can_sense_it():
    async with on_air("twatch-s3") as (world, air):
        await left_alone(world, air, sync_every_min=0)
        world.plug(True)
        await world.run_for(65)
        assert await seconds_on(world, 60) == 60
        world.plug(False)
        await world.run_for(75)
        assert not world.radio_active


@one_board_unless_soak
@in_loop
async def test_a_paired_host_gets_a_regular_window(board):
    async with on_air(board) as (world, air):
        await left_alone(world, air, sync_every_min=2)
        assert await seconds_on(world, 360) == pytest.approx(3 * 3, abs=2)
        client = await connect(air.adapter, None, 125)
        assert await seconds_on(world, 50) == 50
        assert client.is_connected


@one_board_unless_soak
@in_loop
async def test_stream_always_keeps_it_on_even_after_a_restart(board):
    async with on_air(board) as (world, air):
        await left_alone(world, air, stream_always=1)
        world.cut_power()
        world.power_on()
        await world.run_for(5)
        assert await seconds_on(world, 100) == 100
        assert air.is_advertising
