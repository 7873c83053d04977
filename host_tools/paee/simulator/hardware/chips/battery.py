"""The cell, and the cable that charges it."""

from paee.simulator.hardware.charge_counter import ChargeCounter
from paee.simulator.hardware.virtual_time import VirtualTime

_EMPTY_MV, _FULL_MV = 3300, 4100  # the linear scale of M5Stack's library
_CHARGE_MA = 125  # as the watch's driver sets it; the Plus2's is not published
_US_PER_HOUR = 3_600_000_000


class Battery:
    """It keeps its level, so that a run can outlast it. With `drains` set it drains and charges."""

    def __init__(self, time: VirtualTime, charge: ChargeCounter, capacity_mah: float) -> None:
        self.plugged = False
        self._time, self._charge = time, charge
        self._capacity_mah = capacity_mah
        self.set(80)

    def set(self, percent: float, drains: bool = False) -> None:
        self._percent = percent
        self._drains = drains
        self._set_at_us, self._set_at_mah = self._time.now_us, self._charge.lifetime_mah

    def plug(self, plugged: bool) -> None:
        self.set(self.percent, self._drains)
        self.plugged = plugged

    @property
    def percent(self) -> float:
        if not self._drains:
            return self._percent
        if self.plugged:
            gained_mah = _CHARGE_MA * (self._time.now_us - self._set_at_us) / _US_PER_HOUR
        else:
            gained_mah = self._set_at_mah - self._charge.lifetime_mah
        return min(max(self._percent + 100 * gained_mah / self._capacity_mah, 0), 100)

    @property
    def millivolts(self) -> int:
        return round(_EMPTY_MV + (_FULL_MV - _EMPTY_MV) * self.percent / 100)
