"""The main loop. No other module knows all the parts."""

from paee_device.device import Device
from paee_device.system import guard
from paee_device.system.power import Power
from paee_device.system.sampler import Sampler
from paee_device.system.updates import Updates
from paee_device.system.wakeup import Wakeup

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from paee_device.interfaces import Board, Part

Unit = Device  # its name in the first release

_MAX_UNPOLLED_MS = 31_000


# These import their own code, so that safe mode can go on without one that is broken.
def gps(app: "App") -> "Part":
    from paee_device.system.gps import Gps

    return Gps(app.board, app.device)


def screens(app: "App") -> "Part":
    from paee_device.ui.shell import Ui

    return Ui(app.board, app.device)


def radio(app: "App") -> "Part":
    from paee_device.radio import Radio

    return Radio(app.device, app.wakeup)


class App:
    def __init__(
        self,
        board: "Board",
        optional_parts: "Sequence[Callable[[App], Part]]" = (gps, screens, radio),
    ) -> None:
        self.board = board
        self.wakeup = Wakeup()
        self.sampler = Sampler(board.accelerometer)
        self.device = Device(board.clock_chip, self.sampler)
        self.power = Power(board, self.device, self.wakeup)
        self._optional_parts = optional_parts

    def run(self) -> None:
        """Poll each part, then sleep for as long as all of them allow. This never returns."""
        device = self.device
        # The recorder is first, to empty the FIFO before any slow work. The device is last:
        # it asks for another pass if a part has changed what the others show.
        recorder = guard.isolate(lambda app: device.recorder, self)
        parts: list[Part] = [self.power]
        parts += [guard.isolate(create, self) for create in self._optional_parts]
        parts.append(guard.isolate(lambda app: Updates(device), self))
        parts.append(guard.isolate(lambda app: device, self))
        parts_due_ms = faults = 0
        while True:
            wait_ms = recorder.poll()
            # After an undisturbed sleep, emptying the FIFO is usually all there is to do.
            if parts_due_ms <= wait_ms or device.status.faults != faults:
                parts_due_ms = min([part.poll() for part in parts] + [_MAX_UNPOLLED_MS])
                faults = device.status.faults
            wait_ms = min(wait_ms, parts_due_ms)
            parts_due_ms = parts_due_ms - wait_ms if self.power.wait(wait_ms) else 0
