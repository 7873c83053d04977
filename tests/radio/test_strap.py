"""The unit as the central of a Bumble heart-rate strap."""

import pytest
from bumble import att

from paee.link.connecting import connect
from paee_device.records.activities import RUNNING, SITTING
from paee_device.records.settings import Settings
from tests.support.radio import on_air, set_up
from tests.support.world import in_loop, one_board_unless_soak, probed_app, state, walk

STRAP_SET = {"/data/settings.bin": Settings(strap=1).encode()}
SHOWING_HEART_RATE = probed_app(shown="status.hr_bpm,", activity=RUNNING, parts="app.radio")
AT_A_DESK = probed_app(activity=SITTING, parts="app.radio")


async def with_strap(world, air, reading_at):
    client = await set_up(air)
    walk(world, 2000)
    air.strap.play(reading_at)
    await client.choose(RUNNING)
    await client.set_settings(Settings(strap=1))
    await world.run_for(10)
    return client


async def next_segment(world, client):
    """Of 25 s, once a change has had time to take effect."""
    await world.run_for(12)
    await client.flush()
    first_seq = (await client.status()).next_seq
    await world.run_for(25)
    await client.flush()
    (segment,) = await client.sync(first_seq)
    return segment


@one_board_unless_soak
@in_loop
async def test_heart_rate_reaches_the_segments_and_falls_back_without_it(board):
    reading = 150
    async with on_air(board) as (world, air):
        client = await with_strap(world, air, lambda _: reading)
        assert (await client.status()).strap_connected
        for reading, bpm in ((150, 150), (0, 0), (131, 131), (None, 0), (162, 162)):  # noqa: B007
            segment = await next_segment(world, client)
            assert (segment.hr_bpm, segment.hr_percent) == (bpm, 100 if bpm else 0)
            assert segment.paee_cal > 0


@one_board_unless_soak
@in_loop
async def test_each_form_of_the_measurement_is_read(board):
    reading = 100
    async with on_air(board) as (world, air):
        client = await with_strap(world, air, lambda _: reading)
        for text, bpm in (
            ("16 48 55 03", 72),  # with an RR interval
            ("00 5a", 90),  # no contact sensor
            ("09 b4 00 10 00", 180),  # 16 bits, and energy
            ("04 48", 0),  # no contact, and the last value
            ("02 50", 80),
            ("01 48", 0),
            ("", 0),
            ("00 5b", 91),
            ("01 48 01", 0),  # 328
        ):
            reading = bytes.fromhex(text)
            assert (await next_segment(world, client)).hr_bpm == bpm, text


@one_board_unless_soak
@in_loop
async def test_a_strap_that_is_linked_but_silent_counts_as_none(board):
    async with on_air(board) as (world, air):
        client = await with_strap(world, air, lambda _: 140)
        air.strap.is_mute = True
        assert (await next_segment(world, client)).hr_bpm == 0
        assert air.strap.is_connected


@in_loop
async def test_a_workout_has_a_heart_rate_throughout_with_the_radio_mostly_off():
    async with on_air("twatch-s3") as (world, air):
        client = await with_strap(world, air, lambda _: 140)
        await client.flush()
        first_seq = (await client.status()).next_seq
        await client.disconnect()
        await world.run_for(15)
        world.energy.restart()
        await world.run_for(180)
        assert world.energy.uses["radio"].time_us < 0.3 * 180e6
        segments = await (await air.connect()).sync(first_seq)
        assert {(segment.hr_bpm, segment.hr_percent) for segment in segments} == {(140, 100)}


@in_loop
async def test_the_strap_is_found_again_with_no_host_and_no_key_and_dropped_when_taken_off():
    reading = None
    async with on_air(main=SHOWING_HEART_RATE, files=STRAP_SET) as (world, air):
        air.strap.play(lambda _: reading)
        for reading, wait_s in ((None, 20), (140, 40), (None, 20), (150, 20), (0, 30)):
            await world.run_for(wait_s)
            assert state(world) == (reading or 0,)
        world.energy.restart()
        await world.run_for(300)
        assert world.energy.uses["radio"].time_us < 35e6


@in_loop
async def test_a_strap_costs_nothing_at_rest():
    async with on_air(main=AT_A_DESK, files=STRAP_SET) as (world, air):
        air.strap.play(lambda _: 70)
        await world.run_for(70)  # the unit shows that the strap works
        world.energy.restart()
        await world.run_for(1000)
        assert "radio" not in world.energy.uses


@in_loop
async def test_the_loop_leaves_the_stack_alone_while_a_host_pairs():
    async def type_slowly():
        world.battery.set(50)
        air.strap.play(lambda _: 140)
        await air.medium.sleep(20)
        return air.passkey

    async with on_air() as (world, air):
        client = await with_strap(world, air, lambda _: None)
        await client.disconnect()
        await world.run_for(max(45 - world.now_us / 1e6, 0))  # the gauge is read at 60 s
        world.make_reachable()
        client = await connect(await air.add_host(), None, 5, type_slowly)
        assert air.stack.calls_while_securing == []
        await world.run_for(10)
        assert (await client.status()).strap_connected


@pytest.mark.parametrize(("setting", "rssi_dbm"), [(0, -50), (1, -85)])
@one_board_unless_soak
@in_loop
async def test_an_unwanted_or_distant_strap_is_left_alone(board, setting, rssi_dbm):
    async with on_air(board) as (world, air):
        air.stack.central.rssi_dbm[air.strap.address] = rssi_dbm
        client = await with_strap(world, air, lambda _: 140)
        await client.set_settings(Settings(strap=setting))
        await world.run_for(20)
        assert not air.strap.is_connected
        assert (await next_segment(world, client)).hr_bpm == 0


@one_board_unless_soak
@in_loop
async def test_only_the_strap_can_give_a_heart_rate(board):
    async with on_air(board) as (world, air):
        client = await with_strap(world, air, lambda _: 0)
        (link,) = air.adapter.device.connections.values()
        forged = bytes(att.ATT_Handle_Value_Notification(3, b"\x06\x96"))
        for second in range(35):
            world.at(
                world.now_us + second * 10**6, lambda: link.send_l2cap_pdu(att.ATT_CID, forged)
            )
        assert (await next_segment(world, client)).hr_bpm == 0
