"""Where the battery's charge goes: each load's current, added up over virtual time."""

from dataclasses import dataclass

from paee.simulator.hardware.virtual_time import VirtualTime

_US_PER_HOUR = 3_600_000_000
AWAKE = "awake"
ASLEEP = "light sleep"


@dataclass
class Use:
    time_us: int = 0
    charge_mah: float = 0.0


class ChargeCounter:
    def __init__(self, time: VirtualTime, capacity_mah: float) -> None:
        self._time = time
        self._capacity_mah = capacity_mah
        self._drawing: dict[str, tuple[int, float]] = {}  # since when, and how many mA
        self._uses: dict[str, Use] = {}
        self._start_us = time.now_us
        self._earlier_mah = 0.0

    def draw(self, load: str, current_ma: float) -> None:
        """From now on this load takes this much."""
        now_us = self._time.now_us
        if load in self._drawing:
            since_us, earlier_ma = self._drawing.pop(load)
            self.add(load, earlier_ma, now_us - since_us)
        if current_ma:
            self._drawing[load] = (now_us, current_ma)

    def add(self, load: str, current_ma: float, duration_us: int) -> None:
        """Count a current that flows for a known time."""
        use = self._uses.get(load) or self._uses.setdefault(load, Use())
        use.time_us += duration_us
        use.charge_mah += current_ma * duration_us / _US_PER_HOUR

    def restart(self) -> None:
        """Count from now, to leave out a run's setting up."""
        self._earlier_mah = self.lifetime_mah
        self._uses.clear()
        self._start_us = self._time.now_us

    @property
    def uses(self) -> dict[str, Use]:
        for load, (_, current_ma) in list(self._drawing.items()):
            self.draw(load, current_ma)
        return {load: Use(use.time_us, use.charge_mah) for load, use in self._uses.items()}

    @property
    def elapsed_us(self) -> int:
        return self._time.now_us - self._start_us

    @property
    def charge_mah(self) -> float:
        return sum(use.charge_mah for use in self.uses.values())

    @property
    def lifetime_mah(self) -> float:
        return self._earlier_mah + self.charge_mah

    @property
    def awake_percent(self) -> float:
        return 100 * self.uses.get(AWAKE, Use()).time_us / self.elapsed_us

    @property
    def mean_ma(self) -> float:
        return self.charge_mah * _US_PER_HOUR / self.elapsed_us

    @property
    def battery_hours(self) -> float:
        """How long a full battery lasts at this run's mean current."""
        return self._capacity_mah / self.mean_ma
