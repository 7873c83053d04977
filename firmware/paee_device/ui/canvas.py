"""Draws boxes, text and icons on the display, with no frame buffer.

A screen lays out one band of the picture at a time, from the top, and ends each with `show`. A
band that differs from last time is drawn in upright strips, so that a glyph is read about once,
and the strips that differ are sent.
"""

from array import array
from binascii import crc32

from framebuf import RGB565, FrameBuffer

from paee_device.native import const
from paee_device.records import fonts
from paee_device.records.envelope import unseal
from paee_device.ui.glyphs import blend

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from paee_device.interfaces import Display
    from paee_device.records.icons import Icon

_STRIP_PIXELS = const(1536)
_FIELDS = const(6)  # of a mark: x, y, width, height, colour, and which glyph or 0
_SMALL_INT = const(0x3FFF_FFFF)
_FONT_SHIFT = const(12)  # below it, the glyph's first column within its font


class Align:
    """Which point of a text is put at x: `halves` of its width from its left end."""

    def __init__(self, halves: int) -> None:
        self.halves = halves


LEFT, CENTRE, RIGHT = Align(0), Align(1), Align(2)


class Canvas:
    def __init__(self, display: "Display", meanwhile: "Callable[[], None]") -> None:
        """`meanwhile` is called between bands. A bad font file raises OSError or RecordError."""
        self.width = display.width
        self.height = display.height
        self.display = display
        self.meanwhile = meanwhile
        self.strip = memoryview(bytearray(2 * _STRIP_PIXELS))
        self.coverage = memoryview(bytearray(_STRIP_PIXELS // 2))
        self.job = array("i", bytes(20))
        self.top = 0  # of the band that is being laid out
        self._marks = array("H")
        # By a band's rows: checksums of its marks, then of each strip.
        self._shown: dict[int, list[int]] = {}
        self._showing: dict[int, list[int]] = {}
        self.file = file = open(fonts.PATH, "rb")
        head = file.read(int.from_bytes(file.read(2), "little"))
        metrics = unseal(fonts.KIND, fonts.VERSION, head)[1]
        self.fonts = []  # each one's height, ascent, widths and place in the file
        offset = 2 + len(head)
        while metrics:
            widths = metrics[3 : 3 + metrics[2]]
            self.fonts.append((metrics[0], metrics[1], widths, offset))
            offset += sum(widths) * metrics[0] // 2
            metrics = metrics[3 + len(widths) :]

    def forget(self) -> None:
        """Send everything again at the next frame."""
        self._shown.clear()

    def box(self, x: int, y: int, w: int, h: int, rgb: int) -> None:
        if w > 0 and h > 0:
            self._marks += array("H", (x, y, w, h, _rgb565(rgb), 0))

    def measure(self, text: str, font: int) -> int:
        widths = self.fonts[font][2]
        width = 0
        for character in text:
            width += widths[_index(character, widths)]
        return width

    def text(
        self, x: int, baseline: int, text: str, font: int, rgb: int, align: Align = LEFT
    ) -> int:
        """Draw a line of text, and return its width."""
        height, ascent, widths, _ = self.fonts[font]
        if align.halves:
            x -= self.measure(text, font) * align.halves // 2
        mark = array("H", (x, baseline - ascent, 0, height, _rgb565(rgb), 0))
        for character in text:
            index = _index(character, widths)
            mark[2] = widths[index]
            if index:  # not a space
                mark[5] = font + 1 << _FONT_SHIFT | sum(widths[:index])
                self._marks += mark
            mark[0] += mark[2]
        return mark[0] - x

    def icon(self, x: int, baseline: int, icon: "Icon", rgb: int, align: Align = LEFT) -> int:
        return self.text(x, baseline, icon.character, icon.font, rgb, align)

    def show(self, bottom: int) -> None:
        """End the band that began at `top`. What it has no mark on is black."""
        top, height = self.top, bottom - self.top
        before = self._shown.get(top << 12 | bottom)
        checksums = [crc32(self._marks) & _SMALL_INT]
        if before and before[0] == checksums[0]:
            checksums = before
        else:
            step = _STRIP_PIXELS // height
            for left in range(0, self.width, step):
                width = min(step, self.width - left)
                pixels = self._draw_strip(left, width, height)
                checksums.append(crc32(pixels) & _SMALL_INT)
                if not before or before[len(checksums) - 1] != checksums[-1]:
                    self.display.blit(left, top, width, height, pixels)
            self.meanwhile()
        self._showing[top << 12 | bottom] = checksums
        self._marks = array("H")
        self.top = bottom % self.height
        if not self.top:
            self._shown, self._showing = self._showing, {}

    def _draw_strip(self, left: int, width: int, height: int) -> memoryview:
        marks, job, strip = self._marks, self.job, self.strip
        frame = FrameBuffer(strip, width, height, RGB565)
        frame.fill(0)
        for at in range(0, len(marks), _FIELDS):
            x = marks[at] - left
            end = x + marks[at + 2]
            if x >= width or end <= 0:
                continue
            y = marks[at + 1] - self.top
            rows, colour, glyph = marks[at + 3], marks[at + 4], marks[at + 5]
            if y < 0 or y + rows > height:
                raise ValueError("a mark lies outside its band")
            if not glyph:
                frame.fill_rect(x, y, end - x, rows, colour >> 8 | colour << 8 & 0xFF00)
                continue
            first = max(x, 0)
            column = (glyph & (1 << _FONT_SHIFT) - 1) + first - x
            job[0], job[1], job[2] = y * width + first, width, min(end, width) - first
            job[3], job[4] = rows, colour
            self.file.seek(self.fonts[(glyph >> _FONT_SHIFT) - 1][3] + column * rows // 2)
            self.file.readinto(self.coverage[: job[2] * rows // 2])
            blend(strip, self.coverage, job)
        return strip[: 2 * width * height]


def _rgb565(rgb: int) -> int:
    return rgb >> 8 & 0xF800 | rgb >> 5 & 0x07E0 | rgb >> 3 & 0x001F


def _index(character: str, widths: memoryview) -> int:
    index = ord(character) - fonts.FIRST_CODE
    return index if 0 <= index < len(widths) and widths[index] else ord("?") - fonts.FIRST_CODE
