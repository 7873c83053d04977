"""The colours of the screens, apart from the activities', as 0xRRGGBB."""

from paee_device.native import const

BLACK = const(0x000000)
WHITE = const(0xFFFFFF)
GREY = const(0xA4ACB8)  # of less important text
RULE = const(0x3C424C)
CARD = const(0x22262E)
ACCENT = const(0x56B4E9)
HEART = const(0xF0566A)
WARNING = const(0xFFB020)
