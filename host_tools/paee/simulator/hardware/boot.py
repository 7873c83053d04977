"""Power, resets and the watchdog: all that ends one run of MicroPython and starts another."""

import json
import random
from collections.abc import Callable
from pathlib import Path

from paee.simulator.hardware import heap, timing_model
from paee.simulator.hardware.child import STANDINS
from paee.simulator.hardware.circuit import Circuit
from paee.simulator.hardware.flash import Flash
from paee.simulator.hardware.peripherals import Peripherals, numbers
from paee.simulator.hardware.processor import Processor, Reset

_MODULES = sorted(path.stem for path in STANDINS.glob("[a-z]*.py"))


class Boot:
    def __init__(
        self, processor: Processor, circuit: Circuit, flash: Flash, console: Path, seed: int
    ) -> None:
        self.main: str | None = None  # runs in place of main.py
        self.heap_bytes = heap.HEAP_BYTES
        self.heap_peak_bytes = 0
        self.ticks_start_ms = 0
        self.resets: list[Reset] = []
        self.ended = False  # main.py has, and the unit is at the prompt
        self.on_stop: list[Callable[[], None]] = []
        self._processor, self._circuit, self._flash = processor, circuit, flash
        self._peripherals = Peripherals(processor, circuit, flash)
        self._time, self._gpio = circuit.context.time, circuit.context.gpio
        self._console = console
        self._raw = False
        self._stops = 0
        self._watchdog_us = self._watchdog_starts = 0
        generator = random.Random(seed)
        unique_id = generator.randbytes(6)
        processor.handlers |= {
            "setup": self._describe,
            "started": lambda _: processor.count_allocations(),
            "ended": self._end,
            "prompt": lambda _: None,  # no cable is in, until one attaches itself
            "heap": numbers(self._note_heap),
            "reset": lambda _: self.reset(Reset.HARD),
            "soft_reset": numbers(lambda raw: self.reset(Reset.SOFT, bool(raw))),
            "reset_cause": numbers(lambda: self.resets[-1]),
            "watchdog": numbers(self._start_watchdog),
            "unique_id": lambda _: unique_id,
            # A passkey is seeded, as its digits take unequal times to draw. A log's id is made
            # with the radio off and is not, or a host would take two runs for one unit.
            "urandom": lambda size: (
                generator.randbytes(size[0]) if processor.radio_active else None
            ),
        }

    @property
    def _host_heap_bytes(self) -> int:
        return round(self.heap_bytes / heap.SHARE)

    def forget_heap_peak(self) -> None:
        self.heap_peak_bytes = 0
        self._processor.post("heap", b"")

    def power_on(self) -> None:
        if not self._circuit.powered:
            self._circuit.supply(True)
            self.reset(Reset.POWER_ON)

    def power_off(self) -> None:
        self._circuit.supply(False)
        self._stop(Reset.POWER_ON)

    def reset(self, cause: Reset, raw: bool = False) -> None:
        self.resets.append(cause)
        self._stop(cause)
        if not self._circuit.powered:
            return  # the power hold let go
        self._raw = raw
        stops = self._stops

        def start() -> None:
            if stops == self._stops:
                self._processor.start(self._console, self._host_heap_bytes)

        self._time.after(
            timing_model.SOFT_RESET_US if cause == Reset.SOFT else timing_model.BOOT_US, start
        )

    def _stop(self, cause: Reset) -> None:
        self._stops += 1
        self.ended = False
        if cause != Reset.SOFT:
            self._circuit.context.cpu.reset()
            self._processor.has_slept = False
        self._processor.stop(self._circuit.powered)
        self._circuit.uart.close()
        for callback in self.on_stop:
            callback()
        if cause == Reset.SOFT:
            self._gpio.drop_triggers()
            return
        self._watchdog_us = 0
        self._processor.ticks_zero_us = self._time.now_us - self.ticks_start_ms * 1000
        if cause == Reset.POWER_ON:
            self._peripherals.rtc_memory = b""
            self._peripherals.rtc_domain.clear()
        self._gpio.release(keep_held=cause != Reset.POWER_ON)

    def _describe(self, _: bytes) -> bytes:
        setup = {
            "modules": _MODULES,
            "flash": [str(self._flash.path), self._flash.blocks, timing_model.FLASH_READ_US],
            "heap_bytes": self._host_heap_bytes,
            "main": self.main,
            "raw": self._raw,
        }
        return json.dumps(setup, ensure_ascii=False).encode()

    def _end(self, _: bytes) -> None:
        self.ended = True

    def _note_heap(self, alive_bytes: int, names: int) -> None:
        self.heap_peak_bytes = max(self.heap_peak_bytes, heap.esp32_bytes(alive_bytes, names))

    def _start_watchdog(self, timeout_ms: int) -> None:
        """It cannot be stopped, only given another timeout. It counts in light sleep."""
        self._watchdog_us = timeout_ms * 1000
        self._processor.fed_us = self._time.now_us
        self._watchdog_starts += 1
        self._check_watchdog(self._watchdog_starts)

    def _check_watchdog(self, start: int) -> None:
        if start != self._watchdog_starts or not self._watchdog_us:
            return
        due_us = self._processor.fed_us + self._watchdog_us
        if self._time.now_us >= due_us:
            self.reset(Reset.WATCHDOG)
        else:
            self._time.at(due_us, lambda: self._check_watchdog(start))
