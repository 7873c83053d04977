"""Stands in for every screen when the file of type is lost, in MicroPython's own small font."""

from framebuf import RGB565, FrameBuffer

from paee_device.ui.screen import Screen


class Typeless(Screen):
    def draw(self) -> None:
        display, passkey = self.board.display, self.device.pairing.passkey
        lines = {40: "Screen files are damaged.", 56: "Run paee flash."}
        if passkey is not None:
            lines[88] = "Passkey %06d" % passkey
        pixels = bytearray(2 * display.width * 8)
        frame = FrameBuffer(pixels, display.width, 8, RGB565)
        for y in range(0, display.height, 8):
            frame.fill(0)
            frame.text(lines.get(y, ""), 16, 0, 0xFFFF)
            rows = min(8, display.height - y)
            display.blit(0, y, display.width, rows, memoryview(pixels)[: 2 * display.width * rows])


SCREEN = Typeless
