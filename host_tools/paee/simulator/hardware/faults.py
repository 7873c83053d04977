"""The two ways in which firmware fails in the simulator."""

from paee.core.errors import PaeeError


class Violation(PaeeError):
    """The firmware did what the real part refuses or does not define."""


class FirmwareError(PaeeError):
    """The firmware crashed, hung or let the watchdog fire."""
