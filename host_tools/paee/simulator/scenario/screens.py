"""Walks a simulated unit through its screens as a wearer would, and saves what its panel shows."""

from collections.abc import AsyncIterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from paee.core.errors import InputError, PaeeError
from paee.simulator.world import World

Picture = NDArray[np.uint8]

PAGES = ("now", "day", "activities", "week", "wearer", "status")
TAP_MS = 300  # a touch is not latched, so it must outlast the sensor's self-test
_PRESS_MS = 60
_SETTLE_S = 0.6
_LONGEST_LIT_S = 60
_RECOVERY_S = 20  # the unit takes the hole that ends a recording for a fault of its sensor
_TITLE_ROWS = 26  # they hold the number of the sheet
_MOST_SHEETS = 9
_SELECT_AT = {"now": (120, 185), "wearer": (120, 180)}
_SETTINGS_ROWS = {"goal": 0, "sex": 4, "age": 5, "weight": 6, "height": 7, "stream-always": 12}


class Hand:
    """The same wishes on either kind of unit: by keys, or by a finger and the one key."""

    def __init__(self, world: World) -> None:
        self.world = world
        self.has_touch = "side" not in world.circuit.keys
        self.is_turned = False  # worn the other way up, on the right wrist

    async def press(self, key: str = "main", duration_ms: int = _PRESS_MS) -> None:
        self.world.press(key, duration_ms)
        await self.world.run_for(duration_ms / 1000 + _SETTLE_S)

    async def tap(self, x: int, y: int) -> None:
        if self.is_turned:
            height, width, _ = self.world.screen().shape
            x, y = width - 1 - x, height - 1 - y
        self.world.touch(x, y, TAP_MS)
        await self.world.run_for(TAP_MS / 1000 + _SETTLE_S)

    async def select(self, at: tuple[int, int] = (120, 120)) -> None:
        await (self.tap(*at) if self.has_touch else self.press("side"))

    async def glance(self, page: str = "now") -> None:
        """Let the display go dark, light it again, and turn to this page."""
        for _ in range(_LONGEST_LIT_S):
            if not self.world.display.lit:
                break
            await self.world.run_for(1)
        for _ in range(1 + PAGES.index(page)):
            await self.press()

    async def enter(self, page: str) -> None:
        """Go to the list that this page leads to."""
        await self.glance(page)
        await self.select(_SELECT_AT[page])

    async def answer_update(self, accept: bool) -> None:
        await self.world.run_for(_SETTLE_S)
        await self.pick(int(accept))

    async def pick(self, row: int, cursor: int = 0) -> None:
        """Take this row of a list whose cursor is on an earlier one."""
        if self.has_touch:
            for _ in range(row // 4 - cursor // 4):
                await self.tap(180, 224)
        else:
            for _ in range(row - cursor):
                await self.press()
        await self.select((120, 57 + 43 * (row % 4)))


async def tour(world: World) -> AsyncIterator[tuple[str, Picture]]:
    """Each screen's name and picture. No setting or choice is changed."""
    hand = Hand(world)
    await world.run_for(_RECOVERY_S)
    await hand.glance()
    if not world.display.lit:
        raise PaeeError("the unit's display does not light, so there are no screens to save")
    for page in PAGES:
        first = world.screen()
        yield page, first
        for sheet in range(2, _MOST_SHEETS + 1) if page in ("activities", "status") else ():
            await hand.select()
            if np.array_equal(world.screen()[:_TITLE_ROWS], first[:_TITLE_ROWS]):
                break
            yield f"{page}-{sheet}", world.screen()
        await hand.press()
    await hand.enter("now")
    yield "choose", world.screen()
    await hand.enter("wearer")
    yield "settings", world.screen()
    for name, row in _SETTINGS_ROWS.items():
        await hand.enter("wearer")
        await hand.pick(row)
        yield name, world.screen()
    await hand.glance()
    await hand.press(duration_ms=2200)
    yield "pairing", world.screen()
    await hand.select((20, 18))


async def save_screens(world: World, folder: Path) -> list[Path]:
    """A PNG of each screen, at the panel's own size. The first is Now."""
    pictures = {folder / f"{name}.png": picture async for name, picture in tour(world)}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for path, picture in pictures.items():
            Image.fromarray(picture).save(path)
    except OSError as error:
        raise InputError(
            f"cannot write the screens to {folder}: {error.strerror}. Name another folder."
        ) from error
    return list(pictures)
