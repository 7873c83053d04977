"""`paee simulate --serve`, in a process of its own, with real Chromium."""

import re
import signal
import subprocess
import sys
from contextlib import closing
from http.client import HTTPConnection
from types import SimpleNamespace

import numpy as np
import pytest
from PIL import Image

from paee.core.resources import CALIBRATION
from paee.parameters import shipped_parameters
from paee.simulator.scenario.screens import PAGES
from paee_device.records.activities import FIRST_CUSTOM
from tests.support.browser import PHONE, browser, page  # noqa: F401
from tests.support.screens import PICTURES
from tests.support.world import stride_mg

NAME = "<script>alert(1)//"
WEARER = ("--sex", "female", "--age", "35", "--weight", "65", "--height", "168")
PATIENCE_MS = 120_000


@pytest.fixture(scope="module", params=["waist", "wrist"])
def served(request, tmp_path_factory):
    folder, placement = tmp_path_factory.mktemp("served"), request.param
    mg = stride_mg(240)
    table = np.column_stack([np.arange(len(mg)) / 25, mg / 1000])
    np.savetxt(folder / "walk.csv", table, "%.3f", ",", header="t_s,x_g,y_g,z_g", comments="")
    (folder / "labels.csv").write_text(f"start_s,end_s,activity\n0,240,{NAME}\n")
    shipped = (CALIBRATION / placement / "params.toml").read_text(encoding="utf-8")
    own = shipped_parameters(placement).row(FIRST_CUSTOM).name
    (folder / "set.toml").write_text(
        shipped.replace(f"[activities.{own}]", f'[activities."{NAME}"]'), encoding="utf-8"
    )
    words = ["walk.csv", "--labels", "labels.csv", "--params", "set.toml", "--serve", *WEARER]
    command = [sys.executable, "-m", "paee", "simulate", "--placement", placement, *words]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as process:
        try:
            said = "".join(process.stdout.readline() for _ in range(3))
            port, air_port = re.search(r"127.0.0.1:(\d+)/.*--simulator (\d+)", said, re.S).groups()
            url = f"http://127.0.0.1:{port}/"
            yield SimpleNamespace(url=url, port=int(port), air_port=air_port, placement=placement)
        finally:
            process.send_signal(signal.SIGINT)
            try:
                process.wait(60)
            finally:
                process.kill()


def wait_for_title(page, served, name):  # noqa: F811
    """Until the canvas has the top left of this reference picture."""
    shape = "240x240" if served.placement == "wrist" else "240x135"
    title = np.asarray(Image.open(PICTURES / shape / f"{name}.png").convert("RGBA"))[:26, :90]
    for _ in range(PATIENCE_MS // 50):
        data = page.evaluate("[...display.getContext('2d').getImageData(0, 0, 90, 26).data]")
        if np.abs(np.reshape(data, title.shape) - title).max() <= 48:
            return True
        page.wait_for_timeout(50)
    return False


def open_page(page, served):  # noqa: F811
    page.set_default_timeout(PATIENCE_MS)
    page.goto(served.url)
    page.wait_for_selector("#speeds [aria-pressed=true]")


def test_segments_arrive_and_a_name_stays_text(page, served):  # noqa: F811
    open_page(page, served)
    page.click("[data-speed='600']")
    page.wait_for_selector("text=The recording is over")
    page.click("text=Pause")
    page.wait_for_selector("[aria-pressed=true] >> text=Pause")
    rows = [row.split("\t") for row in page.locator("#rows tr").all_inner_texts()]
    walked = [row for row in rows if row[1] == NAME]
    assert sum(float(row[4]) for row in walked) == pytest.approx(240 * 0.191, rel=0.05), rows
    assert page.locator("script").count() == 1
    assert all(url.startswith(served.url) for url in page.requested)
    page.set_viewport_size(PHONE)
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


def test_the_keys_and_the_glass_work_the_real_display(page, served):  # noqa: F811
    open_page(page, served)
    page.click("[data-key=main]")
    assert wait_for_title(page, served, PAGES[1])
    if served.placement == "wrist":
        box = page.locator("#display").bounding_box()
        page.mouse.click(box["x"] + 0.9 * box["width"], box["y"] + 0.95 * box["height"])
    else:
        page.keyboard.press("ArrowRight")
    assert wait_for_title(page, served, PAGES[2])
    page.hover("[data-key=main]")
    page.mouse.down()
    assert wait_for_title(page, served, "pairing")
    page.mouse.up()


def status(served, path="/", **headers):
    with closing(HTTPConnection("127.0.0.1", served.port, timeout=60)) as connection:
        connection.request("GET", path, headers=headers)
        return connection.getresponse().status


def test_only_its_own_origin_is_answered(served):
    upgrade = {
        "Connection": "Upgrade",
        "Upgrade": "websocket",
        "Sec-WebSocket-Version": "13",
        "Sec-WebSocket-Key": "A" * 22 + "==",
    }
    assert status(served) == status(served, Host=f"localhost:{served.port}") == 200
    assert status(served, "/socket", Origin=served.url[:-1], **upgrade) == 101
    for origin in ("https://example.org", "null", f"http://127.0.0.1:{served.port + 1}"):
        assert status(served, "/socket", Origin=origin, **upgrade) == 403
    assert status(served, Host=f"example.org:{served.port}") == 403
    assert status(served, "/site.py") == 404
