"""What every screen is, and the parts that most are made of."""

from paee_device.native import const
from paee_device.records import fonts
from paee_device.ui import style

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from paee_device.device import Device
    from paee_device.ui.canvas import Canvas

    Route = tuple[Any, ...]  # a module of this package, then its screen's arguments

_TALL_PX = const(200)


class Screen:
    lit_ms = 20_000  # after the last press
    swipes = False

    def __init__(self, board: "Any", device: "Device", canvas: "Canvas", *arguments: "Any") -> None:
        self.board = board
        self.device = device
        self.canvas = canvas
        self.has_touch: bool = board.controls.has_touch
        self.is_tall = board.display.height >= _TALL_PX
        self.head = 36 if self.is_tall else 26  # the height of the top band
        self.targets = bytearray()
        self.start(*arguments)

    def start(self, *arguments: "Any", **_: "Any") -> None:
        """Take the route's arguments."""

    def instead(self) -> "Route | None":
        """Where to go, if this screen no longer applies."""
        return None

    def refresh(self) -> None:
        self.targets = bytearray()
        self.draw()

    def draw(self) -> None:
        """Lay out and show every band."""

    def act(self, action: int) -> "Route | None":
        """Where to go, or None to stay."""
        return None

    def target(self, x: int, y: int, w: int, h: int, action: int) -> None:
        """A touch here is this action. The earlier of two targets wins."""
        self.targets.extend(bytes((x // 2, y // 2, w // 2, h // 2, action)))

    def action_at(self, x: int, y: int) -> int:
        for at in range(0, len(self.targets), 5):
            left, top, w, h, action = self.targets[at : at + 5]
            if 0 <= x // 2 - left < w and 0 <= y // 2 - top < h:
                return action
        return 0

    def label(self, x: int, baseline: int, text: str, room: int, rgb: int = style.WHITE) -> int:
        """Text in no more than `room`: smaller if need be, then cut short. Returns its width."""
        canvas = self.canvas
        face = fonts.BODY if canvas.measure(text, fonts.BODY) <= room else fonts.SMALL
        if canvas.measure(text, face) > room:
            room -= canvas.measure("...", face)
            end = 0
            while room >= 0:
                room -= canvas.measure(text[end], face)
                end += 1
            text = text[: end - 1].rstrip() + "..."
        return canvas.text(x, baseline, text, face, rgb)

    def card(self, x: int, y: int, w: int, h: int, rgb: int = style.CARD) -> None:
        """A box with round corners."""
        canvas = self.canvas
        canvas.box(x + 8, y, w - 16, h, rgb)
        canvas.box(x, y + 8, w, h - 16, rgb)
        for i in range(4):
            canvas.text(x + i % 2 * (w - 8), y + i // 2 * (h - 8), "1234"[i], fonts.SHAPES, rgb)
