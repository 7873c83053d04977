"""The unit's type and icons, rendered when its image is built."""

from paee.image.artwork.fonts import Font, all_fonts
from paee_device.records import fonts
from paee_device.records.envelope import seal


def asset_files() -> dict[str, bytes]:
    """By their paths on the unit."""
    head = seal(fonts.KIND, fonts.VERSION, b"".join(map(_metrics, all_fonts())))
    return {
        fonts.PATH: len(head).to_bytes(2, "little") + head + b"".join(map(_columns, all_fonts()))
    }


def _metrics(face: Font) -> bytes:
    codes = range(fonts.FIRST_CODE, ord(max(face.glyphs)) + 1)
    widths = [face.glyphs[chr(code)].shape[1] if chr(code) in face.glyphs else 0 for code in codes]
    return bytes([face.height, face.ascent, len(widths), *widths])


def _columns(face: Font) -> bytes:
    columns = face.line("".join(sorted(face.glyphs))).T
    return (columns[:, 0::2] | columns[:, 1::2] << 4).tobytes()
