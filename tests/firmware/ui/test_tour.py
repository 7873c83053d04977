"""The host's walk through the screens, for `--screens`."""

import numpy as np
import pytest
from PIL import Image

from paee.core.errors import InputError
from paee.simulator.scenario.screens import PAGES, save_screens, tour
from paee_device.records.profile import Profile
from paee_device.records.settings import Settings
from tests.support.screens import WEEK, each_shape, worn
from tests.support.world import WEARER, in_loop


@each_shape
@in_loop
async def test_each_picture_is_of_the_screen_that_it_is_named_for(board):
    titles = {"now": "kcal", "day": "Today", "wearer": "Settings", "choose": "Activity"}
    titles |= {"goal": "Daily goal", "stream-always": "Stream always"}
    names = []
    async with worn(board, WEEK) as wearer:
        async for name, _ in tour(wearer.world):
            assert wearer.reads(titles.get(name, name.split("-")[0].capitalize()))
            names.append(name)
        assert {*PAGES, *titles, "activities-3", "pairing"} <= set(names)
        assert wearer.stored(Settings) is None
        assert wearer.stored(Profile).encode() == WEARER.encode()
        await wearer.run("assert not device.pairing.is_open and device.choice.activity == 255")


@in_loop
async def test_the_files_have_the_size_of_the_panel(tmp_path):
    async with worn("m5stickc-plus2") as wearer:
        paths = await save_screens(wearer.world, tmp_path / "new")
        assert paths[0].name == "now.png" and set(paths) == set((tmp_path / "new").iterdir())
        pictures = [np.asarray(Image.open(path)) for path in paths]
        assert {picture.shape for picture in pictures} == {(135, 240, 3)}
        assert len({picture.tobytes() for picture in pictures}) == len(paths)
        with pytest.raises(InputError, match="cannot write the screens"):
            await save_screens(wearer.world, paths[0])
