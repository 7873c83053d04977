"""Remakes the pictures beside this file, from the firmware in the simulator with a made-up log.

Run it from the top of the checkout: python -m docs.images.remake
"""

import asyncio
from collections.abc import AsyncIterator
from pathlib import Path

from numpy.random import default_rng
from PIL import Image, ImageDraw

from paee.simulator.demo.motion import MOTIONS, make_up
from paee.simulator.scenario.screens import Picture, tour
from paee_device.records.settings import Settings
from tests.support.screens import BOARDS, WEEK, Wearer, worn
from tests.support.world import walk

SHEETS = {
    "screens": ("now", "day", "activities", "week"),
    "forms": ("choose", "settings", "weight", "status"),
    "workouts": ("workouts", "start", "running", "summary"),
    "first-run": ("welcome", "first-date", "first-time", "first-summary"),
}
_BEZEL_PX, _GAP_PX, _OVERSAMPLING = 14, 12, 4


async def take_pictures(board: str) -> dict[str, Picture]:
    files = {"/data/settings.bin": Settings(goal_kcal=900).encode()}
    async with worn(board, WEEK, files=files) as wearer:
        await wearer.run("device.choose(6)")
        walk(wearer.world, 600)
        await wearer.world.run_for(20)
        pictures = {name: picture async for name, picture in tour(wearer.world)}
        pictures |= {name: picture async for name, picture in work_out(wearer)}
    async with worn(board, profile=None) as wearer:
        return pictures | {name: picture async for name, picture in run_first(wearer)}


async def work_out(wearer: Wearer) -> AsyncIterator[tuple[str, Picture]]:
    world = wearer.world
    await wearer.enter("workouts")
    if not wearer.has_touch:
        await wearer.pick(0)
    yield "start", world.screen()
    await wearer.pick(1)
    motion = MOTIONS[world.spec.placement]["running"]
    world.wear([(world.now_us, make_up(motion, 900, default_rng(0)).astype("int16"))])
    await wearer.run("status.hr_bpm = 148")
    await world.run_for(750)
    await wearer.press()
    yield "running", world.screen()
    await wearer.select((120, 180))
    await wearer.button(1)
    yield "summary", world.screen()


async def run_first(wearer: Wearer) -> AsyncIterator[tuple[str, Picture]]:
    yield "welcome", wearer.world.screen()
    await wearer.select((120, 160))
    for _ in range(2):
        await wearer.answer(0)
    for _ in range(3):
        await wearer.dial(0, 0)
    for name in ("first-date", "first-time"):
        yield name, wearer.world.screen()
        await wearer.dial(0, 0, 0)
    yield "first-summary", wearer.world.screen()


def in_bezel(picture: Picture) -> Image.Image:
    height, width = (side + 2 * _BEZEL_PX for side in picture.shape[:2])
    large = Image.new("RGBA", (width * _OVERSAMPLING, height * _OVERSAMPLING))
    box = (0, 0, large.width - 1, large.height - 1)
    radius, rim = 24 * _OVERSAMPLING, 3 * _OVERSAMPLING
    ImageDraw.Draw(large).rounded_rectangle(box, radius, "black", "#4a505b", rim)
    bezel = large.reduce(_OVERSAMPLING)
    bezel.paste(Image.fromarray(picture), (_BEZEL_PX, _BEZEL_PX))
    return bezel


def sheet(rows: list[list[Image.Image]]) -> Image.Image:
    pitch = rows[0][0].width + _GAP_PX
    height = sum(row[0].height + _GAP_PX for row in rows)
    image, y = Image.new("RGBA", (pitch * len(rows[0]) - _GAP_PX, height - _GAP_PX)), 0
    for row in rows:
        for column, bezel in enumerate(row):
            image.paste(bezel, (column * pitch, y))
        y += row[0].height + _GAP_PX
    return image


if __name__ == "__main__":
    boards = [asyncio.run(take_pictures(board)) for board in reversed(BOARDS)]
    for title, names in SHEETS.items():
        path = Path(__file__).with_name(f"{title}.png")
        sheet([[in_bezel(shown[name]) for name in names] for shown in boards]).save(path)
        print(path)
