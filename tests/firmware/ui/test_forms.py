"""The first run, the settings and the choice of activity, by keys and by touch."""

import pytest

from paee.image.filesystem import unpack
from paee_device.records.activities import CYCLING
from paee_device.records.profile import MALE, Profile
from paee_device.records.settings import Settings
from tests.support.screens import WEEK, each_shape, worn
from tests.support.world import WEARER, in_loop, logged, walk

ROWS = (
    *("goal", "energy", "show", "brightness", "sex", "age", "weight", "height", "units"),
    *("wrist", "pair", "strap", "stream", "reset"),
)


async def answer(wearer, index, cursor=0):
    if not wearer.has_touch:
        await wearer.pick(index, cursor)
    else:
        await wearer.tap(120, 110 + 68 * index)


async def dial(wearer, coarse, fine):
    """Turn each wheel by so many steps, and confirm."""
    for x, steps in ((60, coarse), (180, fine)):
        for _ in range(abs(steps)):
            if wearer.has_touch:
                await wearer.tap(x, 58 if steps > 0 else 170)
            else:
                await wearer.press("main" if steps > 0 else "power")
        if x == 180 or not wearer.has_touch:
            await wearer.select((120, 220))


class SettingsList:
    """Remembers where the cursor is."""

    def __init__(self, wearer):
        self._wearer, self._cursor = wearer, 0

    async def pick(self, name):
        await self._wearer.pick(ROWS.index(name), self._cursor)
        self._cursor = ROWS.index(name)


@each_shape
@pytest.mark.parametrize("imperial", [0, 1])
@in_loop
async def test_the_first_run_needs_no_computer(board, imperial):
    async with worn(board, profile=None) as wearer:
        assert wearer.looks_like("welcome")
        await wearer.select((120, 160))
        assert wearer.looks_like("first-units")
        await answer(wearer, imperial)
        assert wearer.looks_like("first-sex")
        await answer(wearer, MALE)
        assert wearer.looks_like("first-age")
        await dial(wearer, 1, -3)
        assert wearer.looks_like(f"first-weight-{'lb' if imperial else 'kg'}")
        await dial(wearer, 1, 2)
        assert wearer.looks_like(f"first-height-{'ft' if imperial else 'cm'}")
        assert wearer.stored(Profile) is None
        await dial(wearer, 1, -2)
        # From 70 kg and 170 cm, or from 154 lb and 5 ft 7 in.
        weight_dag, height_mm = (
            (round(166 * 45.359237), round(77 * 25.4)) if imperial else (8200, 1780)
        )
        assert wearer.stored(Profile).encode() == Profile(MALE, 42, weight_dag, height_mm).encode()
        assert wearer.reads("0", "kcal")
        await wearer.glance("wearer")
        assert set(wearer.texts()) >= ({"166 lb", "6 ft 5 in"} if imperial else {"82 kg", "178 cm"})


@each_shape
@in_loop
async def test_a_question_can_be_left_and_a_profile_from_elsewhere_ends_the_first_run(board):
    async with worn(board, profile=None) as wearer:
        await wearer.select((120, 160))
        await answer(wearer, 0)
        await (wearer.tap(20, 18) if wearer.has_touch else wearer.pick(2))
        assert wearer.reads("Units", "1 of 5")
        await wearer.run(
            "from paee_device.records.profile import Profile\n"
            "device.set_profile(Profile(0, 35, 6500, 1680))"
        )
        assert wearer.reads("0", "kcal")


