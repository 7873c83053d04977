"""The phone app in Chromium."""

import csv
import json
import re
from contextlib import contextmanager
from datetime import datetime

import pytest

from tests.support.browser import PHONE
from tests.support.phone_data import ZONE

NOW = datetime(2026, 10, 25, 19, 30, tzinfo=ZONE)  # the clocks went back that morning
PATIENCE_MS = 120_000


class Phone:
    """One tab of the app, and what a wearer does in it."""

    def __init__(self, context, url):
        self.context, self.url = context, url
        self.page = context.new_page()
        self.page.set_default_timeout(PATIENCE_MS)
        self.page.goto(url)
        self.page.wait_for_selector("h1")

    def tap(self, name):
        """Tap the button or the link whose name starts so, in the topmost dialog if one is open."""
        dialogs = self.page.locator("dialog[open]")
        place = dialogs.last if dialogs.count() else self.page
        pattern = re.compile("^" + re.escape(name))
        named = (place.get_by_role(role, name=pattern) for role in ("button", "link"))
        next(named).or_(next(named)).last.tap()

    def sees(self, text):
        """Wait for this text. A message about another problem fails the test."""
        wanted = self.page.get_by_text(text).first
        problem = self.page.get_by_role("alertdialog")
        wanted.or_(problem).first.wait_for()
        assert wanted.is_visible(), problem.inner_text()

    def go(self, address):
        """Open a screen, and wait until it has been drawn."""
        self.page.evaluate(
            """(hash) => {
            document.querySelector("h1").dataset.old = "";
            if (location.hash === hash) dispatchEvent(new Event("hashchange"));
            location.hash = hash;
            }""",
            address,
        )
        self.page.wait_for_selector("h1:not([data-old])")

    def text(self, selector):
        return " ".join(self.page.inner_text(selector).split())

    def pick_unit(self):
        self.page.locator("dialog[open]").get_by_role("button", name=re.compile("^paee")).tap()

    def type_passkey(self, error=0):
        shown = self.page.get_by_role("img", name=re.compile(r"shows \d{6}"))
        passkey = (int(shown.get_attribute("aria-label")[-6:]) + error) % 1_000_000
        self.page.get_by_role("textbox", name="Passkey").fill(f"{passkey:06}")
        self.tap("Pair")

    def connect(self, unit, button="Find my unit", until="Synced."):
        """Wake the unit, tap the button, and answer the phone's dialogs until `until` is shown."""
        self.page.wait_for_selector("#progress", state="hidden")
        unit.wake()
        self.page.evaluate("document.getElementById('toast').replaceChildren()")
        self.tap(button)
        self.answer_dialogs(until)

    def answer_dialogs(self, until):
        chooser, passkey = (self.page.get_by_role("dialog", name=name) for name in _PHONE_DIALOGS)
        wanted, problem = self.page.get_by_text(until), self.page.get_by_role("alertdialog")
        while True:
            wanted.or_(problem).or_(chooser).or_(passkey).first.wait_for()
            if chooser.count():
                self.pick_unit()
                chooser.wait_for(state="detached")
            elif passkey.count():
                self.type_passkey()
                passkey.wait_for(state="detached")
            else:
                return self.sees(until)

    def download(self, name):
        with self.page.expect_download() as download:
            self.tap(name)
        return download.value.path()

    def restore(self, path, button="Open a backup", until="Restored"):
        self.page.evaluate("document.getElementById('toast').replaceChildren()")
        with self.page.expect_file_chooser() as chooser:
            self.tap(button)
        chooser.value.set_files(path)
        self.sees(until)

    def back_up(self):
        self.go("#settings")
        return self.download("Back up")

    def days_csv(self):
        self.go("#settings")
        return self.download("Share days as CSV").read_text()

    def days(self):
        return list(csv.DictReader(self.days_csv().splitlines()))

    def logs(self):
        """Return each log of a fresh backup."""
        units = json.loads(self.back_up().read_text())["units"]
        return [log for unit in units for log in unit["logs"]]

    def stores(self):
        """Return the rows of each store of the app's database."""
        return self.page.evaluate(_IN_THE_DATABASE, None)

    def fill_stores(self, rows):
        self.page.evaluate(_IN_THE_DATABASE, rows)


_IN_THE_DATABASE = """async (added) => {
    const { result, writing } = await import("./storage.js");
    return writing(async (stores) => {
        const rows = {};
        for (const [name, store] of Object.entries(stores)) {
            for (const row of added?.[name] ?? []) store.put(row);
            rows[name] = await result(store.getAll());
        }
        return rows;
    });
}"""
_PHONE_DIALOGS = ("Bluetooth devices", "Pair with the unit")


@contextmanager
def phone_context(browser, now=NOW, **options):
    """A phone's browser. A script error, or a request to another origin, fails the test."""
    screen = {"viewport": PHONE, "has_touch": True, "is_mobile": True, "reduced_motion": "reduce"}
    options = {"service_workers": "block"} | options  # installing takes as long as a sync
    context = browser.new_context(timezone_id=ZONE.key, **screen | options)
    if now:
        context.clock.set_system_time(now)
    problems, hosts = [], set()
    context.on("weberror", lambda error: problems.append(f"{error.error} {error.error.stack}"))
    context.on("request", lambda request: hosts.add(request.url.split("/")[2].split(":")[0]))
    try:
        yield context
    finally:
        context.close()
    assert problems == [], problems
    assert hosts <= {"127.0.0.1"}, hosts


@pytest.fixture
def context(browser):
    with phone_context(browser) as opened:
        yield opened
