"""Walks a simulated unit through its screens as a wearer would, and saves what its panel shows."""

from collections.abc import AsyncIterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from paee.core.errors import InputError, PaeeError
from paee.simulator.world import World

Picture = NDArray[np.uint8]

PAGES = ("now", "workouts", "day", "activities", "week", "wearer", "status")
TAP_MS = 300  # a touch is not latched, so it must outlast the sensor's self-test
_PRESS_MS = 60
_SETTLE_S = 0.6
_STORE_S = 0.4  # more, after an action that may write to flash
_LONGEST_LIT_S = 60
_RECOVERY_S = 20  # the unit takes the hole that ends a recording for a fault of its sensor
_TITLE_ROWS = 26  # they hold the number of the sheet
_MOST_SHEETS = 9
_SELECT_AT = {"now": (120, 185), "workouts": (120, 180), "wearer": (120, 180)}
SETTINGS = (
    *("goal", "energy", "show", "brightness", "sex", "age", "weight", "height", "units", "wrist"),
    *("date", "pair", "strap", "stream-always", "saver", "reset"),
)
_FORMS = ("goal", "sex", "age", "weight", "height", "date", "stream-always")


class Hand:
    """Operates either kind of unit: by keys, or by a finger and the one key."""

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
        await self.world.run_for(_STORE_S)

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

    async def pick(self, row: int, cursor: int = 0) -> None:
        """Take this row of a list whose cursor is on an earlier one."""
        if self.has_touch:
            for _ in range(row // 4 - cursor // 4):
                await self.tap(180, 224)
        else:
            for _ in range(row - cursor):
                await self.press()
        await self.select((120, 57 + 43 * (row % 4)))

    async def open_setting(self, name: str) -> None:
        await self.enter("wearer")
        await self.pick(SETTINGS.index(name))

    async def answer(self, index: int, cursor: int = 0) -> None:
        """Take one of the two answers of a question, such as Sex."""
        await (self.select((120, 110 + 68 * index)) if self.has_touch else self.pick(index, cursor))

    async def button(self, index: int, cursor: int = 0) -> None:
        """Press the left (0) or the right (1) of two buttons, such as Cancel and Erase all."""
        if not self.has_touch and index != cursor:
            await self.press()
        await self.select((60 + 120 * index, 205))

    async def dial(self, *turns: int) -> None:
        """Turn each wheel of a number, a date or a time by so many steps, and confirm."""
        for wheel, steps in enumerate(turns):
            for _ in range(abs(steps)):
                if self.has_touch:
                    await self.tap((2 * wheel + 1) * 120 // len(turns), 58 if steps > 0 else 170)
                else:
                    await self.press("main" if steps > 0 else "power")
            if not self.has_touch or wheel == len(turns) - 1:
                await self.select((120, 220))

    async def first_run(self) -> None:
        """From the lit Welcome page, accept every suggested answer."""
        await self.select((120, 160))
        for _ in ("units", "sex"):
            await self.answer(0)
        for wheels in (2, 2, 2, 3, 3):
            await self.dial(*[0] * wheels)
        await self.button(1, cursor=1)

    async def answer_update(self, accept: bool) -> None:
        await self.button(accept)


async def tour(world: World) -> AsyncIterator[tuple[str, Picture]]:
    """Yield each screen's name and picture. No setting or choice is changed."""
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
    for name in _FORMS:
        await hand.open_setting(name)
        yield name, world.screen()
    await hand.glance()
    await hand.press(duration_ms=2200)
    yield "pairing", world.screen()
    await hand.select((20, 18))


async def save_screens(world: World, folder: Path) -> list[Path]:
    """Save a PNG of each screen, at the panel's own size. The first is Now."""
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
