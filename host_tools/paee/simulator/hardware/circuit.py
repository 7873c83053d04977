"""A board's chips, wired as its board.toml says."""

from collections.abc import Callable, Sequence
from typing import Any

from paee.core.boards import BoardSpec
from paee.simulator.hardware.chips.accelerometer import Accelerometer
from paee.simulator.hardware.chips.axp2101 import Axp2101
from paee.simulator.hardware.chips.battery import Battery
from paee.simulator.hardware.chips.bma423 import Bma423
from paee.simulator.hardware.chips.chip import ChipContext, I2cChip
from paee.simulator.hardware.chips.ft6336 import Ft6336
from paee.simulator.hardware.chips.mpu6886 import Mpu6886
from paee.simulator.hardware.chips.pcf8563 import Pcf8563
from paee.simulator.hardware.chips.st7789 import St7789
from paee.simulator.hardware.i2c import I2cBus
from paee.simulator.hardware.uart import Uart

_ACCELEROMETERS: dict[str, type[Accelerometer]] = {"mpu6886": Mpu6886, "bma423": Bma423}
_PULL_DOWN_MA = 0.06  # 3.3 V across the board's 10 k pull-up and the RTC's 45 k pull-down
_FORCED_OFF_US = 6_000_000  # on a board with a power hold, and only on battery
_POWER_KEY_US = 2_000_000  # how long the power key is held at switch-on


class Circuit:
    def __init__(self, spec: BoardSpec, context: ChipContext, cut: Callable[[], None]) -> None:
        wiring = self.wiring = spec.wiring
        self.context = context
        self.powered = False
        self.buses: dict[int, I2cBus] = {}  # by SDA pin
        self.switch_on: Callable[[], None] = lambda: None  # what the power key does while off
        self._cut = cut
        self._power_key_changes = 0
        self._key_released_us = 0
        self._gps_fitted = False
        self.rails: dict[str, str] = dict(wiring.get("rails", {}))  # of each part; "A+B" for both
        self.battery = Battery(context.time, context.charge, wiring["power"]["battery_mah"])
        self.accelerometer = _ACCELEROMETERS[wiring["accelerometer"]["chip"]](context)
        self.clock_chip = Pcf8563(context)
        self.display = St7789(context, wiring["display"])
        self.uart = Uart(context.gpio, wiring.get("gps", {}))
        self.pmu = self.touch = None
        self.sensor_bus = self._connect(self.accelerometer, wiring["accelerometer"])
        self._connect(self.clock_chip, wiring["clock"])
        if "pmu" in wiring:
            self.pmu = Axp2101(context, self.battery, wiring["pmu"]["irq"], self._update_rails, cut)
            self._connect(self.pmu, wiring["pmu"])
        if "touch" in wiring:
            self.touch = Ft6336(context, wiring["touch"]["irq"])
            self._connect(self.touch, wiring["touch"])
        for pin in wiring.get("keys", {}).values():
            context.gpio.drive(pin, 1)
        if "power_hold" in wiring:
            context.gpio.watch(wiring["power_hold"], self._check_hold)

    @property
    def keys(self) -> list[str]:
        return [*self.wiring.get("keys", {}), *([self.wiring["pmu"]["key"]] if self.pmu else [])]

    def supply(self, on: bool) -> None:
        self.powered = on
        self.accelerometer.supply(on)
        if self.pmu:
            self.pmu.supply(on)
        self._update_rails()
        if on:
            self._key_released_us = self.context.time.now_us + _POWER_KEY_US
            self.context.time.at(self._key_released_us, self._check_hold)

    def key(self, name: str, down: bool) -> None:
        if self.pmu and name == self.wiring["pmu"]["key"]:
            self.pmu.key(down)
        else:
            self.context.gpio.drive(self.wiring["keys"][name], int(not down))
        if name == (self.wiring["pmu"]["key"] if self.pmu else "power"):
            self._follow_power_key(down)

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
        self._update_rails()

    def is_supplied(self, part: str) -> bool:
        if self.pmu and part in self.rails:
            return all(map(self.pmu.rail_is_up, self.rails[part].split("+")))
        return self.powered

    def draw_leaks(self, wake_pins: Sequence[int]) -> None:
        """Draw the currents that pins waste. They are found anew at the start of each sleep."""
        gpio, power = self.context.gpio, self.wiring["power"]
        pulled = [pin for pin in wake_pins if pin in gpio.pulled_down_in_sleep]
        leak_ma = _PULL_DOWN_MA * len(pulled)
        if not self.display.powered and any(map(gpio.sources_current, self._panel_pins())):
            leak_ma += power.get("panel_leak_ma", 0)
        self.context.charge.draw("leaks", leak_ma)

    def _follow_power_key(self, down: bool) -> None:
        self._power_key_changes += 1
        change = self._power_key_changes

        def cut_if_still_held() -> None:
            if change == self._power_key_changes and (self.pmu or not self.battery.plugged):
                self._cut()

        if down and self.powered:
            held_us = self.pmu.forced_off_us if self.pmu else _FORCED_OFF_US
            self.context.time.after(held_us, cut_if_still_held)
        elif down:
            self.switch_on()

    def _panel_pins(self) -> list[int]:
        display, touch = self.wiring["display"], self.wiring.get("touch", {})
        return [display["cs"], display["dc"], *(touch[k] for k in ("sda", "scl", "irq") if touch)]

    def _connect(self, chip: I2cChip, wiring: dict[str, Any]) -> I2cBus:
        sda = wiring["sda"]
        if sda not in self.buses:
            self.buses[sda] = I2cBus(self.context.time, self.context.gpio, sda, wiring["scl"])
        self.buses[sda].chips[wiring["address"]] = chip
        return self.buses[sda]

    def _update_rails(self) -> None:
        self.display.supply(self.is_supplied("display"))
        self.display.supply_backlight(self.is_supplied("backlight"))
        if self.touch:
            self.touch.supply(self.is_supplied("touch"))
        for load, key, is_on in (
            ("gps", "gps_ma", self._gps_fitted and self.is_supplied("gps")),
            ("panel on standby", "panel_standby_ma", self.display.powered),
            ("backup charger", "backup_charger_ma", self.pmu and self.pmu.charges_backup_cell),
        ):
            self.context.charge.draw(load, self.wiring["power"].get(key, 0) if is_on else 0)
        self.context.charge.draw("leaks", 0)

    def _check_hold(self) -> None:
        pin = self.wiring.get("power_hold")
        bridged = self.battery.plugged or self.context.time.now_us < self._key_released_us
        if self.powered and pin is not None and not bridged and not self.context.gpio.level(pin):
            self._cut()
