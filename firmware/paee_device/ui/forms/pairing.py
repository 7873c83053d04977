"""Open for pairing, and then the passkey."""

from paee_device.records.fonts import MEDIUM, SMALL
from paee_device.ui import gestures, style
from paee_device.ui.forms import Form

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.ui.screen import Route


class Pairing(Form):
    lit_ms = 45_000  # Bluetooth gives up on a passkey after 30 s

    def instead(self) -> "Route | None":
        return (
            None
            if self.device.pairing.is_open or self.device.pairing.passkey is not None
            else ("pages.now",)
        )

    def act(self, action: int) -> "Route | None":
        if action in (gestures.SELECT, gestures.FIRST_ITEM):
            self.device.pairing.close()
        return None

    def draw(self) -> None:
        canvas, passkey = self.canvas, self.device.pairing.passkey
        middle = canvas.width // 2
        # The arrow leaves, but not the watch's key, which was held to get here.
        self.target(0, 0, middle, self.head, gestures.FIRST_ITEM)
        self.header("Pairing", "" if self.has_touch else "Side key ends")
        y = (self.head + canvas.height) // 2 - 30
        if passkey is None:
            canvas.text(middle, y + 4, "On the computer, run", SMALL, style.GREY, 1)
            canvas.show(y + 10)
            self.card(50, y + 16, canvas.width - 100, 42)
            self.label(middle - 44, y + 44, "paee pair", 100)
        else:
            canvas.text(middle, y, "Type this on the computer", SMALL, style.GREY, 1)
            canvas.show(y + 10)
            digits = "%03d %03d" % divmod(passkey, 1000)
            canvas.text(middle, y + 58, digits, MEDIUM, style.ACCENT, 1)
        canvas.show(y + 70)
        canvas.show(canvas.height)


SCREEN = Pairing
