"""`paee simulate --serve`, in a process of its own, with real Chromium."""

from contextlib import closing
from http.client import HTTPConnection

import numpy as np
import pytest

from paee.core.resources import CALIBRATION
from paee.simulator.scenario.screens import PAGES
from tests.support.browser import browser, cut_off_on_a_phone, page, serious_violations  # noqa: F401
from tests.support.served import Visitor, serving
from tests.support.world import stride_mg

NAME = "<script>alert(1)//"
WEARER = ("--sex", "female", "--age", "35", "--weight", "65", "--height", "168")


@pytest.fixture(scope="module", params=["waist", "wrist"])
def served(request, tmp_path_factory):
    folder, placement = tmp_path_factory.mktemp("served"), request.param
    mg = stride_mg(240)
    table = np.column_stack([np.arange(len(mg)) / 25, mg / 1000])
    np.savetxt(folder / "walk.csv", table, "%.3f", ",", header="t_s,x_g,y_g,z_g", comments="")
    (folder / "labels.csv").write_text(f"start_s,end_s,activity\n0,240,{NAME}\n")
    shipped = (CALIBRATION / placement / "params.toml").read_text(encoding="utf-8")
    own = f'\n[activities."{NAME}"]\nid = 40\nk = 2\n'
    (folder / "set.toml").write_text(shipped + own, encoding="utf-8")
    words = ["walk.csv", "--labels", "labels.csv", "--params", "set.toml", *WEARER]
    with serving("simulate", "--placement", placement, *words, folder=folder) as simulator:
        yield simulator


def test_segments_arrive_and_a_name_stays_text(page, served):  # noqa: F811
    Visitor(page, served)
    page.click("[data-speed='600']")
    page.wait_for_selector("text=The recording is over")
    page.click("text=Pause")
    page.wait_for_selector("[aria-pressed=true] >> text=Pause")
    rows = [row.split("\t") for row in page.locator("#rows tr").all_inner_texts()]
    walked = [row for row in rows if row[1] == NAME]
    assert sum(float(row[4]) for row in walked) == pytest.approx(240 * 0.191, rel=0.05), rows
    assert page.locator("script").count() == 1
    assert all(url.startswith(served.url) for url in page.requested)
    assert serious_violations(page) == []
    assert cut_off_on_a_phone(page) == []


def test_the_keys_and_the_glass_work_the_real_display(page, served):  # noqa: F811
    visitor = Visitor(page, served)
    page.click("[data-key=main]")
    assert visitor.sees(PAGES[1])
    if visitor.hand.has_touch:
        box = page.locator("#display").bounding_box()
        page.mouse.click(box["x"] + 0.9 * box["width"], box["y"] + 0.95 * box["height"])
    else:
        page.keyboard.press("ArrowRight")
    assert visitor.sees(PAGES[2])
    if not visitor.hand.has_touch:  # after a click on a speed, Enter still reaches the unit
        page.click("[data-speed='1']")
        page.keyboard.down("Enter")
        assert page.is_visible("[data-key=side].down")
        page.keyboard.up("Enter")
    page.hover("[data-key=main]")
    page.mouse.down()
    assert visitor.sees("pairing")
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
