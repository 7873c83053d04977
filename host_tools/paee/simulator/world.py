"""One simulated unit, and what a wearer or a test can do to it. See docs/maker/simulator.md."""

import asyncio
import tempfile
from collections.abc import Awaitable, Callable, Iterable
from pathlib import Path
from typing import Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from paee.core.boards import load_board
from paee.simulator.hardware import no_ble
from paee.simulator.hardware.boot import Boot
from paee.simulator.hardware.charge_counter import ChargeCounter
from paee.simulator.hardware.chips.chip import ChipContext
from paee.simulator.hardware.circuit import Circuit
from paee.simulator.hardware.console import Console
from paee.simulator.hardware.cpu import Cpu
from paee.simulator.hardware.faults import FirmwareError
from paee.simulator.hardware.flash import Flash
from paee.simulator.hardware.gpio import PINOUTS, Gpio
from paee.simulator.hardware.motion import Stretch
from paee.simulator.hardware.processor import Handler, Processor, Reset
from paee.simulator.hardware.virtual_time import VirtualTime

HOLD_MS = 2_500

_T = TypeVar("_T")
_OVERRUN_US = 5_000_000  # a run ends at the firmware's next wait, if that comes so soon


class World:
    def __init__(self, board: str, image: bytes, seed: int = 0, main: str | None = None) -> None:
        self.spec = load_board(board)
        self.settlers: list[Callable[[], Awaitable[object]]] = []
        self.expect_crashes = False
        self.usb_survives_sleep = True  # on some ESP32-S3 boards it does not (esp-idf issue 17994)
        self.is_running = False  # one of the run methods is active
        self._folder = tempfile.TemporaryDirectory(prefix="paee-unit-")
        folder = Path(self._folder.name)
        power = self.spec.wiring["power"]
        time = self._time = VirtualTime()
        self._console = Console(folder / "console")
        self.gpio = Gpio(PINOUTS[self.spec.chip], self._on_edge)
        self.energy = ChargeCounter(time, power["battery_mah"])
        self.cpu = Cpu(self.spec.chip, power, time, self.energy)
        context = ChipContext(time, self.cpu, self.gpio, self.energy, np.random.default_rng(seed))
        self.processor = Processor(context)
        self.circuit = Circuit(self.spec, context, self.cut_power)
        self.processor.on_sleep = self.circuit.draw_leaks
        self.flash = Flash(folder / "flash", image, self.cpu, seed, self.cut_power)
        self.boot = Boot(self.processor, self.circuit, self.flash, self._console.path, seed)
        self.boot.main = main
        self.circuit.switch_on = self.power_on
        self.on_reset = self.boot.on_stop
        self.accelerometer = self.circuit.accelerometer
        self.clock_chip = self.circuit.clock_chip
        self.battery = self.circuit.battery
        self.display = self.circuit.display
        self._resets_checked = 0
        no_ble.attach(self.processor, time)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.processor.stop(powered=False)
        self.flash.close()
        self._folder.cleanup()

    # Time

    @property
    def now_us(self) -> int:
        return self._time.now_us

    def at(self, time_us: int, callback: Callable[[], object]) -> None:
        self._time.at(time_us, callback)

    def spend(self, duration_us: int) -> None:
        """For a service: the processor is busy for this long."""
        self._time.spend(duration_us)

    async def run_until(self, time_us: int) -> None:
        await self._run(int(time_us), lambda: False)

    async def run_for(self, seconds: float) -> None:
        await self.run_until(self.now_us + round(seconds * 1e6))

    async def run_while(self, awaitable: Awaitable[_T], limit_us: int) -> _T:
        """Let time pass until `awaitable` is done. TimeoutError if it takes over `limit_us`."""
        task = asyncio.ensure_future(awaitable)
        try:
            await self._run(self.now_us + int(limit_us), task.done)
            if not task.done():
                raise TimeoutError(f"not done after {limit_us / 1e6:g} simulated seconds")
            return task.result()
        finally:
            task.cancel()

    async def run_script(self, limit_us: int = 3_600_000_000) -> str:
        """Switch on, run `main` to its end, and return what it printed."""
        self.power_on()
        await self._run(self.now_us + limit_us, lambda: self.boot.ended or not self.powered)
        if self.powered and not self.boot.ended:
            raise TimeoutError(f"the script still runs after {limit_us / 1e6:g} simulated seconds")
        return self.console

    async def _run(self, limit_us: int, done: Callable[[], bool]) -> None:
        self.is_running = True
        try:
            await self._step_until(limit_us, done)
        finally:
            self.is_running = False

    async def _step_until(self, limit_us: int, done: Callable[[], bool]) -> None:
        time, processor = self._time, self.processor
        while True:
            try:
                await processor.serve(limit_us + _OVERRUN_US)
            except FirmwareError as error:
                raise FirmwareError(f"{error}\n{self._console.tail()}") from None
            await asyncio.sleep(0)
            for settle in self.settlers:
                await settle()
            finished = done() or time.now_us >= limit_us
            if finished or len(self.boot.resets) > self._resets_checked:
                self._check_for_crashes()
            if finished:
                return
            if not processor.resume() and not processor.running:
                time.spend(max(min(limit_us, time.next_us, processor.wake_us) - time.now_us, 0))
                if time.now_us < limit_us and not self.radio_active:
                    processor.resume()

    def _check_for_crashes(self) -> None:
        resets, self._resets_checked = (
            self.boot.resets[self._resets_checked :],
            len(self.boot.resets),
        )
        crashed = self._console.has_new_crash()
        if not self.expect_crashes and (crashed or Reset.WATCHDOG in resets):
            what = "the firmware crashed" if crashed else "the watchdog fired"
            raise FirmwareError(f"{what} by {self.now_us / 1e6:.1f} s\n{self._console.tail()}")

    # Services for further stand-ins

    def attach(self, name: str, handler: Handler) -> None:
        self.processor.handlers[name] = handler

    def post(self, name: str, payload: bytes = b"") -> None:
        self.processor.post(name, payload)

    @property
    def radio_active(self) -> bool:
        return self.processor.radio_active

    @radio_active.setter
    def radio_active(self, active: bool) -> None:
        self.processor.switch_radio(active)

    def _on_edge(self, pin: int) -> None:
        if not self.processor.asleep:
            self.post("edge", bytes([pin]))

    # Power and the cable

    @property
    def powered(self) -> bool:
        return self.circuit.powered

    def power_on(self) -> None:
        self.boot.power_on()

    def cut_power(self) -> None:
        self.boot.power_off()

    def reset(self) -> None:
        """Pull the enable pin, as a serial adapter does. The unit takes it for a power-on."""
        self.boot.reset(Reset.POWER_ON)

    def plug(self, plugged: bool) -> None:
        self.circuit.plug(plugged)

    @property
    def usb_works(self) -> bool:
        return self.usb_survives_sleep or not self.processor.has_slept

    def interrupt(self) -> bool:
        """Ctrl-C on the console. False if the unit is not awake to receive it."""
        heard = self.processor.listening and self.usb_works
        if heard:
            self.post("interrupt")
        return heard

    # The wearer

    @property
    def sensor_rate_hz(self) -> float:
        """The accelerometer's true rate. Set it before `wear`."""
        return self.accelerometer.motion.rate_hz

    @sensor_rate_hz.setter
    def sensor_rate_hz(self, rate_hz: float) -> None:
        self.accelerometer.motion.rate_hz = rate_hz

    def wear(self, stretches: Iterable[Stretch]) -> None:
        self.accelerometer.catch_up()
        self.accelerometer.motion.wear(stretches, self.now_us)

    def press(self, key: str = "main", duration_ms: int = 120) -> None:
        if key not in self.circuit.keys:
            raise ValueError(f"the keys of this board are {self.circuit.keys}, not {key!r}")
        self.circuit.key(key, True)
        self._time.after(duration_ms * 1000, lambda: self.circuit.key(key, False))

    def make_reachable(self) -> None:
        """Hold the main key, as a wearer does to sync or pair. The radio is on 2.5 s later."""
        if self.powered:
            self.press("main", HOLD_MS)

    def touch(self, x: int, y: int, duration_ms: int = 120) -> None:
        self.circuit.finger((x, y))
        self._time.after(duration_ms * 1000, lambda: self.circuit.finger(None))

    def feed_uart(self, data: bytes) -> None:
        """What a GPS receiver sends. From the first call on, one is fitted and draws current."""
        self.circuit.fit_gps()
        if self.circuit.is_supplied("gps"):
            self.circuit.uart.arrive(data, self.processor.listening)

    # What can be seen

    def screen(self) -> NDArray[np.uint8]:
        return self.display.picture()

    def flash_image(self) -> bytes:
        return self.flash.image()

    @property
    def heap_peak_bytes(self) -> int:
        return self.boot.heap_peak_bytes

    @property
    def console(self) -> str:
        return self._console.text()

    def console_bytes(self, offset: int = 0) -> bytes:
        return self._console.read(offset)
