"""The loop. No other module knows all the parts."""

from paee_device.system import guard
from paee_device.system.power import Power
from paee_device.system.sampler import Sampler
from paee_device.system.wakeup import Wakeup
from paee_device.unit import Unit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_IDLE_MS = 60_000


def run(board: "Any") -> None:
    """Each part does what is due, and says how long it can then be left alone."""
    wakeup = Wakeup()
    unit = Unit(board.clock_chip)
    sampler = Sampler(board.accelerometer, unit)
    power = Power(board, unit, wakeup)

    # These import their own code, so that safe mode can go on without one that is broken.
    def screens() -> "Any":
        from paee_device.ui.shell import Ui

        return Ui(board, unit)

    def gps() -> "Any":
        from paee_device.system.gps import Gps

        return Gps(board, unit)

    def radio() -> "Any":
        from paee_device.radio import Radio

        return Radio(unit, wakeup)

    # The sampler is first, to empty the FIFO before any slow work. The unit is last: it asks
    # for another pass if a part has changed what the others show.
    parts = (
        guard.part(lambda: sampler),
        power,
        guard.part(gps),
        guard.part(screens),
        guard.part(radio),
        guard.part(lambda: unit),
    )
    while True:
        wait_ms = _IDLE_MS
        for part in parts:
            wait_ms = min(wait_ms, part.poll())
        power.wait(wait_ms)
