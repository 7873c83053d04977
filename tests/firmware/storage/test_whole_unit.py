"""The same agreement through everything: sensor, firmware, glyphs on the panel, BLE and history."""

import asyncio
import tempfile
from contextlib import AsyncExitStack, asynccontextmanager
from datetime import timedelta, timezone
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, rule, run_state_machine_as_test

from paee.history import History
from paee.history.entries import day_of
from paee.history.sums import by_day
from paee.image.filesystem import build_image
from paee.link.syncing import sync_history
from paee.simulator.ble import VirtualBle
from paee.simulator.world import World
from paee_device.records.activities import NOT_WORN, RUNNING, WALKING
from tests.support.radio import BOARD, set_up
from tests.support.screens import WATCHED, Wearer
from tests.support.world import NOON, in_loop, logged, stride_mg

READ_DISPLAY = WATCHED % "app.gps, app.screens, app.radio"


class Household:
    """A unit, its wearer and their computer."""

    def __init__(self, world, air, history):
        self.world, self.air, self.history = world, air, history
        self.wearer = Wearer(world)
        self.zone = timezone(timedelta(0))
        self.error = timedelta(0)

    def now(self):
        return (NOON + timedelta(microseconds=self.world.now_us) + self.error).astimezone(self.zone)

    async def wear(self, activity, mg):
        """Afterwards the wearer chooses to have taken it off, so that the figures stand still."""
        async with await self.air.connect() as client:
            await client.choose(activity)
        self.world.wear([(self.world.now_us, mg)])
        await self.world.run_for(len(mg) / self.world.sensor_rate_hz)
        async with await self.air.connect() as client:
            await client.choose(NOT_WORN)

    async def restart(self, is_flat=False):
        self.world.cut_power()
        if is_flat:
            self.world.clock_chip.restart()
        await self.world.run_for(60)
        self.world.power_on()
        await self.world.run_for(5)

    async def glance(self):
        await self.world.run_for(40)
        self.world.press()
        await self.world.run_for(1)
        return self.wearer.texts()

    async def sync_and_compare(self):
        async with await self.air.connect() as client:
            synced = await sync_history(client, self.history, self.now())
            await self.world.run_for(2)
            today = await client.day_totals()
        entries = self.history.entries()
        held = {entry.segment.seq: entry.segment for entry in entries}
        assert len(held) == len(entries) and all(entry.is_dated for entry in entries)
        for segment in logged(self.world):
            if segment.seq < synced.status.next_seq:
                assert held[segment.seq].paee_cal == segment.paee_cal
        days = by_day(entries, self.history.kept_days())
        on_host = {day_of(day): total.paee_cal for (_, day), total in days.items()}
        assert on_host.get(today.day, 0) == today.paee_cal()
        assert f"{(today.paee_cal() + 500) // 1000:,}" in await self.glance()
        return synced, on_host


@asynccontextmanager
async def household(spare_blocks=100):
    whole = build_image(BOARD, blocks=384)
    used = sum(whole[at : at + 4096] != b"\xff" * 4096 for at in range(0, len(whole), 4096))
    image = build_image(BOARD, blocks=used + spare_blocks)
    with (
        tempfile.TemporaryDirectory() as folder,
        History(Path(folder, "history")) as history,
        World(BOARD, image, main=READ_DISPLAY) as world,
    ):
        world.boot.ticks_start_ms = 2**30 - 300_000  # the ticks wrap five minutes after each start
        async with VirtualBle(world, 247) as air:
            home = Household(world, air, history)
            await home.restart()
            await (await set_up(air)).disconnect()
            yield home


@in_loop
async def test_after_a_flat_battery_the_screen_says_so_and_a_sync_dates_the_walk():
    async with household() as home:
        await home.restart(is_flat=True)
        home.error = timedelta(days=3)
        await home.wear(WALKING, stride_mg(600))
        assert "Time not set" in await home.glance()
        _, on_host = await home.sync_and_compare()
        walk = [entry for entry in home.history.entries() if entry.activity == "walking"]
        assert {entry.date for entry in walk} == {NOON.date() + timedelta(days=3)}
        assert sum(entry.segment.duration_ms for entry in walk) == pytest.approx(600_000, rel=0.02)
        assert sum(on_host.values()) > 10_000


@pytest.mark.soak
@in_loop
async def test_25_hours_of_full_scale_motion_are_the_same_everywhere():
    async with household() as home:
        swing_mg = np.clip((stride_mg(3600)[:, :1] * np.ones(3)) * 27, -8000, 8000)
        for hour in range(25):
            home.zone = timezone(timedelta(hours=-6 if hour < 20 else -7))
            if hour in (0, 20):
                await home.sync_and_compare()
            if hour == 24:
                swing_mg = swing_mg[: 25 * 3000]
            await home.wear(RUNNING, swing_mg.astype(np.int16))
        _, on_host = await home.sync_and_compare()
        assert max(on_host.values()) > 0xFFFF * 100


@pytest.mark.soak
@in_loop
async def test_full_flash_is_reported_and_its_days_reach_the_host_as_totals():
    async with household(spare_blocks=24) as home:
        await home.sync_and_compare()
        for _ in range(4):  # from noon, so 18 h of one day and 2 h of the next
            await home.wear(WALKING, stride_mg(5 * 3600))
        synced, on_host = await home.sync_and_compare()
        assert synced.dropped > 0 and "had dropped" in synced.warnings()[0]
        first_day, second_day = list(on_host.values())
        assert first_day == pytest.approx(9 * second_day, rel=0.03)


class Life(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.runner, self.stack = asyncio.Runner(), AsyncExitStack()
        self.home = self.runner.run(self.stack.enter_async_context(household()))

    def teardown(self):
        self.runner.run(self.stack.aclose())
        self.runner.close()

    @rule(activity=st.sampled_from([WALKING, RUNNING]), duration_s=st.sampled_from([30, 400]))
    def wear(self, activity, duration_s):
        self.runner.run(self.home.wear(activity, stride_mg(duration_s)))

    @rule(is_flat=st.booleans())
    def restart(self, is_flat):
        self.runner.run(self.home.restart(is_flat))

    @rule(zone_h=st.integers(-12, 14), error_min=st.sampled_from([0, -10, 1500]))
    def set_the_clock_and_sync(self, zone_h, error_min):
        self.home.zone = timezone(timedelta(hours=zone_h))
        self.home.error = timedelta(minutes=error_min)
        self.runner.run(self.home.sync_and_compare())


@pytest.mark.soak
def test_the_panel_the_flash_and_the_history_agree():
    run_state_machine_as_test(Life, settings=settings(max_examples=40, stateful_step_count=10))
