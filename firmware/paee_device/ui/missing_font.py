"""What is shown in place of every screen when the font file is missing."""

from framebuf import RGB565, FrameBuffer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.interfaces import Display


def draw(display: "Display", passkey: "int | None") -> None:
    """Draw with MicroPython's own small font."""
    lines = {40: "The font file is missing.", 56: "Run paee flash."}
    if passkey is not None:
        lines[88] = "Passkey %06d" % passkey
    pixels = bytearray(2 * display.width * 8)
    frame = FrameBuffer(pixels, display.width, 8, RGB565)
    for y in range(0, display.height, 8):
        frame.fill(0)
        frame.text(lines.get(y, ""), 16, 0, 0xFFFF)
        rows = min(8, display.height - y)
        display.blit(0, y, display.width, rows, memoryview(pixels)[: 2 * display.width * rows])
