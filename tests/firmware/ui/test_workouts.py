"""Workouts on the unit's own screens."""

import pytest

from paee.parameters.recognisers import shipped_recogniser
from paee.simulator.hardware.receiver import second_of_nmea
from paee_device.records.activities import FIRST_CUSTOM
from paee_device.records.settings import Settings
from paee_device.records.workouts import find_workouts
from tests.support.screens import WEEK, each_shape, parameter_set, worn
from tests.support.world import NOON, STRIDE_MG, in_loop, logged, walk


def seconds_shown(wearer):
    """Read the large time. It is the last text with a colon and digits alone."""
    text = [text for text in wearer.texts() if ":" in text and text.replace(":", "").isdigit()][-1]
    minutes, seconds = map(int, text.split(":"))
    return 60 * minutes + seconds


async def look_again(wearer, after_s):
    await wearer.world.run_for(after_s)
    await wearer.press()


@each_shape
@in_loop
async def test_a_workout_is_started_paused_resumed_and_stopped(board):
    async with worn(board) as wearer:
        world = wearer.world
        walk(world, 600)
        await wearer.enter("workouts")
        assert wearer.looks_like("start-workout")
        await wearer.pick(1)
        await look_again(wearer, 100)
        assert wearer.reads("Running") and seconds_shown(wearer) == pytest.approx(102, abs=2)
        assert wearer.reads(f"{0.0025 * 65 * STRIDE_MG * 0.06:.1f}", "kcal/min")
        before_s = seconds_shown(wearer)
        await world.run_for(3)
        assert seconds_shown(wearer) - before_s == pytest.approx(3, abs=1)
        await wearer.run("status.hr_bpm, status.speed_cm_s = 152, 310")
        assert wearer.reads("152", "bpm", "11.2", "km/h")
        await wearer.select((120, 180))
        assert wearer.reads("Paused", "Running")
        paused_s = seconds_shown(wearer)
        await look_again(wearer, 100)
        assert wearer.reads("Paused") and seconds_shown(wearer) == paused_s
        await wearer.select((120, 180))
        await wearer.button(0)
        await look_again(wearer, 60)
        await wearer.select((120, 180))
        await wearer.button(1)
        (workout,) = find_workouts(logged(world))
        assert seconds_shown(wearer) == round(workout.duration_ms / 1000)
        assert workout.duration_ms / 1000 == pytest.approx(paused_s + 62, abs=2)
        assert wearer.reads(f"{workout.paee_cal / 1000:.0f}", "kcal")
        await wearer.select((120, 210))
        assert wearer.reads("Workouts") and wearer.reads("[J]", "18 Jun")


@each_shape
@in_loop
async def test_the_latest_are_listed_with_those_that_nobody_started(board):
    async with worn(board, WEEK) as wearer:
        await wearer.glance("workouts")
        await wearer.select((120, 70))
        if not wearer.has_touch:
            await wearer.pick(1)
        assert wearer.looks_like("latest")
        assert wearer.reads("[G]", "13 min", "18 Jun 19:27", "[J]", "26 min", "18 Jun 18:00")
        await wearer.pick(1)
        assert wearer.reads("26:00", "194", "kcal", "7.5", "kcal/min", "4,160", "steps")
        assert wearer.looks_like("summary")


@each_shape
@in_loop
async def test_the_largest_figures_fit(board):
    files = {"/data/settings.bin": Settings(kilojoules=1, imperial=1).encode()}
    async with worn(board, files=files, params=parameter_set("W" * 24)) as wearer:
        await wearer.world.run_for(4)  # until the unit has stopped looking for a GPS receiver
        await wearer.run(
            f"device.start_workout({FIRST_CUSTOM})\n"
            "device.workout.progress = lambda _: (86_399_000, 9_999_000)\n"
            "status.hr_bpm = 200"
        )
        await wearer.press()
        for _ in range(3):
            wearer.world.feed_uart(second_of_nmea(NOON, 25.0))
            await wearer.world.run_for(1)
        assert wearer.reads("23:59:59", "41,836", "kJ") and wearer.reads("55.9", "mph")
        assert wearer.looks_like("workout-largest")
        await wearer.select((120, 180))
        assert wearer.looks_like("paused")


@each_shape
@in_loop
async def test_a_choice_or_a_workout_that_was_left_on_is_asked_about(board):
    async with worn(board, recogniser=shipped_recogniser("waist")) as wearer:
        await wearer.run("device.choose(10, on_unit=True)")
        await look_again(wearer, 200)
        assert wearer.reads("Still doing this?", "Cycling") and wearer.looks_like("doubt")
        await wearer.button(1)
        assert wearer.reads("Cycling", "[L]")
        await look_again(wearer, 200)
        await wearer.button(0)
        assert wearer.reads("kcal", "of 400") and "[L]" not in wearer.texts()
        await wearer.run("assert device.choice.activity == 255; device.start_workout(9)")
        await look_again(wearer, 200)
        await wearer.button(0)
        await wearer.button(1)
        await wearer.select((120, 210))
        assert wearer.reads("Workouts") and wearer.reads("[J]", "18 Jun")
