"""The kernel, the colours and the font file."""

from array import array
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from paee.image.artwork import asset_files
from paee.image.artwork.fonts import all_fonts
from paee_device.records import activities, palette
from paee_device.ui.glyphs import blend
from tests.support.screens import worn
from tests.support.world import in_loop

# Machado, Oliveira and Fernandes 2009, at full severity, for linear RGB.
SIGHTS = {
    "usual": np.eye(3),
    "protan": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deutan": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritan": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}
XYZ_OVER_WHITE = np.array([[0.434, 0.376, 0.190], [0.213, 0.715, 0.072], [0.018, 0.109, 0.873]])


def channels(word):
    return np.array([word >> 11, word >> 5 & 63, word & 31])


@given(st.integers(0, 0xFFFF), st.integers(0, 0xFFFF), st.integers(0, 15))
def test_blending_mixes_each_channel_and_touches_one_pixel(ground, ink, coverage):
    strip = bytearray(ground.to_bytes(2) * 6)
    blend(strip, bytes([coverage << 4]), array("i", (1, 3, 1, 2, ink)))
    words = np.frombuffer(strip, ">u2").tolist()
    mixed = words.pop(4)
    assert words == [ground] * 5
    exact = channels(ground) + (channels(ink) - channels(ground)) * coverage / 15
    assert channels(mixed) == pytest.approx(exact, abs=0 if coverage in (0, 15) else 3)


def lab(activity, sight):
    coded = np.array(list(palette.colour(activity).to_bytes(3))) / 255
    linear = np.where(coded < 0.04045, coded / 12.92, ((coded + 0.055) / 1.055) ** 2.4)
    x, y, z = np.cbrt(XYZ_OVER_WHITE @ np.clip(SIGHTS[sight] @ linear, 0, 1))
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("sight", SIGHTS)
def test_movements_differ_in_colour_for_every_kind_of_sight(sight):
    moving = [*range(activities.HOUSEHOLD, activities.VEHICLE), activities.FIRST_CUSTOM]
    for a, b in combinations(moving, 2):
        assert np.linalg.norm(lab(a, sight) - lab(b, sight)) > 15


def test_the_fonts_are_the_same_each_time():
    first = asset_files()
    all_fonts.cache_clear()
    assert asset_files() == first


@pytest.mark.parametrize(("x", "complaint"), [(12, "overlaps"), (225, "is cut off")])
@in_loop
async def test_the_check_of_every_frame_finds_bad_layout(x, complaint):
    async with worn("m5stickc-plus2") as wearer:
        with pytest.raises(AssertionError, match=complaint):
            await wearer.run(
                "from paee_device.ui.pages.now import NowPage\n"
                "def draw(self):\n"
                f"    for x in (10, {x}): self.canvas.text(x, 40, 'WW', 1, 0xFFFFFF)\n"
                "    self.canvas.show(135)\n"
                "NowPage.draw = draw"
            )
