"""The file of fonts and icons that the host renders and the unit draws from.

Two bytes give the size of a sealed head. That has, for each font: its height, its ascent, the count
of its glyphs, and each one's width. The glyphs follow the head, font by font, in columns from the
left. A column has 4 bits of coverage a pixel from the top, low half of each byte first. The file
is replaced with the firmware, so only one version is ever read.
"""

from paee_device.native import const

PATH = const("/assets/fonts.bin")
KIND = const(b"PFAC")
VERSION = const(1)
FIRST_CODE = const(32)  # of every font; a glyph that a font lacks has no width

SMALL = const(0)  # Latin-1
BODY = const(1)
MEDIUM = const(2)  # figures only
LARGE = const(3)
ICONS = const(4)
MARKS = const(5)  # icons of the height of SMALL
SHAPES = const(6)  # a disc and its four quarters
