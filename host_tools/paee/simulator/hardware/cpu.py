"""The processor's speed, and the current that it draws. docs/maker/power.md gives the sources."""

from dataclasses import dataclass

from paee.simulator.hardware import timing_model
from paee.simulator.hardware.charge_counter import ASLEEP, AWAKE, ChargeCounter
from paee.simulator.hardware.faults import Violation
from paee.simulator.hardware.virtual_time import VirtualTime


@dataclass(frozen=True)
class Currents:
    """In mA. The radio's currents come on top of the processor's."""

    idle: dict[int, float]  # by MHz
    busy: dict[int, float]  # one core running
    radio: float  # while the stack is active
    scanning: float  # in place of `radio`, while the receiver is on all the time


CURRENTS = {
    "esp32": Currents({80: 20, 160: 27, 240: 30}, {80: 25.5, 160: 35.5, 240: 49}, 15, 70),
    "esp32s3": Currents({80: 29, 160: 35, 240: 40}, {80: 35.5, 160: 47, 240: 58.5}, 45, 65),
}


class Cpu:
    def __init__(
        self, chip: str, power: dict[str, float], time: VirtualTime, charge: ChargeCounter
    ) -> None:
        self.currents = CURRENTS[chip]
        self.slowdown = 1.0  # a fault: all work takes this many times as long
        self.mhz = self._boot_mhz = int(power["boot_mhz"])
        self._sleep_ma = power["light_sleep_ma"]
        self._time, self._charge = time, charge

    def reset(self) -> None:
        self.mhz = self._boot_mhz

    def set_speed(self, hz: int) -> int:
        """Serve `machine.freq`: change the speed unless `hz` is 0, and return it."""
        if hz and hz != self.mhz * 1_000_000:
            if hz / 1e6 not in self.currents.idle:
                raise Violation(f"the buses and the radio need 80, 160 or 240 MHz, not {hz} Hz")
            self._time.spend(timing_model.SPEED_CHANGE_US)
            self.mhz = hz // 1_000_000
            self.draw(awake=True)
        return self.mhz * 1_000_000

    def draw(self, awake: bool = False, asleep: bool = False) -> None:
        """From now on, draw the current of this state. With neither, there is no supply."""
        self._charge.draw(AWAKE, self.currents.idle[self.mhz] * awake)
        self._charge.draw(ASLEEP, self._sleep_ma * asleep)

    def compute(self, reference_us: int) -> None:
        """Do work that takes this long at the reference speed of the timing model."""
        self.run(round(reference_us * self.slowdown * timing_model.REFERENCE_MHZ / self.mhz))

    def run(self, duration_us: int) -> None:
        """Keep a core busy for this long, at any speed."""
        extra_ma = self.currents.busy[self.mhz] - self.currents.idle[self.mhz]
        self._charge.add("computing", extra_ma, duration_us)
        self._time.spend(duration_us)