@each_shape
@in_loop
async def test_every_setting_is_stored(board):
    async with worn(board) as wearer:
        await wearer.enter("wearer")
        assert wearer.looks_like("settings")
        rows = SettingsList(wearer)
        await rows.pick("goal")
        assert wearer.looks_like("goal")
        await dial(wearer, 1, 2)
        for name in ("energy", "show", "brightness"):
            await rows.pick(name)
        assert wearer.world.display.brightness == pytest.approx(0.8, abs=0.01)
        await rows.pick("sex")
        await answer(wearer, MALE)
        for name in ("age", "weight", "height"):
            await rows.pick(name)
            await dial(wearer, -1, 1)
        for name in ("units", "wrist", "strap", "stream"):
            await rows.pick(name)
            wearer.is_turned |= name == "wrist"
        assert any(text.startswith("Battery lasts") for text in wearer.texts())
        await answer(wearer, 1)
        assert wearer.looks_like("settings-last")
        switches = (
            "kilojoules",
            "total_energy",
            "imperial",
            "right_wrist",
            "strap",
            "stream_always",
        )
        expected = Settings(goal_kcal=520, brightness_percent=80, **dict.fromkeys(switches, 1))
        assert vars(wearer.stored(Settings)) == vars(expected)
        assert wearer.stored(Profile).encode() == Profile(MALE, 26, 5600, 1590).encode()


@each_shape
@in_loop
async def test_numbers_stop_at_their_limits_and_an_untouched_one_keeps_its_digits(board):
    profile = Profile(0, 118, 1530, 2490, rest_hr_bpm=52, extras_x1000={"fat": 25_000})
    files = {"/data/settings.bin": Settings(imperial=1, kilojoules=1, goal_kcal=9980).encode()}
    async with worn(board, profile=profile, files=files) as wearer:
        await wearer.enter("wearer")
        rows = SettingsList(wearer)
        for name, coarse in (("goal", 1), ("age", 1), ("weight", -1), ("height", 1)):
            await rows.pick(name)
            await dial(wearer, coarse, 0)
        profile.age_years = 120
        assert wearer.stored(Profile).encode() == profile.encode()
        assert wearer.stored(Settings).goal_kcal == 9980  # 41,800 kJ is beyond 9,990 kcal


@each_shape
@in_loop
async def test_reset_asks_first(board):
    async with worn(board, WEEK) as wearer:
        await wearer.enter("wearer")
        rows = SettingsList(wearer)
        await rows.pick("reset")
        assert wearer.looks_like("reset")
        await rows.pick("reset")  # the same press again is "Cancel"
        assert wearer.stored(Profile).encode() == WEARER.encode()
        await rows.pick("reset")
        await answer(wearer, 1)
        await wearer.world.run_for(5)
        assert wearer.reads("Welcome") and wearer.stored(Profile) is None
        assert not any(segment.paee_cal for segment in logged(wearer.world))


@each_shape
@in_loop
async def test_a_choice_is_logged_shown_and_ends_after_a_long_rest(board):
    async with worn(board) as wearer:
        await wearer.select((120, 170))
        assert wearer.looks_like("choose")
        await wearer.pick(3)
        assert wearer.reads("Cycling", "[L]")
        walk(wearer.world, 130)
        await wearer.world.run_for(130)
        assert logged(wearer.world)[-1].activity == CYCLING
        await wearer.world.run_for(800)
        await wearer.glance()
        assert "[L]" not in wearer.texts()


@each_shape
@in_loop
async def test_a_list_goes_round_and_can_be_left_with_nothing_changed(board):
    async with worn(board) as wearer:
        before = unpack(wearer.world.flash_image()).get("/data/choice.bin")
        await wearer.select((120, 170))
        await (wearer.tap(60, 224) if wearer.has_touch else wearer.press("power"))
        assert wearer.reads("Not worn")
        await wearer.select((20, 18))
        assert wearer.reads("0", "kcal")
        assert unpack(wearer.world.flash_image()).get("/data/choice.bin") == before


@in_loop
async def test_a_setting_that_flash_refuses_is_shown_as_a_fault():
    async with worn("m5stickc-plus2") as wearer:
        await wearer.enter("wearer")
        await wearer.run("device.set_settings = lambda _: open('/no/such/folder', 'w')")
        await SettingsList(wearer).pick("energy")
        assert wearer.reads("Storage fault")
