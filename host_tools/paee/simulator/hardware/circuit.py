"""A board's chips, wired as its board.toml says."""

from collections.abc import Callable
from typing import Any

from paee.core.boards import BoardSpec
from paee.simulator.hardware.chips.accelerometer import Accelerometer
from paee.simulator.hardware.chips.axp2101 import Axp2101
from paee.simulator.hardware.chips.battery import Battery
from paee.simulator.hardware.chips.bma423 import Bma423
from paee.simulator.hardware.chips.chip import I2cChip, Surroundings
from paee.simulator.hardware.chips.ft6336 import Ft6336
from paee.simulator.hardware.chips.mpu6886 import Mpu6886
from paee.simulator.hardware.chips.pcf8563 import Pcf8563
from paee.simulator.hardware.chips.st7789 import St7789
from paee.simulator.hardware.i2c import I2cBus
from paee.simulator.hardware.uart import Uart

_ACCELEROMETERS: dict[str, type[Accelerometer]] = {"mpu6886": Mpu6886, "bma423": Bma423}
_POWER_KEY_US = 2_000_000  # how long the finger that switched it on keeps the supply up


class Circuit:
    def __init__(self, spec: BoardSpec, around: Surroundings, cut: Callable[[], None]) -> None:
        wiring = self.wiring = spec.wiring
        self.around = around
        self.powered = False
        self.buses: dict[int, I2cBus] = {}  # by SDA pin
        self._cut = cut
        self._key_released_us = 0
        self._gps_fitted = False
        self.battery = Battery(around.ledger, wiring["power"]["battery_mah"])
        self.accelerometer = _ACCELEROMETERS[wiring["accelerometer"]["chip"]](around)
        self.clock_chip = Pcf8563(around)
        self.display = St7789(around, wiring["display"])
        self.uart = Uart(around.gpio, wiring.get("gps", {}))
        self.pmu = self.touch = None
        self.sensor_bus = self._connect(self.accelerometer, wiring["accelerometer"])
        self._connect(self.clock_chip, wiring["clock"])
        if "pmu" in wiring:
            self.pmu = Axp2101(around, self.battery, wiring["pmu"]["irq"], self._feed_rails, cut)
            self._connect(self.pmu, wiring["pmu"])
        if "touch" in wiring:
            self.touch = Ft6336(around, wiring["touch"]["irq"])
            self._connect(self.touch, wiring["touch"])
        for pin in wiring.get("keys", {}).values():
            around.gpio.drive(pin, 1)
        if "power_hold" in wiring:
            around.gpio.watch(wiring["power_hold"], self._check_hold)

    @property
    def keys(self) -> list[str]:
        return [*self.wiring.get("keys", {}), *([self.wiring["pmu"]["key"]] if self.pmu else [])]

    def supply(self, on: bool) -> None:
        self.powered = on
        self.accelerometer.supply(on)
        if self.pmu:
            self.pmu.supply(on)
        self._feed_rails()
        if on:
            self._key_released_us = self.around.time.now_us + _POWER_KEY_US
            self.around.time.at(self._key_released_us, self._check_hold)

    def key(self, name: str, down: bool) -> None:
        if self.pmu and name == self.wiring["pmu"]["key"]:
            self.pmu.key(down)
        else:
            self.around.gpio.drive(self.wiring["keys"][name], int(not down))

    def finger(self, point: tuple[int, int] | None) -> None:
        """`point` is on the picture as the wearer sees it."""
        if self.touch is None:
            raise ValueError("this board has no touch panel")
        self.touch.finger(point)

    def plug(self, plugged: bool) -> None:
        self.battery.plug(plugged)
        if self.pmu:
            self.pmu.cable_changed()
        self._check_hold()

    def fit_gps(self) -> None:
        self._gps_fitted = True
        self._feed_rails()

    def is_supplied(self, part: str) -> bool:
        rail = self.wiring.get("rails", {}).get(part)
        return self.pmu.rail_is_up(rail) if self.pmu and rail else self.powered

    def _connect(self, chip: I2cChip, wiring: dict[str, Any]) -> I2cBus:
        sda = wiring["sda"]
        if sda not in self.buses:
            self.buses[sda] = I2cBus(self.around.time, self.around.gpio, sda, wiring["scl"])
        self.buses[sda].chips[wiring["address"]] = chip
        return self.buses[sda]

    def _feed_rails(self) -> None:
        self.display.supply(self.is_supplied("display"))
        self.display.supply_backlight(self.is_supplied("backlight"))
        if self.touch:
            self.touch.supply(self.is_supplied("touch"))
        receiving = self._gps_fitted and self.is_supplied("gps")
        self.around.ledger.draw("gps", self.wiring["power"]["gps_ma"] * receiving)

    def _check_hold(self) -> None:
        pin = self.wiring.get("power_hold")
        bridged = self.battery.plugged or self.around.time.now_us < self._key_released_us
        if self.powered and pin is not None and not bridged and not self.around.gpio.level(pin):
            self._cut()
