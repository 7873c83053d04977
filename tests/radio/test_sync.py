"""Every segment reaches the host once, whatever the link does."""

import random
from datetime import timedelta, timezone

import pytest

from paee.history.store import History, UnitInfo, UnitLog
from paee.link.channel import Frames
from paee.link.errors import LinkLost, Refused
from paee.link.syncing import sync_history
from paee_device.records import messages
from paee_device.records.activities import WALKING
from paee_device.records.day import DayTotals
from paee_device.records.profile import MALE, Profile
from paee_device.records.segment import FLAG_CLOCK_UNSET, FLAG_GAP, V1_SIZE
from paee_device.records.settings import Settings
from tests.support.log_files import SLOTS
from tests.support.radio import (
    AT_REST,
    COMMAND,
    LOG_ID,
    bare_link,
    listen,
    log_files,
    logged,
    on_air,
    packed,
    past_minute,
    set_up,
    write,
)
from tests.support.world import (
    NOON,
    NOON_S,
    STRIDE_MG,
    in_loop,
    one_board_unless_soak,
    span_s,
    total,
    walk,
)

each_mtu = pytest.mark.parametrize("mtu", [23, 247])


def held(history):
    return packed(entry.segment for entry in history.entries())


async def start_walking(world, client, duration_s):
    """Returns the number of the walk's first segment."""
    walk(world, duration_s)
    await client.choose(WALKING)
    await world.run_for(6)
    await client.flush()
    return (await client.status()).next_seq


@one_board_unless_soak
@in_loop
async def test_closed_and_running_segments_stream_live(board):
    async with on_air(board) as (world, air):
        client = await set_up(air)
        first_seq = await start_walking(world, client, 400)
        closed, running = [], []
        await client.subscribe(closed.append, running.append)
        await world.run_for(200)
        assert len(closed) == 3
        assert packed(closed) == packed(logged(world)[first_seq - 1 :])
        assert all(segment.paee_cal > 0 for segment in closed)
        growing = [segment.duration_ms for segment in running if segment.seq == first_seq + 1]
        assert len(growing) >= 9
        assert growing == sorted(growing)
        assert growing[-1] <= closed[1].duration_ms


@each_mtu
@one_board_unless_soak
@in_loop
async def test_every_message_arrives_whole(board, mtu):
    crash = b"paee crash log 1\n" + "é".encode() * 500
    extras = {letter * 16: -(10**9) for letter in "abcd"}
    largest = Profile(MALE, 120, 35_000, 2_500, 130, extras)
    settings = Settings(goal_kcal=9_990, day_start_min=15)
    async with on_air(board, mtu=mtu, logged=30, files={"/data/crash.txt": crash}) as (_, air):
        client = await air.connect()
        assert client.channel.gatt.mtu_size == mtu
        assert await client.profile() is None
        await client.set_time(NOON)
        await client.set_profile(largest)
        await client.set_settings(settings)
        await client.choose(WALKING)
        status = await client.status()
        assert (await client.profile()).encode() == largest.encode()
        assert (await client.settings()).encode() == settings.encode()
        assert status.choice == WALKING
        assert timedelta(0) <= status.time - NOON < timedelta(seconds=3)
        assert (await client.params()).id == status.params_id
        assert (await client.crash_log()).encode() == crash
        assert (await client.day_totals()).paee_cal() == status.today_cal == 30 * 3_100
        assert packed(await client.sync(7))[:24] == packed(past_minute(n, 30) for n in range(7, 31))


@one_board_unless_soak
@in_loop
async def test_a_cut_or_senseless_command_is_refused_and_changes_nothing(board):
    async with on_air(board, mtu=23) as (world, air):
        client = await set_up(air)
        before = (await client.profile()).encode()
        other = Profile(MALE, 50, 9_000, 1_800, 0, {"fat": 1}).encode()
        for kind, body in [
            (messages.PROFILE, other[:-1]),
            (messages.CHOOSE, b"\x63"),
            (messages.CHOOSE, b"\x06\x00\x00"),
            (messages.SET_TIME, b"\xff" * 8),
            (messages.STATUS, b"\0"),
            (0x7F, b""),
        ]:
            with pytest.raises(Refused):
                await client.channel.ask(kind, body)
        whole = messages.frame(messages.PROFILE, other)
        for cut in (whole[:20], whole[:2], b"", whole + bytes(200)):
            await write(client.channel, COMMAND, cut)
        await world.run_for(1)
        assert (await client.profile()).encode() == before


