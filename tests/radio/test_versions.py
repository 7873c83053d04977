"""Version 2 of the protocol, and each end against the other's version 1."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from paee.history import History
from paee.image.filesystem import pack, unpack
from paee.link.errors import LinkError, Refused
from paee.link.syncing import sync_history
from paee_device.records import messages
from paee_device.records.activities import RUNNING
from paee_device.records.params import ParameterSet
from paee_device.records.settings import Settings
from paee_device.records.status import NO_WORKOUT, WORKOUT_PAUSED, WORKOUT_RUNNING
from paee_device.records.workouts import find_workouts
from tests.support.log_files import write_log
from tests.support.radio import BOARD, LOG_ID, on_air, packed, past_minute, set_up
from tests.support.released import FROZEN, released_unit_files
from tests.support.world import NOON, in_loop, walk


@in_loop
async def test_a_released_unit_is_synced(tmp_path):
    segments = [past_minute(seq, 20) for seq in range(1, 21)]
    files = released_unit_files(BOARD) | write_log(segments, LOG_ID, version=1)
    async with on_air(image=pack(files, 384)) as (_, air):
        client = await air.connect()
        assert client.channel.version == 1
        with History(tmp_path / "history") as history:
            synced = await sync_history(client, history, NOON.astimezone(ZoneInfo("Europe/Paris")))
            assert packed(entry.segment for entry in history.entries())[:20] == packed(segments)
        assert synced.status.workout_state == NO_WORKOUT
        assert (await client.params(synced.status.params_id)).id == synced.status.params_id
        assert await client.params(1) is None
        with pytest.raises(LinkError, match="has no workouts"):
            await client.workout(messages.WORKOUT_START, RUNNING)


@in_loop
async def test_a_released_host_gets_version_1_and_leaves_newer_settings_alone():
    async with on_air() as (_, air):
        client = await air.connect()
        await client.set_settings(Settings(battery_saver=1))
        ask = client.channel.ask
        await ask(messages.IDENTIFY, b"\1")
        assert await ask(messages.SETTINGS, Settings(goal_kcal=500).encode()) == (
            Settings(goal_kcal=500).encode(version=1)
        )
        assert (await ask(messages.PARAMS))[4] == 1
        assert len(await ask(messages.STATUS)) == 35
        await ask(messages.IDENTIFY, b"\xff")
        settings = await client.settings()
        assert (settings.goal_kcal, settings.battery_saver) == (500, 1)


@in_loop
async def test_a_host_controls_a_workout_and_finds_it_in_the_segments():
    async with on_air() as (world, air):
        client = await set_up(air)
        walk(world, 200)
        await client.workout(messages.WORKOUT_START, RUNNING)
        await world.run_for(30)
        status = await client.status()
        assert (status.workout_state, status.workout_activity) == (WORKOUT_RUNNING, RUNNING)
        assert status.workout_ms == pytest.approx(30_000, abs=1500) and status.workout_cal > 0
        await client.workout(messages.WORKOUT_PAUSE)
        await world.run_for(20)
        paused = await client.status()
        assert paused.workout_state == WORKOUT_PAUSED
        with pytest.raises(Refused, match="no such action"):
            await client.workout(9)
        await client.workout(messages.WORKOUT_STOP)
        (workout,) = find_workouts(await client.sync())
        assert (workout.duration_ms, workout.paee_cal) == (paused.workout_ms, paused.workout_cal)


@in_loop
async def test_the_unit_follows_the_summer_time_of_the_hosts_zone():
    before = datetime(2026, 10, 25, 0, 59, 30, tzinfo=UTC)
    async with on_air(mtu=23) as (world, air):
        client = await air.connect()
        await client.set_time(before.astimezone(ZoneInfo("Europe/Berlin")))
        assert (await client.status()).time.utcoffset() == timedelta(hours=2)
        await world.run_for(31)
        assert f"{(await client.status()).time:%H:%M%z}" == "02:00+0100"


@in_loop
async def test_a_replaced_parameter_set_and_every_day_can_still_be_fetched():
    old = ParameterSet.decode((FROZEN / "params-v1.bin").read_bytes())
    days = [past_minute(seq, 40) for seq in range(1, 41)]
    for segment in days:
        segment.start_s -= 86_400 * 11 * (40 - segment.seq)
    files = write_log(days, LOG_ID)
    async with on_air(files=files | {"/cal/params.bin": old.encode()}) as (world, _):
        await world.run_for(10)
        kept = {path: data for path, data in unpack(world.flash_image()).items() if "/data" in path}
    async with on_air(files=kept) as (_, air):
        client = await set_up(air)
        assert (await client.params()).id == (await client.status()).params_id != old.id
        assert (await client.params(old.id)).encode() == old.encode()
        found = [totals.day for totals in await client.all_day_totals()]
        assert found == [segment.day() for segment in days]
