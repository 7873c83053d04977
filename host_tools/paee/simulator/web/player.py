"""Runs a session against the wall clock, with a visitor's hand on the unit."""

import asyncio
import time
from collections import deque
from collections.abc import Callable
from datetime import timedelta
from functools import partial
from typing import Any

from paee.estimation.metering import EPOCH
from paee.estimation.results import activity_name
from paee.simulator.scenario.session import Session
from paee_device.records import palette, segment

SPEEDS = (0, 1, 10, 60, 600)
_FIRST_SPEED = 60
_TICK_S = 0.04
_LONGEST_STEP_S = 20  # simulated, so that a press never waits long
_SHORTEST_TOUCH_US = 40_000  # a click can be quicker than any finger
_GLANCE_US = 800_000
_GLANCE_EVERY_S = 0.5
_MOST_WAITING = 64
_SOURCES = {
    segment.SOURCE_CHOSEN: "chosen",
    segment.SOURCE_MOTION: "motion",
    segment.SOURCE_GPS: "GPS",
    segment.SOURCE_HEART: "heart rate",
}


class Player:
    def __init__(self, session: Session) -> None:
        self.speed = _FIRST_SPEED
        self.glances = True  # light the display whenever it is dark
        self.picture = session.world.screen()
        self.segments: list[dict[str, Any]] = []
        self._session = session
        self._world = session.world
        self._waiting: deque[Callable[[], object]] = deque()
        self._down: set[str] = set()
        self._is_in_hand = False
        self._glanced_s = 0.0
        for received in session.host.segments():
            self._note(received)
        session.host.on_segment.append(self._note)

    def about(self) -> dict[str, Any]:
        height, width, _ = self.picture.shape
        return {
            "title": self._world.spec.title,
            "width": width,
            "height": height,
            "keys": self._world.circuit.keys,
            "touch": self._world.circuit.touch is not None,
            "speeds": SPEEDS,
        }

    def state(self) -> dict[str, Any]:
        session = self._session
        return {
            "clock": f"{session.clock():%H:%M:%S}",
            "played": round(min(1, self._world.now_us / session.end_us), 3),
            "speed": self.speed,
            "glances": self.glances,
            "in_hand": self._is_in_hand,
            "guest": session.air.has_guests,
            "lit": bool(self.picture.any()),
            "connected": session.host.is_connected,
        }

    def obey(self, order: object) -> None:
        """An order from the page. ValueError if it is none that the page gives."""
        circuit = self._world.circuit
        height, width, _ = self.picture.shape
        match order:
            case {"speed": int(speed)} if speed in SPEEDS:
                self.speed, self._is_in_hand = speed, False
            case {"glances": bool(glances)}:
                self.glances = glances
            case {"key": str(key), "down": bool(down)} if key in circuit.keys:
                self._queue(key, down, partial(circuit.key, key, down))
            case {"finger": None} if circuit.touch:
                self._queue("finger", False, partial(circuit.finger, None))
            case {"finger": [int(x), int(y)]} if (
                circuit.touch and 0 <= x < width and 0 <= y < height
            ):
                self._queue("finger", True, partial(circuit.finger, (x, y)))
            case _:
                raise ValueError("no such order")

    def let_go(self) -> None:
        """A page has closed, perhaps with a key down."""
        for name in list(self._down):
            self.obey({"finger": None} if name == "finger" else {"key": name, "down": False})

    async def play(self) -> None:
        last_s = time.monotonic()
        while True:
            await asyncio.sleep(max(0.005, last_s + _TICK_S - time.monotonic()))
            last_s, passed_s = time.monotonic(), time.monotonic() - last_s
            await self.step(passed_s)

    async def step(self, passed_s: float) -> None:
        world = self._world
        is_lit = world.display.lit
        if self._waiting:
            self._is_in_hand = True
            if self.glances and not is_lit:
                await self._glance()  # the visitor saw it lit, and means more than to light it
            self._waiting.popleft()()
            await self._run_for(_SHORTEST_TOUCH_US if world.display.lit else _GLANCE_US)
        elif self._session.air.has_guests or (self._is_in_hand and (is_lit or self._down)):
            # At speed a click would be a long hold, and the display would go dark at once.
            await self._run_for(min(passed_s, 0.1) * 1e6)
        else:
            self._is_in_hand = False
            if self.glances and not is_lit and self._is_glance_due():
                await self._glance()
            else:
                await self._run_for(min(passed_s * self.speed, _LONGEST_STEP_S) * 1e6)
        # Between glances the last one stays, or the page would flicker.
        if world.display.lit or not self.glances:
            self.picture = world.screen()

    async def _glance(self) -> None:
        self._world.press()
        await self._run_for(_GLANCE_US)

    def _is_glance_due(self) -> bool:
        is_due = self.speed > 0 and time.monotonic() > self._glanced_s + _GLANCE_EVERY_S
        if is_due:
            self._glanced_s = time.monotonic()
        return is_due

    def _queue(self, name: str, down: bool, change: Callable[[], object]) -> None:
        if down and len(self._waiting) >= _MOST_WAITING:
            return
        if down or name in self._down:
            self._waiting.append(change)
        (self._down.add if down else self._down.discard)(name)

    async def _run_for(self, duration_us: float) -> None:
        session, end_us = self._session, self._world.now_us + round(duration_us)
        if not session.air.has_guests:
            await session.run_until(end_us)
            return
        if session.host.is_connected:  # the unit takes one host at a time
            await session.host.leave()
            await self._world.run_for(_GLANCE_US / 1e6)
            self._world.press()
        await self._world.run_until(end_us)

    def _note(self, received: segment.Segment) -> None:
        start = EPOCH + timedelta(seconds=received.start_s, minutes=received.utc_offset_min)
        is_dated = not received.flags & segment.FLAG_CLOCK_UNSET
        is_priced = not received.flags & segment.FLAG_NO_ENERGY
        self.segments.append(
            {
                "seq": received.seq,
                "start": f"{start:%H:%M:%S}" if is_dated else "",
                "duration_s": received.duration_ms / 1000,
                "activity": activity_name(received.activity, self._session.scene.params),
                "colour": f"#{palette.colour(received.activity):06x}",
                "source": _SOURCES.get(received.source, ""),
                "ac_gs": received.ac_mgs / 1000,
                "steps": received.steps,
                "paee_kcal": received.paee_cal / 1000 if is_priced else None,
            }
        )