@pytest.mark.parametrize(
    ("mtu", "count"),
    [(247, 10), *(pytest.param(*each, marks=pytest.mark.soak) for each in ((23, 6), (247, 40)))],
)
@in_loop
async def test_the_link_is_lost_after_each_packet_in_turn(mtu, count, tmp_path):
    async with on_air(mtu=mtu, logged=count, main=AT_REST) as (world, air):
        client = await set_up(air)
        for packets in range(200):
            with History(tmp_path / f"{packets}.sqlite") as history:
                air.drop_after(packets)
                try:
                    await sync_history(client, history, None)
                    break
                except LinkLost:
                    client = await air.connect()
                await sync_history(client, history, None)
                assert held(history) == packed(logged(world))
        assert 25 < packets < 199


@one_board_unless_soak
@in_loop
async def test_the_link_is_lost_at_each_step_of_connecting(board):
    async with on_air(board, logged=3) as (world, air):
        await (await set_up(air)).disconnect()
        before = air.traffic.packets
        client = await air.connect()
        for packets in range(air.traffic.packets - before):
            await client.disconnect()
            air.drop_after(packets)
            client = await air.connect()
            assert packed(await client.sync()) == packed(logged(world))


@one_board_unless_soak
@in_loop
async def test_a_host_that_stops_before_it_writes_loses_nothing(board, monkeypatch):
    def fail(*_):
        raise OSError("disk full")

    async with on_air(board, logged=450) as (world, air):
        client = await set_up(air)
        with History() as history:
            with monkeypatch.context() as patch, pytest.raises(OSError, match="disk full"):
                patch.setattr(UnitLog, "add", fail)
                await sync_history(client, history, None)
            assert not held(history)
            synced = await sync_history(await air.connect(), history, None)
            assert held(history) == packed(logged(world))
            assert synced.new == len(logged(world))


@one_board_unless_soak
@in_loop
async def test_segments_that_the_unit_dropped_are_reported_and_their_days_fetched(board):
    kept = dict(list(log_files(2_000).items())[1:])
    totals = DayTotals(past_minute(5, 2_000).day())
    totals.add(past_minute(5, 2_000))
    kept[f"/data/days/{totals.day % 32:02}"] = totals.encode()
    async with on_air(board, files=kept) as (world, air):
        client = await set_up(air)
        await world.run_for(30)
        with History() as history:
            earlier = history.log(UnitInfo("SIM-0001", LOG_ID, 5))
            earlier.add([past_minute(seq, 2_000) for seq in range(1, 5)], 5)
            synced = await sync_history(client, history, None)
            assert synced.dropped == SLOTS - 4
            assert f"dropped {SLOTS - 4} segments" in synced.warnings()[-1]
            assert history.kept_days()[0].rows == {"walking": (60_000, 3_100)}
            assert not (await sync_history(client, history, None)).dropped


@one_board_unless_soak
@in_loop
async def test_a_change_of_zone_between_syncs_gives_every_segment_once(board):
    async with on_air(board) as (world, air):
        client = await set_up(air)
        await start_walking(world, client, 1000)
        new = 0
        with History() as history:
            for minutes, hours in ((3, 9), (6, -8), (-10, 0)):
                await world.run_for(180)
                client = await air.connect()
                now = (NOON + timedelta(minutes=minutes)).astimezone(
                    timezone(timedelta(hours=hours))
                )
                new += (await sync_history(client, history, now)).new
            assert held(history) == packed(logged(world))
            assert new == len(logged(world)) > 9


@one_board_unless_soak
@in_loop
async def test_segments_from_before_the_clock_was_set_arrive_dated(board):
    async with on_air(board) as (world, air):
        client = await air.connect()
        await start_walking(world, client, 700)
        await world.run_for(600)
        with History() as history:
            await sync_history(await air.connect(), history, NOON)
            segments = [entry.segment for entry in history.entries()]
        assert not any(segment.flags & FLAG_CLOCK_UNSET for segment in segments)
        assert segments[0].start_s + span_s(segments) == pytest.approx(NOON_S, abs=2)


