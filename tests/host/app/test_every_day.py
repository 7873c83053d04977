"""The app in Chromium, against the whole firmware in the simulator."""

import csv
import json
from datetime import date, datetime, timedelta

import pytest

from paee.history import History
from paee.image.filesystem import pack, unpack
from paee.link.syncing import sync_history
from paee_device.records.profile import Profile
from paee_device.records.settings import Settings
from tests.support.browser import browser, cut_off_on_a_phone, serious_violations  # noqa: F401
from tests.support.log_files import write_log
from tests.support.phone import NOW, Phone, context, phone_context  # noqa: F401
from tests.support.phone_data import LOG_ID, ZONE, made_up_days
from tests.support.phone_sites import (
    BOARD,
    WATCHED_WITH_RADIO,
    SimulatedUnit,
    unit_files,
    unit_image,
)
from tests.support.released import released_unit_files
from tests.support.screens import Wearer
from tests.support.world import WEARER, walk

# ruff: noqa: F811
BEFORE_THE_CHANGE = datetime(2026, 10, 25, 2, 58, tzinfo=ZONE)  # at 03:00 it is 02:00 again
MORNING = made_up_days(date(2026, 10, 25), NOW - timedelta(hours=10))


def stored(unit, kind, name):
    return kind.decode(unpack(unit.world.flash_image())[f"/data/{name}.bin"])


def export_from_a_computer(paee, unit, path):
    async def sync():
        with History(path) as history:
            async with await unit.air.connect() as client:
                await sync_history(client, history, None)

    unit.run(sync)
    return paee("export", "--by", "day", "--history", path).out


def test_first_use_and_then_the_same_figures_everywhere_across_a_change_of_the_clocks(
    browser, paee, tmp_path
):
    log = made_up_days(date(2026, 10, 23), BEFORE_THE_CHANGE - timedelta(minutes=5), moving_s=300)
    image = unit_image(write_log(log, LOG_ID))
    with (
        SimulatedUnit(image, main=WATCHED_WITH_RADIO, prepare=Wearer) as unit,
        phone_context(browser, BEFORE_THE_CHANGE) as context,
    ):
        phone, wearer = Phone(context, unit.url), unit.prepared
        phone.connect(unit, until="About you")
        phone.page.get_by_label("Female").check()
        for label, value in (("Age", "35"), ("Weight", "65"), ("Height", "168")):
            phone.page.get_by_label(label).fill(value)
        phone.tap("Save")
        phone.sees("Your unit is ready")
        unit.wait(2)
        assert stored(unit, Profile, "profile").encode() == WEARER.encode()
        assert not unit.air.stack.radio.le_connections

        unit.run(lambda: walk(unit.world, 240))
        unit.wait(280)
        unit.run(wearer.glance)
        assert any(text.startswith("02:0") for text in wearer.texts()), wearer.texts()
        context.clock.set_system_time(BEFORE_THE_CHANGE.timestamp() + 330)
        phone.connect(unit, "Sync")
        phone.go("#today")
        energy, steps = phone.text("#energy"), phone.text(".tiles dd")
        _, minutes, _, kcal, _ = phone.text("#amounts li:has-text('Running')").split()
        unit.run(wearer.glance)
        assert {energy, steps} <= set(wearer.texts())
        unit.run(lambda: wearer.glance("activities"))
        assert wearer.reads(kcal, f"0:{minutes}", "Running")

        in_the_app = phone.days()
        exported = export_from_a_computer(paee, unit, tmp_path / "history.sqlite")
        on_the_computer = list(csv.DictReader(exported.splitlines()))
        assert [row["day"] for row in in_the_app] == ["2026-10-23", "2026-10-24"]
        assert in_the_app[0] == on_the_computer[0]
        # The unit has measured a few more seconds, with no movement, since the phone synced.
        keys = ("paee_kcal", "steps", "moderate_s", "vigorous_s", "walking.duration_s")
        assert [in_the_app[1][key] for key in keys] == [on_the_computer[1][key] for key in keys]
        assert f"{float(in_the_app[1]['paee_kcal']):.0f}" == energy


@pytest.mark.soak
def test_settings_a_choice_and_a_live_workout_reach_the_unit(context):
    with SimulatedUnit(unit_image(unit_files(MORNING))) as unit:
        phone = Phone(context, unit.url)
        phone.connect(unit)
        phone.go("#settings")
        phone.tap("Goal and display")
        phone.page.get_by_label("Daily goal").fill("750")
        phone.page.get_by_label("kJ", exact=True).check()
        phone.connect(unit, "Save", "Saved on the unit")
        phone.sees("3,138 kJ a day")
        unit.wait(2)
        settings = stored(unit, Settings, "settings")
        assert (settings.goal_kcal, settings.kilojoules) == (750, 1)

        phone.tap("Activity now")
        phone.page.get_by_label("Cycling").check()
        phone.connect(unit, "Choose", "Saved on the unit")
        phone.page.get_by_role("button", name="Activity now Cycling").wait_for()

        phone.go("#workouts")
        phone.tap("Start")
        phone.page.get_by_label("Running").check()
        phone.connect(unit, "Start", "kJ a minute")
        unit.run(lambda: walk(unit.world, 200))
        for _ in range(3):  # in steps, so that the unit hears from the phone in between
            unit.wait(30)
        phone.page.get_by_role("timer").filter(has_not_text="00:").wait_for()
        phone.tap("Pause")
        phone.sees("Running, paused")
        live_kj = phone.text("#live dd")
        assert serious_violations(phone.page) == cut_off_on_a_phone(phone.page) == []
        phone.tap("Finish")
        phone.sees("The workout is saved")
        phone.go("#workouts")
        assert phone.text(".rows .row").startswith("Running") and float(live_kj) > 0
        assert phone.text(".rows .row b") == f"{live_kj} kJ"


def test_a_unit_of_the_first_release_syncs_at_the_smallest_mtu(context, paee, tmp_path):
    files = released_unit_files(BOARD) | write_log(MORNING, LOG_ID, version=1)
    with SimulatedUnit(pack(files | {"/data/profile.bin": WEARER.encode()}, 512), mtu=23) as unit:
        phone = Phone(context, unit.url)
        phone.connect(unit)
        [day] = phone.days()
        assert float(day["paee_kcal"]) == sum(each.paee_cal for each in MORNING) / 1000
        backup = phone.back_up()
        assert not json.loads(backup.read_text())["units"][0]["isSerialWhole"]

        history = tmp_path / "history.sqlite"
        exported = export_from_a_computer(paee, unit, history)
        assert paee("import", backup, "--history", history).out.startswith("Added 0 segments")
        assert paee("export", "--by", "day", "--history", history).out == exported
