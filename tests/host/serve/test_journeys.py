"""What a new user does with `paee demo --serve`, through the real page in Chromium."""

import csv
import io
import subprocess
import sys

import pytest

from paee.simulator.scenario.screens import PAGES, SETTINGS
from tests.support.browser import browser, page  # noqa: F401
from tests.support.served import Visitor, serving

PAEE = (sys.executable, "-m", "paee")


def paee(*words):
    return subprocess.run([*PAEE, *words], capture_output=True, text=True, check=True).stdout


def open_setting(visitor, name):
    """From Now. Time stands still until the first press, so the display cannot go dark."""
    visitor.page.click("text=Pause")
    visitor.page.wait_for_selector("[aria-pressed=true] >> text=Pause")
    for _ in range(PAGES.index("wearer")):
        visitor.do(visitor.hand.press())
    visitor.do(visitor.hand.select((120, 180)))
    visitor.do(visitor.hand.pick(SETTINGS.index(name)))


@pytest.mark.parametrize("placement", ["waist", "wrist"])
def test_a_reset_leads_through_first_run_to_a_working_unit(page, placement):  # noqa: F811
    with serving("demo", "--placement", placement) as served:
        visitor = Visitor(page, served)
        page.wait_for_selector("#rows tr")
        open_setting(visitor, "reset")
        visitor.do(visitor.hand.button(1))
        assert visitor.sees("welcome", rows=slice(40, 100), columns=slice(240))
        page.wait_for_selector("#none")
        assert page.inner_text("#total-count") == "0"

        visitor.do(visitor.hand.first_run())
        page.click("[data-speed='600']")
        page.wait_for_selector("#total-kcal:not(:text-is('0'))")
        assert page.inner_text("#link") == "Connected"


def test_a_setting_survives_a_power_cut(page):  # noqa: F811
    with serving("demo") as served:
        visitor = Visitor(page, served)
        open_setting(visitor, "wrist")
        visitor.do(visitor.hand.answer(1))
        page.wait_for_selector("#unit.turned")
        page.click("text=Cut the power")
        page.wait_for_selector("text=Switched off")
        page.click("text=Switch on")
        page.wait_for_selector("#dark", state="hidden")
        assert page.is_visible("#unit.turned")
        visitor.do(visitor.hand.tap(220, 224))  # the arrow to the next page, as it is shown
        assert visitor.sees(PAGES[1])


def test_a_second_demo_is_another_unit_in_a_history_of_its_own(page, tmp_path):  # noqa: F811
    for _ in range(2):
        with serving("demo") as served:
            visitor = Visitor(page, served)
            page.hover("[data-key=main]")
            page.mouse.down()
            assert visitor.sees("pairing")
            page.mouse.up()
            with subprocess.Popen(
                [*PAEE, "pair", "--simulator", served.radio_port], stdin=subprocess.PIPE, text=True
            ) as pairing:
                pairing.communicate(page.inner_text("text=The passkey is")[-7:-1] + "\n")
            assert pairing.returncode == 0
            paee("sync", "--simulator", served.radio_port)
    [history] = (tmp_path / "paee-home").glob("*.sqlite")
    assert history.name != "history.sqlite"
    days = list(csv.DictReader(io.StringIO(paee("export", "--by", "day", "--history", history))))
    assert len({day["unit"] for day in days}) == 2