@one_board_unless_soak
@in_loop
async def test_live_and_synced_segments_are_not_counted_twice(board):
    async with on_air(board) as (world, air):
        client = await set_up(air)
        await start_walking(world, client, 1000)
        with History() as history:
            log = (await sync_history(client, history, None)).log
            live = []
            await client.subscribe(lambda segment: (live.append(segment), log.add([segment])))
            await world.run_for(200)

            def lose_the_last_reply(segment):
                if segment.seq == live[-1].seq:
                    client.channel.fail(LinkLost())

            with pytest.raises(LinkLost):
                await client.sync(1, lose_the_last_reply)
            await sync_history(await air.connect(), history, None)
            assert len(live) == 3
            assert held(history) == packed(logged(world))


@one_board_unless_soak
@in_loop
async def test_a_subscription_goes_on_through_a_sync_with_no_repeat(board):
    async with on_air(board, logged=100) as (world, air):
        client = await set_up(air)
        await start_walking(world, client, 400)
        live = []
        await client.subscribe(live.append, from_seq=1)
        await client.sync(90)
        await world.run_for(130)
        assert packed(live) == packed(logged(world))


@each_mtu
@one_board_unless_soak
@in_loop
async def test_back_pressure_loses_no_segment_and_no_sample(board, mtu):
    async with on_air(board, mtu=mtu, logged=300) as (world, air):
        client = await set_up(air)
        first_seq = await start_walking(world, client, 300)
        chance, start_us = random.Random(1), world.now_us
        air.stack.server.is_starved = lambda: (
            200_000 < world.now_us - start_us < 5_200_000 or chance.random() < 0.3
        )
        assert packed(await client.sync()) == packed(logged(world)[: first_seq - 1])
        assert world.now_us - start_us > 5_200_000
        await client.flush()
        assert_unbroken_walk(await client.sync(first_seq), world.now_us - start_us)


@pytest.mark.parametrize(
    ("mtu", "count"),
    [(247, 5_000), (23, 1_000), pytest.param(247, 130_000, marks=pytest.mark.soak)],
)
@one_board_unless_soak
@in_loop
async def test_sampling_has_no_gap_during_a_full_sync(board, mtu, count):
    async with on_air(board, mtu, logged=count) as (world, air):
        client = await set_up(air)
        first_seq = await start_walking(world, client, 3000)
        start_us = world.now_us
        assert len(await client.sync()) >= count
        await client.flush()
        assert world.now_us - start_us > 10_000_000  # longer than either FIFO holds
        assert_unbroken_walk(await client.sync(first_seq), world.now_us - start_us)


def assert_unbroken_walk(segments, duration_us):
    duration_s = total(segments, "duration_ms") / 1000
    assert not any(segment.flags & FLAG_GAP for segment in segments)
    assert duration_s == pytest.approx(duration_us / 1e6, abs=1)
    assert total(segments, "ac_mgs") == pytest.approx(STRIDE_MG * duration_s, rel=0.1)


@one_board_unless_soak
@in_loop
async def test_a_host_that_subscribes_late_misses_nothing(board):
    async with on_air(board, logged=20) as (world, air):
        await (await set_up(air)).disconnect()
        channel = await bare_link(air.adapter)
        everything = messages.frame(messages.SYNC, b"\1\0\0\0\0\0")
        await write(channel, COMMAND, everything)  # too early: its answer goes unheard
        await world.run_for(2)
        heard = await listen(channel)
        await write(channel, COMMAND, messages.frame(messages.HELLO))
        await write(channel, COMMAND, everything)
        await world.run_for(2)
        frames = Frames()
        bodies = [body for data in heard for kind, body in frames.feed(data) if kind == 0x82]
        assert bodies == [data[:V1_SIZE] for data in packed(logged(world))]


def test_a_missing_notification_is_noticed():
    frames = Frames()
    assert frames.feed(b"\x07left over") == []
    assert frames.feed(b"\0\x80\x01") == []
    assert frames.feed(b"\1\0\x01\x82") == [(0x80, b"\x01")]
    with pytest.raises(LinkLost, match="did not arrive"):
        frames.feed(b"\3\x24")


@one_board_unless_soak
@in_loop
async def test_a_unit_that_goes_quiet_ends_the_wait(board):
    async with on_air(board) as (_, air):
        client = await set_up(air)
        air.stack.server.is_starved = lambda: True
        with pytest.raises(LinkLost, match="stopped answering"):
            await client.status()


@one_board_unless_soak
@in_loop
async def test_a_run_takes_the_same_virtual_time_each_time(board):
    ends = set()
    for _ in range(2):
        async with on_air(board, logged=50) as (world, air):
            await (await set_up(air)).sync()
            ends.add((world.now_us, air.traffic.packets))
    assert len(ends) == 1
