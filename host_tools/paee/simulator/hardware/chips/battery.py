"""The cell, and the cable that charges it."""

from paee.simulator.hardware.charge_counter import ChargeCounter

_EMPTY_MV, _FULL_MV = 3300, 4100  # the straight line that M5Stack's library uses


class Battery:
    """It holds its level, so that a run can outlast it, until `drains` is set."""

    def __init__(self, charge: ChargeCounter, capacity_mah: float) -> None:
        self.plugged = False
        self._charge = charge
        self._capacity_mah = capacity_mah
        self.set(80)

    def set(self, percent: float, drains: bool = False) -> None:
        self._percent = percent
        self._drains = drains
        self._set_at_mah = self._charge.lifetime_mah

    def plug(self, plugged: bool) -> None:
        self.set(self.percent, self._drains)
        self.plugged = plugged

    @property
    def percent(self) -> float:
        if self.plugged or not self._drains:
            return self._percent
        used_mah = self._charge.lifetime_mah - self._set_at_mah
        return max(self._percent - 100 * used_mah / self._capacity_mah, 0)

    @property
    def millivolts(self) -> int:
        return round(_EMPTY_MV + (_FULL_MV - _EMPTY_MV) * self.percent / 100)
