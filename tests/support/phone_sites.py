"""What the phone app is served from: a simulated unit's site, or a plain static host."""

import asyncio
import threading
from concurrent.futures import Future
from contextlib import AsyncExitStack, contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

from aiohttp import web

from paee.app.server import listen
from paee.app.site import write_site
from paee.image.filesystem import build_image
from paee.simulator.ble import VirtualBle
from paee.simulator.phone import PhoneRadio, add_phone_app
from paee.simulator.world import World
from tests.support.log_files import write_log
from tests.support.phone_data import LOG_ID
from tests.support.screens import WATCHED
from tests.support.world import WEARER

BOARD = "m5stickc-plus2"
_PATIENCE_S = 360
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
        return done.result(_PATIENCE_S)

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
        while not self.world.display.lit:
            await self.world.run_for(0.5)
        await self.world.run_for(1)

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
