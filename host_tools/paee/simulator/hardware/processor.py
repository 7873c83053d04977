"""The ESP32 as the board sees it: running, waiting, asleep or in reset, with its watchdog."""

import inspect
from collections import deque
from collections.abc import Awaitable, Callable, Sequence
from enum import IntEnum
from pathlib import Path

from paee.simulator.hardware import timing_model
from paee.simulator.hardware.child import Child, Op, Request
from paee.simulator.hardware.chips.chip import ChipContext
from paee.simulator.hardware.faults import Violation
from paee.simulator.hardware.virtual_time import NEVER_US

Handler = Callable[[bytes], bytes | Awaitable[bytes | None] | None]

_YIELD_US = 9_000  # about a tick of FreeRTOS: a shorter wait spins and lets no lower task run
_STANDIN_BYTES = 280  # the call frames of one request, where the ESP32 has C
_EXT_WAKE = (2, 3)
_TIMER_WAKE = 4
_UNREAD_INPUT_BIT = 60


class Reset(IntEnum):
    """As `machine.reset_cause` numbers them."""

    POWER_ON = 1
    HARD = 2
    WATCHDOG = 3
    SOFT = 5


class Processor:
    def __init__(self, context: ChipContext) -> None:
        self.on_sleep: Callable[[Sequence[int]], None] = lambda wake_pins: None
        self.has_unread_input = False  # on the console
        self.has_slept = False  # since the last hard reset
        self.handlers: dict[str, Handler] = {}
        self.operations: dict[int, Callable[[Request], bytes | None]] = {}
        self.wake_sources: dict[int, tuple[int, tuple[int, ...]]] = {}  # ext0, ext1: level, pins
        self.asleep = False
        self.wake_us = NEVER_US  # when the present wait ends
        self.fed_us = 0
        self.radio_active = False
        self.sleep_clock_error = 0.0  # the share by which ticks gain in light sleep
        self.ticks_zero_us = 0
        self._time, self._gpio, self._cpu = context.time, context.gpio, context.cpu
        self._charge = context.charge
        self._child: Child | None = None
        self._waiting_since_us: int | None = None
        self._events: deque[bytes] = deque()
        self._allocated_bytes = 0
        self._yielded = True
        self._has_resumed = False  # since the last request

    @property
    def running(self) -> bool:
        return self._child is not None and self._waiting_since_us is None

    @property
    def listening(self) -> bool:
        """A serial port receives only now."""
        return self._child is not None and not self.asleep

    def switch_radio(self, active: bool) -> None:
        self.radio_active = active
        self._charge.draw("radio", self._cpu.currents.radio * active)

    def start(self, console: Path, heap_bytes: int) -> None:
        self._child = Child(console, heap_bytes)
        self._allocated_bytes = 1 << 62  # loading the stand-ins is free: see count_allocations

    def count_allocations(self) -> None:
        self._allocated_bytes = self._request.allocated_bytes

    def stop(self, powered: bool) -> None:
        if self._child:
            self._child.kill()
        self._child = self._waiting_since_us = None
        self._events.clear()
        self.wake_sources.clear()
        self.wake_us = NEVER_US
        self.asleep = self.has_unread_input = False
        self._yielded = True
        self.switch_radio(False)
        self._cpu.draw(awake=powered)

    def post(self, name: str, payload: bytes) -> None:
        if self._child:
            self._events.append(name.encode() + b"\0" + payload)

    async def serve(self, limit_us: int) -> None:
        """Answer the firmware until it waits. One that never does is left at `limit_us`."""
        while self.running and self._time.now_us < limit_us:
            child = self._child
            assert child
            request = self._request = child.receive()
            self._spend_time_for(request)
            if child is not self._child:
                continue
            if request.op == Op.FEED:
                self.fed_us = self._time.now_us
            elif request.op == Op.WAIT:
                self._yielded |= request.a >= _YIELD_US
                self._begin_wait(request.a)
            elif request.op == Op.LIGHT_SLEEP:
                self._begin_sleep(request.a)
            else:
                self._yielded |= request.op == Op.I2C  # the task blocks until the transfer is done
                await self._answer(child, request)

    def resume(self) -> bool:
        """End the wait, if its time or its event has come."""
        if self._waiting_since_us is None:
            return False
        waited_us = self._time.now_us - self._waiting_since_us
        if self.asleep:
            reason = self._wake_reason()
            if reason:
                self._end_sleep(waited_us)
                self._end_wait(timing_model.LIGHT_SLEEP_US, reason, b"")
            return bool(reason)
        if not self._events and self._time.now_us < self.wake_us:
            return False
        event = self._events.popleft() if self._events else b""
        self._end_wait(0, len(self._events), event)
        return True

    def _spend_time_for(self, request: Request) -> None:
        allocated = max(request.allocated_bytes - self._allocated_bytes, 0)
        self._allocated_bytes += allocated
        allocating_us = max(allocated - _STANDIN_BYTES, 0) * timing_model.ALLOCATED_BYTE_NS // 1000
        if request.spent_us:
            self._cpu.run(request.spent_us)
        # A wait that a light sleep follows at once has no pass of the loop after it.
        pass_us = timing_model.PASS_US * (self._has_resumed and request.op != Op.LIGHT_SLEEP)
        self._has_resumed = False
        self._cpu.compute(timing_model.CALL_US + allocating_us + pass_us)

    async def _answer(self, child: Child, request: Request) -> None:
        error, data = 0, None
        try:
            if request.op == Op.CALL:
                name, _, payload = request.data.partition(b"\0")
                answer = self.handlers[name.decode()](payload)
                data = await answer if inspect.isawaitable(answer) else answer
            else:
                data = self.operations[request.op](request)
        except OSError as refusal:
            error = refusal.errno or refusal.args[0]
        if child is self._child:
            self._reply(error, 0, data or b"")

    def _reply(self, error: int, value: int, data: bytes) -> None:
        assert self._child
        uptime_us = self._time.now_us - self.ticks_zero_us
        levels = self._gpio.levels_read() | self.has_unread_input << _UNREAD_INPUT_BIT
        self._child.reply(error, uptime_us, value, levels, data)

    def _begin_wait(self, duration_us: int) -> None:
        self._waiting_since_us = self._time.now_us
        self.wake_us = self._time.now_us + duration_us

    def _end_wait(self, waking_us: int, value: int, data: bytes) -> None:
        child = self._child
        self._waiting_since_us, self.wake_us = None, NEVER_US
        self._time.spend(waking_us)
        self._has_resumed = True
        if child is self._child:
            self._reply(0, value, data)

    def _begin_sleep(self, duration_us: int) -> None:
        if self.radio_active:
            raise Violation("light sleep with Bluetooth active")
        if any(self._gpio.duties.values()):
            raise Violation("light sleep stops PWM, and one is running")
        if not self._yielded:
            raise Violation("two light sleeps with no yield between them starve the system's tasks")
        self._gpio.check_for_sleep()
        self._yielded = False
        self.asleep = self.has_slept = True
        wake_pins = [pin for _, pins in self.wake_sources.values() for pin in pins]
        self._gpio.with_rtc |= sum(1 << pin for pin in wake_pins)  # until they are set up again
        self.on_sleep(wake_pins)
        self._cpu.draw(asleep=True)
        self._begin_wait(round(duration_us / (1 + self.sleep_clock_error)))

    def _end_sleep(self, slept_us: int) -> None:
        self.asleep = False
        self.ticks_zero_us -= round(slept_us * self.sleep_clock_error)
        self._cpu.draw(awake=True)

    def _wake_reason(self) -> int:
        for source, (level, pins) in self.wake_sources.items():
            matches = [self._gpio.level_in_sleep(pin) == level for pin in pins]
            one_is_enough = level or self._gpio.pinout.low_wake_is_any
            if any(matches) and (one_is_enough or all(matches)):
                return _EXT_WAKE[source]
        return _TIMER_WAKE if self._time.now_us >= self.wake_us else 0
