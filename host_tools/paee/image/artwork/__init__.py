"""The unit's fonts and icons, rendered when its image is built."""

from paee.image.artwork.fonts import Font, all_fonts
from paee_device.records import fonts
from paee_device.records.envelope import seal


def asset_files() -> dict[str, bytes]:
    """Return the files, by their paths on the unit."""
    head = seal(fonts.KIND, fonts.VERSION, b"".join(map(_metrics, all_fonts())))
    return {
        fonts.PATH: len(head).to_bytes(2, "little") + head + b"".join(map(_columns, all_fonts()))
    }


def _metrics(font: Font) -> bytes:
    codes = range(fonts.FIRST_CODE, ord(max(font.glyphs)) + 1)
    widths = [font.glyphs[chr(code)].shape[1] if chr(code) in font.glyphs else 0 for code in codes]
    return bytes([font.height, font.ascent, len(widths), *widths])


def _columns(font: Font) -> bytes:
    columns = font.line("".join(sorted(font.glyphs))).T
    return (columns[:, 0::2] | columns[:, 1::2] << 4).tobytes()
