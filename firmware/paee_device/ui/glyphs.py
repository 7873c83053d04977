"""The inner loop of drawing."""

from paee_device.native import micropython, ptr8, ptr32


@micropython.viper
def blend(strip: ptr8, coverage: ptr8, job: ptr32):  # type: ignore[no-untyped-def]  # noqa: ANN201
    """Lay a glyph (see records/fonts.py) over RGB565 pixels, high byte first.

    `job` is the first pixel, the pixels in a row of the strip, the glyph's columns and rows, and
    its colour.
    """
    rows = job[3]
    ink = job[4]
    for i in range(job[2] * rows):
        share = coverage[i >> 1] >> ((i & 1) << 2) & 15
        if share:
            share += share >> 3  # sixteenths, so that full coverage is the ink alone
            at = (job[0] + i % rows * job[1] + i // rows) << 1
            old = strip[at] << 8 | strip[at + 1]
            # Red and blue lie far enough apart to share a product.
            new = ((ink & 0xF81F) * share + (old & 0xF81F) * (16 - share)) >> 4 & 0xF81F
            new |= ((ink & 0x07E0) * share + (old & 0x07E0) * (16 - share)) >> 4 & 0x07E0
            strip[at] = new >> 8
            strip[at + 1] = new & 0xFF
