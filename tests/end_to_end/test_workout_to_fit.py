"""A workout from the unit's own screen, through a power cut and a sync, to a FIT file."""

import json
from datetime import timedelta, timezone

import numpy as np
import pytest

from paee.history import History
from paee.image.filesystem import build_image
from paee.link.syncing import sync_history
from paee.simulator.ble import VirtualBle
from paee.simulator.demo.motion import MOTIONS, make_up
from paee.simulator.world import World
from tests.support.history import read_fit
from tests.support.screens import WATCHED, Wearer
from tests.support.world import NOON, WEARER, each_board, in_loop

ZONE = timezone(timedelta(hours=2))


async def switch_on(world):
    world.power_on()
    while not world.display.lit:
        await world.run_for(0.5)
    await world.run_for(0.5)


async def run_with_a_power_cut(world, wearer):
    """Return the summary's time in seconds, and its kcal."""
    motion = MOTIONS[world.spec.placement]["running"]
    world.wear([(world.now_us, make_up(motion, 500, np.random.default_rng(0)).astype(np.int16))])
    await wearer.enter("workouts")
    await wearer.pick(1)
    await world.run_for(150)
    world.cut_power()
    await world.run_for(20)
    await switch_on(world)
    assert wearer.reads("Running")
    await world.run_for(100)
    await wearer.press()
    await wearer.select((120, 180))
    await wearer.button(1)
    texts = wearer.texts()
    time, kcal = texts[texts.index("kcal") - 2 :][:2]
    minutes, seconds = map(int, time.split(":"))
    return 60 * minutes + seconds, int(kcal)


@each_board
@in_loop
async def test_the_fit_file_equals_the_units_summary(board, paee, tmp_path):
    image = build_image(board, extra_files={"/data/profile.bin": WEARER.encode()}, blocks=384)
    with World(board, image, main=WATCHED % "app.screens, app.radio") as world:
        async with VirtualBle(world) as air:
            wearer = Wearer(world)
            await switch_on(world)
            # The wearer sets the local time by hand, and no host has ever given the zone.
            await wearer.run("device.timekeeper.set_local_time(530 * 86_400 + 14 * 3600)")
            set_at_us = world.now_us
            duration_s, kcal = await run_with_a_power_cut(world, wearer)
            async with await air.connect() as client:
                now = NOON + timedelta(microseconds=world.now_us - set_at_us)
                with History(tmp_path / "history") as history:
                    await sync_history(client, history, now.astimezone(ZONE))
    assert 215 < duration_s < 255 and kcal > 20  # the cut costs the open segment, at most 60 s

    flags = ("--history", tmp_path / "history")
    (listed,) = map(json.loads, paee("workouts", "--json", *flags).out.splitlines())
    assert paee("export", "--workout", listed["id"], "--out", tmp_path / "a.fit", *flags).code == 0
    (session,) = read_fit(tmp_path / "a.fit")["session"]
    assert (session["sport"], session["total_calories"]) == ("running", kcal)
    assert session["total_timer_time"] == pytest.approx(duration_s, abs=0.5)
    assert timedelta(0) < session["start_time"] - NOON < timedelta(seconds=30)
