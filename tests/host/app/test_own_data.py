"""The site that `paee app --out` writes, at a sub-path of a plain static host.

This Chromium has no Web Bluetooth, as an iPhone has none, so the data comes from backups.
"""

import json
from datetime import date

import pytest

from tests.support.browser import browser, cut_off_on_a_phone, serious_violations  # noqa: F401
from tests.support.phone import NOW, Phone, context, phone_context  # noqa: F401
from tests.support.phone_data import FROZEN_DAYS, backup_of, made_up_days
from tests.support.phone_sites import static_site
from tests.support.released import FROZEN

# ruff: noqa: F811
LOG = made_up_days(date(2026, 10, 23), NOW, moving_s=120)
TODAY = [each for each in LOG if each.day() == LOG[-1].day()]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("host")
    with static_site(folder) as server:
        server.backup = folder / "backup.json"
        server.backup.write_text(json.dumps(backup_of(LOG)))
        yield server


@pytest.fixture
def phone(context, site):
    context.add_init_script("delete Navigator.prototype.bluetooth")
    opened = Phone(context, site.url)
    opened.sees("This browser has no Bluetooth")
    opened.restore(site.backup)
    opened.sees("Through the day")
    return opened


def tap_the_chart(phone, hour):
    chart = phone.page.locator("#profile svg")
    chart.scroll_into_view_if_needed()
    width = chart.bounding_box()["width"]
    chart.tap(position={"x": 38 + (width - 38) * (hour - 6) / 24, "y": 60})


def test_a_correction_by_touch_reaches_every_export_and_can_be_undone(phone, paee, tmp_path):
    before = phone.text("#energy")
    assert before == f"{sum(each.paee_cal for each in TODAY) / 1000:.0f}"
    tap_the_chart(phone, 9.5)
    assert phone.page.get_by_label("Sitting").is_checked()
    phone.page.get_by_label("From").fill("09:00")
    phone.page.get_by_label("To", exact=True).fill("09:30")
    phone.page.get_by_label("Household").check()
    phone.tap("Correct")
    phone.sees("Corrected to household")
    assert phone.text("#energy") != before

    history, backup = ("--history", tmp_path / "history.sqlite"), phone.back_up()
    for _ in range(2):
        assert paee("import", backup, *history).code == 0
        assert paee("export", "--by", "day", *history).out == phone.days_csv()
    assert [day["corrected_s"] for day in phone.days()] == ["0.0", "0.0", "1800.0"]

    phone.go("#today")
    phone.tap("Undo 09:00")
    phone.page.get_by_text("Corrected to household").wait_for(state="detached")
    phone.go("#settings")
    phone.restore(backup, "Restore", "had all of its activity already")
    phone.go("#today")
    assert (phone.text("#energy"), "Corrected" in phone.text("main")) == (before, False)


def test_a_workout_is_the_same_file_as_the_computer_writes(phone, site, paee, tmp_path):
    paee("import", site.backup)
    workouts = [json.loads(line) for line in paee("workouts", "--json").out.splitlines()]
    phone.go("#workouts")
    assert phone.page.locator(".rows .row").count() == len(workouts)
    phone.page.locator(".rows .row").first.tap()
    for suffix in ("fit", "tcx"):
        path = tmp_path / f"workout.{suffix}"
        assert paee("export", "--workout", workouts[-1]["id"], "--out", path).code == 0
        assert phone.download(f"Share as {suffix.upper()}").read_bytes() == path.read_bytes()


def test_it_starts_and_works_offline(browser, site):
    with phone_context(browser, service_workers="allow") as context:
        phone = Phone(context, site.url)
        phone.page.evaluate("navigator.serviceWorker.ready")
        phone.page.close()
        site.is_down = True
        try:
            offline = Phone(context, site.url)
            offline.restore(site.backup)  # this needs the interpreter
            offline.sees("Through the day")
        finally:
            site.is_down = False


def test_the_policy_blocks_every_other_origin(context, site):
    other = site.url.replace("127.0.0.1", "localhost")  # the same test server, by another name
    blocked = """(url) => new Promise((resolve) => {
        addEventListener("securitypolicyviolation", (event) => resolve(event.effectiveDirective));
        fetch(url, { mode: "no-cors" }).then(() => resolve("fetched"), () => {});
    })"""
    assert Phone(context, site.url).page.evaluate(blocked, other) == "connect-src"


def test_a_bad_backup_changes_nothing_and_deleting_leaves_nothing(phone, site, tmp_path):
    phone.go("#settings")
    phone.sees("has not promised to keep your data")
    changed = backup_of(LOG[:9], "OTHER")
    changed["units"][0]["logs"][0]["segments"].pop()
    for text, words in (
        (json.dumps(changed), "checksum does not match"),
        (site.backup.read_text()[:-9], "not a paee backup"),
        (json.dumps(changed | {"version": 2}), "from a newer app"),
    ):
        (tmp_path / "bad.json").write_text(text)
        phone.restore(tmp_path / "bad.json", "Restore", words)
        phone.tap("Close")
    assert json.loads(phone.back_up().read_text()) == json.loads(site.backup.read_text())
    phone.tap("Delete everything")
    phone.tap("Delete")
    phone.sees("See what your day cost")
    assert phone.stores() == {"days": [], "summaries": [], "units": []}


def test_every_screen_fits_a_phone_and_can_be_used_without_sight(phone):
    def check():
        assert serious_violations(phone.page) == cut_off_on_a_phone(phone.page) == []

    for address in ("#trends/year", "#workouts", "#settings", "#today"):
        phone.go(address)
        check()
    phone.page.focus("#profile svg")
    for key in ("Home", "ArrowRight", "Enter"):
        phone.page.keyboard.press(key)
    phone.sees("What was this?")
    check()
    phone.page.keyboard.press("Escape")
    assert "Lying" in phone.page.get_attribute(":focus", "aria-valuetext")

    phone.go("#trends")
    assert phone.text("#energy") == f"{sum(each.paee_cal for each in LOG) / 1000:,.0f}"
    phone.page.locator("#bars svg").tap(position={"x": 240, "y": 100})
    phone.tap("Open Sat 24 Oct")
    phone.sees("Yesterday")
    assert phone.text(".tiles div:has-text('Worn') dd") == "25 h 00 min"


def test_a_units_text_stays_text(context, site, tmp_path):
    serial = '=1+1,"<b>;@'
    (tmp_path / "odd.json").write_text(json.dumps(backup_of(LOG[:9], serial)))
    phone = Phone(context, site.url)
    phone.restore(tmp_path / "odd.json")
    assert phone.days()[0]["unit"] == "'=1+1,\"<b>;'@"
    assert phone.text(".chip") == serial


def test_storage_of_version_1_opens_whole(context, site):
    phone = Phone(context, site.url)
    phone.fill_stores(json.loads((FROZEN / "phone-storage-v1.json").read_text()))
    phone.page.reload()
    phone.sees("Corrected to")
    figures = [(d["day"], float(d["paee_kcal"]), int(d["steps"])) for d in phone.days()]
    assert figures == [day[:3] for day in FROZEN_DAYS]
    backup = json.loads((FROZEN / "phone-backup-v1.json").read_text())
    assert json.loads(phone.back_up().read_text())["units"] == backup["units"]
