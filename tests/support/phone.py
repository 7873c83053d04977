"""The phone app in Chromium, and a simulated unit for it to reach."""

import asyncio
import csv
import json
import re
import threading
from concurrent.futures import Future
from contextlib import AsyncExitStack, contextmanager
from datetime import datetime
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from aiohttp import web

from paee.app.server import listen
from paee.app.site import write_site
from paee.image.filesystem import build_image
from paee.simulator.ble import VirtualBle
from paee.simulator.phone import PhoneRadio, add_phone_app
from paee.simulator.world import World
from tests.support.browser import PHONE
from tests.support.log_files import write_log
from tests.support.phone_data import LOG_ID, ZONE
from tests.support.screens import WATCHED
from tests.support.world import WEARER

BOARD = "m5stickc-plus2"
NOW = datetime(2026, 10, 25, 19, 30, tzinfo=ZONE)  # the clocks went back that morning
PATIENCE_MS = 120_000
_TICK_S = 0.03
# The whole app, for `tests.support.screens.Wearer` to watch.
WATCHED_WITH_RADIO = WATCHED % "app.screens, app.radio"


def unit_files(segments):
    return write_log(segments, LOG_ID) | {"/data/profile.bin": WEARER.encode()}


def unit_image(files=None, board=BOARD, **options):
    return build_image(board, extra_files=files, blocks=512, **options)


class SimulatedUnit:
    """A unit and the app's site, on a thread of their own, as Playwright has this one.

    Time passes only in `run`, and while a page uses the radio.
    """

    def __init__(self, image, board=BOARD, main=None, mtu=247, updates=(), prepare=None):
        self._recipe = (image, board, main, mtu, updates, prepare)
        self._jobs = asyncio.Queue()
        self.paused = threading.Event()
        self._started, self._ended = Future(), Future()

    def __enter__(self):
        threading.Thread(target=lambda: asyncio.run(self._live()), daemon=True).start()
        self._started.result()
        return self

    def __exit__(self, *_):
        if not self._ended.done():
            self._loop.call_soon_threadsafe(self._jobs.put_nowait, None)
        self._ended.result()

    def run(self, job):
        """Call `job` on the unit's thread, and await its result if it is awaitable."""
        done = Future()
        self._loop.call_soon_threadsafe(self._jobs.put_nowait, (job, done))
        return done.result(PATIENCE_MS / 1000 * 3)

    def wait(self, seconds):
        self.run(lambda: self.world.run_for(seconds))

    def wake(self):
        self.wait(0.5)
        self.run(self.world.make_reachable)
        self.wait(3)

    def pause_after(self, count):
        """Stop time once the unit has sent this many full packets, which only a sync has."""
        medium, passes, sizes = self.air.medium, self.air.medium.on_packet, []

        def on_packet(sender, destination, data):
            sizes.append(len(data))
            if sum(size > 240 for size in sizes) == count:
                self.paused.set()
                medium.on_packet = passes
            return passes(sender, destination, data)

        medium.on_packet = on_packet

    def replace(self, image):
        """Put another unit in this one's place, at the same site."""
        self.run(lambda: self._switch_on(image))

    async def _switch_on(self, image):
        _, board, main, mtu, _, prepare = self._recipe
        await self._unit.aclose()
        self.world = self._unit.enter_context(World(board, image, main=main))
        self.air = await self._unit.enter_async_context(VirtualBle(self.world, mtu))
        self.prepared = prepare and prepare(self.world)
        self.radio.__init__(self.air)
        self.world.power_on()
        await self.world.run_for(5)

    async def _live(self):
        self._loop = asyncio.get_running_loop()
        try:
            async with AsyncExitStack() as self._unit:
                self.radio, app = PhoneRadio(None), web.Application()
                await self._switch_on(self._recipe[0])
                add_phone_app(app, self.radio, self._recipe[4])
                async with listen(app, 0) as address:
                    self.url = address + "app/"
                    self._started.set_result(None)
                    while await self._step():
                        pass
        except BaseException as error:
            (self._ended if self._started.done() else self._started).set_exception(error)
        else:
            self._ended.set_result(None)

    async def _step(self):
        if self._jobs.empty():
            if self.air.has_guests and not self.paused.is_set():
                await self.world.run_for(_TICK_S)
            await asyncio.sleep(_TICK_S / 2)
            return True
        if not (item := self._jobs.get_nowait()):
            return False
        job, done = item
        try:
            result = job()
            done.set_result(await result if asyncio.iscoroutine(result) else result)
        except Exception as error:
            done.set_exception(error)
        return True


class _StaticHost(SimpleHTTPRequestHandler):
    def do_GET(self):
        if not self.server.is_down:
            super().do_GET()

    def log_message(self, *_):
        pass


@contextmanager
def static_site(folder):
    """Write the site at a sub-path of `folder`, and yield a plain server that has its `url`."""
    write_site(folder / "maker" / "app")
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(_StaticHost, directory=folder)) as server:
        server.is_down = False
        server.url = f"http://127.0.0.1:{server.server_port}/maker/app/"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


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
