"""The base class of the screens, and the drawing that most of them share."""

from paee_device.native import const
from paee_device.records import icons
from paee_device.records.fonts import BODY, SMALL
from paee_device.ui import style
from paee_device.ui.canvas import CENTRE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TypeAlias

    from paee_device.device import Device
    from paee_device.interfaces import Board
    from paee_device.ui.canvas import Canvas

    # Where an action leads: to a screen that opens over this one, by a move, or nowhere.
    Route: TypeAlias = "Screen | Move | None"

_TALL_PX = const(200)


class Move:
    """A way to leave a screen without naming the next one."""


CLOSE = Move()  # back to the screen that opened this one
HOME = Move()
NEXT_PAGE = Move()
PREVIOUS_PAGE = Move()


class Context:
    """What every screen is given."""

    def __init__(self, board: "Board", device: "Device", canvas: "Canvas") -> None:
        self.board = board
        self.device = device
        self.canvas = canvas


class Screen:
    lit_ms = 20_000  # after the last press
    is_glanceable = False  # whether it may go dark sooner if it was only looked at
    swipes = False
    resumes = False  # whether it stays open, with those over it, when the display goes dark

    def __init__(self, context: Context) -> None:
        self.context = context
        self.device = context.device
        self.canvas = context.canvas
        self.has_touch = context.board.controls.has_touch
        self.is_tall = self.canvas.height >= _TALL_PX
        self.head = 36 if self.is_tall else 26  # the height of the top band
        self._targets: list[tuple[int, int, int, int, int]] = []

    def is_obsolete(self) -> bool:
        """Return True to be closed, with any screen that is open over this one."""
        return False

    def redirect(self) -> "Route":
        """Return where to go in place of being drawn, if anywhere."""
        return None

    def refresh(self) -> None:
        self._targets.clear()
        self.draw()

    def draw(self) -> None:
        """Lay out and show every band."""

    def act(self, action: int) -> "Route":
        """Handle a gesture, or the action of a touched target."""
        return None

    def target(self, x: int, y: int, w: int, h: int, action: int) -> None:
        """Make a touch here give this action. The earlier of two targets wins."""
        self._targets.append((x, y, w, h, action))

    def action_at(self, x: int, y: int) -> int:
        for left, top, w, h, action in self._targets:
            if 0 <= x - left < w and 0 <= y - top < h:
                return action
        return 0

    def label(
        self, x: int, baseline: int, text: str, room: int, rgb: int = style.WHITE, font: int = BODY
    ) -> int:
        """Draw text in no more than `room`: smaller if need be, then cut. Return its width."""
        canvas = self.canvas
        font = font if canvas.measure(text, font) <= room else SMALL
        if canvas.measure(text, font) > room:
            room -= canvas.measure("...", font)
            end = 0
            while room >= 0:
                room -= canvas.measure(text[end], font)
                end += 1
            text = text[: end - 1].rstrip() + "..."
        return canvas.text(x, baseline, text, font, rgb)

    def card(self, x: int, y: int, w: int, h: int, rgb: int = style.CARD) -> None:
        """Draw a box with round corners."""
        canvas = self.canvas
        canvas.box(x + 8, y, w - 16, h, rgb)
        canvas.box(x, y + 8, w, h - 16, rgb)
        for i, corner in enumerate(icons.CORNERS):
            canvas.icon(x + i % 2 * (w - 8), y + i // 2 * (h - 8), corner, rgb)

    def button(self, x: int, y: int, w: int, h: int, text: str, action: int, rgb: int) -> None:
        self.card(x + 2, y + 2, w - 4, h - 4, rgb)
        ink = style.WHITE if rgb == style.CARD else style.BLACK
        self.canvas.text(x + w // 2, y + h // 2 + 8, text, BODY, ink, CENTRE)
        self.target(x, y, w, h, action)
