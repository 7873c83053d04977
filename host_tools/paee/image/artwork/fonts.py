"""Glyphs as arrays of coverage, rendered large and then reduced so that their edges are smooth."""

from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from io import BytesIO

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

from paee.image.artwork import icons
from paee_device.records import fonts

FULL = 15
_OVERSAMPLING = 6
_GAMMA = 0.8  # the unit blends coded values, which would leave light text on black too thin
_DIGITS = "0123456789"
_LATIN_1 = "".join(filter(str.isprintable, map(chr, range(256))))

Glyph = NDArray[np.uint8]  # rows by columns, 0 to FULL


@dataclass(frozen=True)
class Font:
    height: int
    ascent: int
    glyphs: dict[str, Glyph]

    def line(self, text: str) -> Glyph:
        return np.hstack([self.glyphs[character] for character in text])


def font_bytes(weight: str) -> bytes:
    """Return Barlow Semi Condensed, by Jeremy Tribby, under the SIL Open Font License."""
    folder = files("fontpkg_barlow_semi_condensed") / "files"
    return (folder / f"BarlowSemiCondensed-{weight}.ttf").read_bytes()


@cache
def all_fonts() -> tuple[Font, ...]:
    """Render every font, in the order of `paee_device.records.fonts`."""
    return (
        _text_font("Medium", 19, ascent=16, height=20, characters=_LATIN_1),
        _text_font("SemiBold", 24, ascent=21, height=26, characters=_LATIN_1),
        _text_font("SemiBold", 58, ascent=43, height=52, characters=_DIGITS + " ,:"),
        _text_font("SemiBold", 72, ascent=52, height=62, characters=_DIGITS + ","),
        _icons(fonts.ICONS, ascent=20, height=24),
        _icons(fonts.MARKS, ascent=16, height=18),
        _icons(fonts.SHAPES, ascent=0, height=8),
    )


def _text_font(weight: str, size: int, ascent: int, height: int, characters: str) -> Font:
    # The basic layout is the one that every build of Pillow has.
    source = BytesIO(font_bytes(weight))
    font = ImageFont.truetype(source, size * _OVERSAMPLING, layout_engine=ImageFont.Layout.BASIC)
    glyphs = {}
    for character in characters:
        advance = font.getlength(character)
        width = max(1, round(advance / _OVERSAMPLING + 0.2))
        image = Image.new("L", (width * _OVERSAMPLING, height * _OVERSAMPLING))
        origin = ((image.width - advance) / 2, ascent * _OVERSAMPLING)
        ImageDraw.Draw(image).text(origin, character, 255, font, anchor="ls")
        glyphs[character] = _reduce(image)
    return Font(height, ascent, glyphs)


def _icons(font: int, ascent: int, height: int) -> Font:
    glyphs = {
        icon.character: _reduce(drawing.draw(height * _OVERSAMPLING))
        for icon, drawing in icons.DRAWINGS.items()
        if icon.font == font
    }
    return Font(height, ascent, glyphs)


def _reduce(image: Image.Image) -> Glyph:
    coverage = np.asarray(image.reduce(_OVERSAMPLING)) / 255
    return np.rint(FULL * coverage**_GAMMA).astype(np.uint8)
