"""The settings and the choice of activity, by keys and by touch."""

import pytest

from paee.image.filesystem import unpack
from paee.simulator.scenario.screens import SETTINGS
from paee_device.records.activities import CYCLING
from paee_device.records.profile import MALE, Profile
from paee_device.records.settings import Settings
from tests.support.screens import WEEK, each_shape, worn
from tests.support.world import WEARER, in_loop, logged, walk


class SettingsList:
    """Remembers where the cursor is."""

    def __init__(self, wearer):
        self._wearer, self._cursor = wearer, 0

    async def pick(self, name):
        await self._wearer.pick(SETTINGS.index(name), self._cursor)
        self._cursor = SETTINGS.index(name)


@each_shape
@in_loop
async def test_every_setting_is_stored(board):
    async with worn(board) as wearer:
        await wearer.enter("wearer")
        assert wearer.looks_like("settings")
        rows = SettingsList(wearer)
        await rows.pick("goal")
        assert wearer.looks_like("goal")
        await wearer.dial(1, 2, 0)
        for name in ("energy", "show", "brightness"):
            await rows.pick(name)
        assert wearer.world.display.brightness == pytest.approx(0.8, abs=0.01)
        await rows.pick("sex")
        await wearer.answer(MALE)
        for name in ("age", "weight", "height"):
            await rows.pick(name)
            await wearer.dial(-1, 1)
        for name in ("units", "wrist", "strap", "stream-always"):
            await rows.pick(name)
            wearer.is_turned |= name == "wrist"
        assert any(text.startswith("Battery lasts") for text in wearer.texts())
        await wearer.answer(1)
        await rows.pick("saver")
        assert wearer.looks_like("settings-last")
        switches = (
            "kilojoules",
            "total_energy",
            "imperial",
            "right_wrist",
            "strap",
            "stream_always",
            "battery_saver",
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
            await wearer.dial(coarse, *[0] * (2 if name == "goal" else 1))
        profile.age_years = 120
        assert wearer.stored(Profile).encode() == profile.encode()
        assert wearer.stored(Settings).goal_kcal == 9988  # 41,790 kJ


@each_shape
@in_loop
async def test_reset_asks_first(board):
    async with worn(board, WEEK) as wearer:
        await wearer.enter("wearer")
        rows = SettingsList(wearer)
        await rows.pick("reset")
        assert wearer.looks_like("reset")
        assert wearer.reads("Erases history, profile,", "settings and pairings.")
        await wearer.button(0)
        assert wearer.stored(Profile).encode() == WEARER.encode()
        await rows.pick("reset")
        await wearer.button(1)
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
async def test_a_setting_that_flash_refuses_holds_and_is_shown_as_a_fault():
    async with worn("m5stickc-plus2") as wearer:
        await wearer.run(
            "from paee_device.storage import files\n"
            "files.replace = lambda *_: open('/no/such/folder', 'w')"
        )
        await wearer.open_setting("energy")
        await wearer.glance()
        assert wearer.reads("See Status") and wearer.reads("0", "kJ")


@each_shape
@in_loop
async def test_the_goal_in_kj_is_the_same_in_its_editor_and_everywhere_else(board):
    files = {"/data/settings.bin": Settings(kilojoules=1, goal_kcal=520).encode()}
    async with worn(board, files=files) as wearer:
        for turns, before, after in ((0, 0, 0), "2180", "2,180"), ((0, 0, 2), "2180", "2,200"):
            await wearer.open_setting("goal")
            assert wearer.reads(before, "kJ")
            await wearer.dial(*turns)
            assert wearer.reads(f"{after} kJ", "Daily goal")
            await wearer.glance()
            assert wearer.reads(f"of {after}")
        assert wearer.stored(Settings).goal_kcal == 526


@each_shape
@in_loop
async def test_the_date_and_the_time_are_set_in_the_settings(board):
    async with worn(board) as wearer:
        await wearer.open_setting("date")
        assert wearer.reads("18", "Jun", "2026") and wearer.looks_like("date")
        await wearer.dial(13, -4, 2)  # the 31st of February 2028 is its 29th
        assert wearer.looks_like("time")
        await wearer.dial(5, 2, -2)  # the hours and the minutes each go round
        await wearer.glance()
        assert wearer.reads("Tue 29 Feb") and wearer.texts()[0] in ("00:59", "01:00")


@each_shape
@pytest.mark.parametrize("accept", [False, True])
@in_loop
async def test_an_update_lights_the_display_and_waits_for_an_answer(board, accept):
    async with worn(board) as wearer:
        await wearer.world.run_for(15)
        await wearer.run(
            "real = device.update\n"
            "class Update:\n"
            "    is_asking = True\n"
            "    def __getattr__(self, name): return getattr(real, name)\n"
            "    def answer(self, given): self.is_asking = False; print('answer', given)\n"
            "device.update = Update()"
        )
        await wearer.world.run_for(40)
        assert wearer.looks_like("update")
        await wearer.answer_update(accept)
        assert f"answer {accept}" in wearer.world.console and wearer.reads("0", "kcal")
