"""The phone app: its size, and its speed with three years of segments."""

import json
import statistics
import tempfile
import time
from datetime import date, datetime
from pathlib import Path

from paee.app.site import site_files
from tests.bench.table import Row, Unavailable
from tests.support.browser import chromium_path
from tests.support.phone import Phone, phone_context
from tests.support.phone_data import ZONE, backup_of, made_up_days
from tests.support.phone_sites import static_site

_SLOWDOWN = 4
# Gives the time, from the start of the navigation, of the first frame that has the day's chart.
_NOTE_THE_CHART = """window.shownMs = new Promise((resolve) => new MutationObserver((_, watch) => {
    if (!document.querySelector("#profile svg")) return;
    watch.disconnect();
    requestAnimationFrame(() => setTimeout(() => resolve(performance.now())));
}).observe(document, { childList: true, subtree: true }))"""


def seconds(work):
    start = time.monotonic()
    work()
    return time.monotonic() - start


def opening_s(context, url):
    page = context.new_page()
    context.new_cdp_session(page).send("Emulation.setCPUThrottlingRate", {"rate": _SLOWDOWN})
    page.add_init_script(_NOTE_THE_CHART)
    page.goto(url)
    shown_ms = page.evaluate("shownMs")
    page.close()
    return shown_ms / 1000


def rows():
    from playwright.sync_api import sync_playwright

    yield Row("phone app, to install", sum(map(len, site_files().values())) / 1e6, "MB", 1.5)
    if not (program := chromium_path()):
        raise Unavailable("Chromium is not installed")
    now = datetime(2028, 1, 2, 19, 30, tzinfo=ZONE)
    log = made_up_days(date(2025, 1, 2), now)
    year = f"#trends/year/{log[len(log) // 2].day()}"
    with (
        tempfile.TemporaryDirectory() as folder,
        static_site(Path(folder)) as site,
        sync_playwright() as driver,
        phone_context(
            driver.chromium.launch(executable_path=program), None, service_workers="allow"
        ) as context,
    ):
        # Playwright's own clock would also replace the timers that this measures with.
        context.add_init_script(f"Date.now = () => {now.timestamp() * 1000}")
        backup = Path(folder) / "backup.json"
        backup.write_text(json.dumps(backup_of(log)))
        phone = Phone(context, site.url)
        phone.page.set_default_timeout(1_800_000)
        yield Row(
            f"restore {len(log):,} segments", seconds(lambda: phone.restore(backup)), "s, wall"
        )
        phone.sees("Through the day")
        median_s = statistics.median(opening_s(context, site.url) for _ in range(5))
        yield Row(f"open on Today, processor slowed {_SLOWDOWN} times", median_s, "s, wall", 1)
        for name in ("first", "second"):
            yield Row(f"a year's chart, {name} time", seconds(lambda: phone.go(year)), "s, wall")
