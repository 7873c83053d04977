"""Says that the unit is open for a sync or for pairing, and then shows the passkey."""

from paee_device.records.fonts import BODY, MEDIUM, SMALL
from paee_device.ui import gestures, style
from paee_device.ui.canvas import CENTRE
from paee_device.ui.forms import Form

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.ui.screen import Route


class PairingForm(Form):
    lit_ms = 45_000  # Bluetooth gives up on a passkey after 30 s

    def is_obsolete(self) -> bool:
        return not self.device.pairing.is_open and self.device.pairing.passkey is None

    def act(self, action: int) -> "Route":
        if action in (gestures.SELECT, gestures.FIRST_ITEM):
            self.device.pairing.close()
        return None

    def draw(self) -> None:
        canvas, passkey = self.canvas, self.device.pairing.passkey
        middle = canvas.width // 2
        # The arrow closes this, but the watch's key does not, since it was held to get here.
        self.target(0, 0, middle, self.head, gestures.FIRST_ITEM)
        is_for_sync = self.device.pairing.is_for_sync and passkey is None
        self.header("Sync" if is_for_sync else "Pairing", "" if self.has_touch else "Side key ends")
        y = (self.head + canvas.height) // 2 - 30
        if passkey is None:
            command = "sync" if is_for_sync else "pair"
            canvas.text(middle, y + 4, "Open the paee app", BODY, style.WHITE, CENTRE)
            canvas.show(y + 10)
            canvas.text(middle, y + 34, "on your phone, or on a", SMALL, style.GREY, CENTRE)
            canvas.text(middle, y + 56, "computer run paee " + command, SMALL, style.GREY, CENTRE)
        else:
            canvas.text(middle, y, "Type this passkey", SMALL, style.GREY, CENTRE)
            canvas.show(y + 10)
            digits = "%03d %03d" % divmod(passkey, 1000)
            canvas.text(middle, y + 58, digits, MEDIUM, style.ACCENT, CENTRE)
        canvas.show(y + 70)
        self.finish()
