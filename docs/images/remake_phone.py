"""Remakes phone.png, from the phone app in Chromium with made-up days.

Run it from the top of the checkout: python -m docs.images.remake_phone
"""

from collections.abc import Iterator
from datetime import timedelta
from io import BytesIO
from pathlib import Path

from PIL import Image, ImageDraw
from playwright.sync_api import sync_playwright

from tests.support.browser import chromium_path
from tests.support.phone import NOW, Phone, phone_context
from tests.support.phone_data import made_up_days
from tests.support.phone_sites import SimulatedUnit, unit_files, unit_image

_GAP_PX, _CORNER_PX = 24, 36


def screens(phone: Phone) -> Iterator[str]:
    """Open each screen in turn, and yield the colour scheme to show it in."""
    phone.go("#today")
    yield "light"
    phone.page.locator("section:has(#profile)").evaluate(
        "(card) => scrollTo(0, card.offsetTop - 12)"
    )
    yield "dark"
    phone.go("#trends")
    yield "light"
    phone.go("#workouts")
    yield "dark"


def take_pictures() -> Iterator[Image.Image]:
    log = made_up_days((NOW - timedelta(days=6)).date(), NOW)
    with (
        SimulatedUnit(unit_image(unit_files(log))) as unit,
        sync_playwright() as driver,
        phone_context(
            driver.chromium.launch(executable_path=chromium_path()),
            device_scale_factor=1.5,
        ) as context,
    ):
        phone = Phone(context, unit.url)
        phone.connect(unit)
        phone.page.get_by_text("Synced.").wait_for(state="detached")
        for scheme in screens(phone):
            phone.page.emulate_media(color_scheme=scheme)
            yield Image.open(BytesIO(phone.page.screenshot()))


def side_by_side(pictures: list[Image.Image]) -> Image.Image:
    width, height = pictures[0].size
    mask = Image.new("L", (4 * width, 4 * height))
    ImageDraw.Draw(mask).rounded_rectangle((0, 0, *mask.size), 4 * _CORNER_PX, 255)
    sheet = Image.new("RGBA", ((width + _GAP_PX) * len(pictures) - _GAP_PX, height))
    for index, picture in enumerate(pictures):
        picture.putalpha(mask.reduce(4))
        sheet.paste(picture, (index * (width + _GAP_PX), 0))
    return sheet


if __name__ == "__main__":
    path = Path(__file__).with_name("phone.png")
    side_by_side(list(take_pictures())).save(path, optimize=True)
    print(path)
