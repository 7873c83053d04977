"""A workout, from the unit's own screen to another app."""

import json

import pytest

from paee.history import History
from paee.link.syncing import sync_history
from tests.support.history import read_fit
from tests.support.radio import on_air
from tests.support.screens import each_shape, worn
from tests.support.world import in_loop, walk


@each_shape
@in_loop
async def test_a_fit_file_equals_the_units_summary_after_a_power_cut(board, paee, tmp_path):
    async with worn(board) as wearer:
        world = wearer.world
        walk(world, 600)
        await wearer.enter("workouts")
        await wearer.pick(1)
        await world.run_for(140)
        world.cut_power()
        await world.run_for(30)
        world.power_on()
        await world.run_for(100)
        await wearer.press()
        await wearer.select((120, 180))
        await wearer.button(1)
        shown, flash = wearer.texts(), world.flash_image()
    async with on_air(board, image=flash) as (_, air):  # the unit above has a probe and no radio
        with History(tmp_path / "history") as history:
            await sync_history(await air.connect(), history, None)

    history = ("--history", tmp_path / "history")
    workout = json.loads(paee("workouts", "--json", *history).out)
    paee("export", "--workout", workout["id"], "--out", tmp_path / "run.fit", *history)
    (session,) = read_fit(tmp_path / "run.fit")["session"]
    timer_s = session["total_timer_time"]
    assert "{}:{:02}".format(*divmod(int(timer_s + 0.5), 60)) in shown
    assert str(session["total_calories"]) in shown and session["total_calories"] > 3
    assert session["sport"] == "running"
    assert timer_s == pytest.approx(220, abs=10)  # the cut costs the 20 s of the open segment
    assert session["total_elapsed_time"] == pytest.approx(275, abs=10)
