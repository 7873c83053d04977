"""A simulator that serves its page from a process of its own, and a hand on that page."""

import re
import signal
import subprocess
import sys
from base64 import b64decode
from contextlib import contextmanager, suppress
from io import BytesIO
from types import SimpleNamespace

import numpy as np
from PIL import Image

from paee.simulator.scenario.screens import Hand
from tests.support.screens import PICTURES

PATIENCE_MS = 90_000


@contextmanager
def serving(*words, folder=None):
    command = [sys.executable, "-m", "paee", *words, "--serve", "--radio-port", "0"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as process:
        try:
            said = ""
            for line in process.stdout:
                said += line
                if "--simulator" in line:
                    break
            port, radio_port = re.search(r"127.0.0.1:(\d+)/.*simulator (\d+)", said, re.S).groups()
            url = f"http://127.0.0.1:{port}/"
            yield SimpleNamespace(url=url, port=int(port), radio_port=radio_port)
        finally:
            process.send_signal(signal.SIGINT)
            try:
                process.wait(60)
            finally:
                process.kill()


class Visitor:
    """Stands in for the World of a `Hand`, so that the same steps go through the page."""

    def __init__(self, page, served):
        self.page = page
        page.set_default_timeout(PATIENCE_MS)
        page.goto(served.url)
        page.wait_for_selector("#speeds [aria-pressed=true]")
        keys = [key for key in ("main", "side", "power") if page.is_visible(f"[data-key={key}]")]
        self.circuit = SimpleNamespace(keys=keys)
        self.hand = Hand(self)

    def do(self, steps):
        """Run a coroutine of the hand. It never waits for an event loop."""
        with suppress(StopIteration):
            steps.send(None)
            raise AssertionError("the hand has awaited something else")

    def press(self, key="main", duration_ms=0):
        self.page.click(f"[data-key={key}]")

    def touch(self, x, y, duration_ms=0):
        box = self.page.locator("#display").bounding_box()
        scale = box["width"] / 240
        self.page.mouse.click(box["x"] + x * scale, box["y"] + y * scale)

    async def run_for(self, seconds):
        played = "Number(document.getElementById('played').getAttribute('value'))"
        until_s = self.page.evaluate(played) + seconds
        while self.page.evaluate(played) < until_s:
            self.page.wait_for_timeout(30)

    def picture(self):
        png = b64decode(self.page.evaluate("display.toDataURL()").partition(",")[2])
        return np.asarray(Image.open(BytesIO(png)).convert("RGB"), int)

    def sees(self, name, rows=slice(26), columns=slice(90)):
        """Wait until a part of the display, by default the title, matches a reference picture."""
        shape = "240x240" if self.hand.has_touch else "240x135"
        wanted = np.asarray(Image.open(PICTURES / shape / f"{name}.png").convert("RGB"))
        for _ in range(100):
            if np.abs(self.picture() - wanted)[rows, columns].max() <= 48:
                return True
            self.page.wait_for_timeout(200)
        return False
