"""The first run, by keys and by touch."""

import pytest

from paee_device.records.profile import MALE, Profile
from tests.support.screens import each_shape, worn
from tests.support.world import in_loop


async def start(wearer, questions):
    """Begin, and answer this many of the first questions."""
    await wearer.select((120, 160))
    for question in range(questions):
        await (wearer.answer(question) if question < 2 else wearer.dial(0, 0))


async def go_back(wearer, cursor=0):
    await (wearer.select((20, 18)) if wearer.has_touch else wearer.pick(2, cursor))


@each_shape
@pytest.mark.parametrize("imperial", [0, 1])
@in_loop
async def test_the_first_run_needs_no_computer_and_ends_with_a_summary(board, imperial):
    async with worn(board, now=None, profile=None) as wearer:
        assert wearer.looks_like("welcome")
        await wearer.select((120, 160))
        assert wearer.looks_like("first-units")
        await wearer.answer(imperial)
        assert wearer.looks_like("first-sex")
        await wearer.answer(MALE)
        assert wearer.looks_like("first-age")
        await wearer.dial(1, -3)
        assert wearer.looks_like(f"first-weight-{'lb' if imperial else 'kg'}")
        await wearer.dial(1, 2)
        assert wearer.looks_like(f"first-height-{'ft' if imperial else 'cm'}")
        await wearer.dial(1, -2)
        await wearer.dial(2, 2, 1)
        await wearer.dial(-3, 1, 0)
        body = "166 lb, 6 ft 5 in" if imperial else "82 kg, 178 cm"
        assert wearer.reads("Male, 42 years", body, "3 Mar 2027, 09:10")
        assert imperial or wearer.looks_like("first-summary")
        assert wearer.stored(Profile) is None
        await wearer.button(1, cursor=1)
        # From 70 kg and 170 cm, or from 154 lb and 5 ft 7 in.
        weight_dag, height_mm = (
            (round(166 * 45.359237), round(77 * 25.4)) if imperial else (8200, 1780)
        )
        assert wearer.stored(Profile).encode() == Profile(MALE, 42, weight_dag, height_mm).encode()
        assert wearer.reads("09:10", "Wed 3 Mar") and wearer.reads("0", "kcal")


@each_shape
@pytest.mark.parametrize("gap_s", [0.2, 0.4])
@in_loop
async def test_a_double_tap_skips_no_question(board, gap_s):
    async with worn(board, profile=None) as wearer:
        world = wearer.world
        await start(wearer, 2 if wearer.has_touch else 0)
        for _ in range(2):
            world.touch(120, 220, 90) if wearer.has_touch else world.press("side", 90)
            await world.run_for(gap_s)
        await world.run_for(1)
        assert wearer.reads("4 of 7", "Weight") if wearer.has_touch else wearer.reads("2 of 7")


@each_shape
@in_loop
async def test_the_answers_outlast_a_dark_display_and_can_be_changed_from_the_summary(board):
    async with worn(board, profile=None) as wearer:
        await start(wearer, 2)
        await wearer.dial(2, 0)
        await wearer.world.run_for(300)
        assert not wearer.world.display.lit
        await wearer.press()
        assert wearer.reads("4 of 7", "Weight")
        for wheels in (2, 2, 3, 3):
            await wearer.dial(*[0] * wheels)
        assert wearer.reads("Male, 55 years", "70 kg, 170 cm")
        await wearer.button(0, cursor=1)
        assert wearer.reads("[/]", "Metric")
        await wearer.answer(0)
        assert wearer.reads("[/]", "Male")
        await wearer.answer(1, cursor=1)
        assert wearer.reads("55", "years")


@each_shape
@in_loop
async def test_going_back_shows_a_tick_and_a_profile_from_a_host_ends_the_first_run(board):
    async with worn(board, profile=None) as wearer:
        await start(wearer, 0)
        assert "[/]" not in wearer.texts()
        await wearer.answer(1)
        await go_back(wearer)
        assert wearer.reads("1 of 7", "Units") and wearer.reads("[/]", "Imperial")
        await go_back(wearer, cursor=1)
        assert wearer.reads("Welcome")
        await start(wearer, 1)
        await wearer.run(
            "from paee_device.records.profile import Profile\n"
            "device.set_profile(Profile(0, 35, 6500, 1680))"
        )
        assert wearer.reads("0", "kcal")


@each_shape
@in_loop
async def test_a_date_and_a_time_that_are_passed_over_leave_the_clock_unset(board):
    async with worn(board, now=None, profile=None) as wearer:
        await wearer.first_run()
        assert wearer.reads("Time not set") and wearer.reads("0", "kcal")
