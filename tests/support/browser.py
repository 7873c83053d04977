"""A real Chromium. Import both fixtures into a test module: `browser` and `page`."""

import os
import shutil

import pytest

PHONE = {"width": 360, "height": 740}
_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")


def chromium_path():
    names = [os.environ["CHROMIUM"]] if os.environ.get("CHROMIUM") else _NAMES
    return next(filter(None, map(shutil.which, names)), None)


# Playwright runs an event loop of its own, so it must be gone before other modules use asyncio.
@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    program = chromium_path()
    if not program:
        pytest.skip("Chromium is not installed; CHROMIUM names one that is not on the PATH")
    with playwright.sync_playwright() as driver:
        chromium = driver.chromium.launch(executable_path=program)
        yield chromium
        chromium.close()


@pytest.fixture
def page(browser):
    """A fresh tab. A script error or a dialog fails the test; `page.requested` lists each URL."""
    context = browser.new_context(viewport={"width": 1200, "height": 900})
    tab = context.new_page()
    tab.requested, problems = [], []
    tab.on("request", lambda request: tab.requested.append(request.url))
    tab.on("pageerror", lambda error: problems.append(str(error)))
    tab.on("dialog", lambda dialog: (problems.append(dialog.message), dialog.dismiss()))
    yield tab
    context.close()
    assert problems == []


def serious_violations(page):
    """What axe-core rates serious or critical on the page as it stands, in light and in dark."""
    from axe_playwright_python.sync_playwright import Axe

    found = []
    for scheme in ("dark", "light"):
        page.emulate_media(color_scheme=scheme, reduced_motion="reduce")
        for violation in Axe().run(page).response["violations"]:
            if violation["impact"] in ("serious", "critical"):
                found += [(scheme, violation["id"], node["html"]) for node in violation["nodes"]]
    return found


def cut_off_on_a_phone(page):
    """The text that does not fit at 360 px: past the edge, or clipped by a box."""
    page.set_viewport_size(PHONE)
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return page.evaluate(
        """() => {
        const cut = document.documentElement.scrollWidth > innerWidth ? ["the page"] : [];
        const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
        while (texts.nextNode()) {
          const text = texts.currentNode, range = new Range();
          range.selectNode(text);
          const box = range.getBoundingClientRect();
          if (!text.data.trim() || !box.width) continue;
          let holder = text.parentElement;
          while (holder && getComputedStyle(holder).overflowX === "visible") {
            holder = holder.parentElement;
          }
          holder ??= document.documentElement;
          const room = holder.getBoundingClientRect();
          const scrolls = ["auto", "scroll"].includes(getComputedStyle(holder).overflowX);
          if (scrolls || room.width <= 1) continue; // one pixel wide is for screen readers
          if (box.left < room.left - 1 || box.right > room.right + 1) cut.push(text.data.trim());
        }
        return cut;
        }"""
    )
