"""What can go wrong between a host and a unit, and how to fix it."""

from paee.core.errors import PaeeError

OPEN_PAIRING = "hold the unit's main key for 2 s"


class LinkError(PaeeError):
    pass


class NoAdapter(LinkError):
    pass


class NoUnit(LinkError):
    pass


class PairingFailed(LinkError):
    pass


class NotPaired(LinkError):
    def __init__(self) -> None:
        super().__init__(
            f"this computer is not paired with the unit. To pair, {OPEN_PAIRING} and run"
            " `paee pair`. If the unit was reset, first remove it from the Bluetooth settings."
        )


class LinkLost(LinkError):
    def __init__(self, why: str = "the link to the unit was lost") -> None:
        super().__init__(f"{why}. Bring the unit closer, hold its main key for 2 s and try again.")


class Refused(LinkError):
    """The unit understood the command, and would not do it."""
