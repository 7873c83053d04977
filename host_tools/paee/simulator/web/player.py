"""Runs a session against the wall clock, while a visitor uses the unit."""

import asyncio
import logging
import time
from datetime import timedelta
from typing import Any

import numpy as np

from paee.estimation.metering import EPOCH
from paee.estimation.results import activity_name
from paee.image.filesystem import has_file
from paee.link.errors import LinkError
from paee.simulator.scenario.session import Playback
from paee.simulator.web.controls import Controls
from paee_device.records import palette, segment

log = logging.getLogger(__name__)

SPEEDS = (0, 1, 10, 60, 600)
_FIRST_SPEED = 60
_TICK_S = 0.04
_LONGEST_STEP_S = 20  # simulated, so that a press never waits long
_SHORTEST_TOUCH_US = 40_000  # a click can be quicker than any finger
_WAKE_US = 800_000  # for the display to light and be drawn
_START_US = 10_000_000  # from a reset until the unit answers its keys
_HOLD_TO_PAIR_US = 2_000_000
_PAIRING_US = 120_000_000
_PROFILE_PATH = "/data/profile.bin"
_SOURCES = {
    segment.SOURCE_CHOSEN: "chosen",
    segment.SOURCE_MOTION: "motion",
    segment.SOURCE_GPS: "GPS",
    segment.SOURCE_HEART: "heart rate",
}


class Player:
    """`picture` is always what the display shows now, so a tap lands on what the visitor saw."""

    def __init__(self, session: Playback) -> None:
        self.speed = _FIRST_SPEED
        self.glances = True  # light the display whenever it is dark
        self.session = session
        self.controls = Controls(session.world)
        self.picture = session.world.screen()
        self.segments: list[dict[str, Any]] = []  # a new list after each factory reset
        self._world = session.world
        self._is_in_hand = False
        self._has_wearer = self._is_paired = True  # a factory reset ends both
        self._checked_writes = 0
        self._real_time_until_us = self._started_us = self._due_us = 0
        self._world.expect_crashes = True  # the visitor may restart it at any moment
        self._world.on_reset.append(self._on_reset)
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
        session, world = self.session, self._world
        return {
            "clock": f"{session.clock():%H:%M:%S}",
            "played_s": round(world.now_us / 1e6, 1),
            "length_s": round(session.end_us / 1e6, 1),
            "speed": self.speed,
            "glances": self.glances,
            "in_hand": self._is_in_hand,
            "waiting": world.now_us < self._real_time_until_us,
            "guest": session.air.has_guests,
            "passkey": session.air.passkey,  # for a visitor who cannot see the picture
            "lit": bool(self.picture.any()),
            "turned": world.display.is_turned,
            "connected": session.host.is_connected,
            "powered": world.powered,
            "plugged": world.battery.plugged,
            "battery": round(world.battery.percent),
        }

    def request(self, message: object) -> None:
        """Take a message from the page. Raises ValueError for one that the page never sends."""
        match message:
            case {"speed": int(speed)} if speed in SPEEDS:
                self.speed, self._is_in_hand, self._real_time_until_us = speed, False, 0
            case {"glances": bool(glances)}:
                self.glances = glances
            case _:
                self.controls.request(message)

    async def play(self) -> None:
        last_s = time.monotonic()
        while True:
            await asyncio.sleep(max(0.005, last_s + _TICK_S - time.monotonic()))
            last_s, passed_s = time.monotonic(), time.monotonic() - last_s
            await self.step(passed_s)

    async def step(self, passed_s: float) -> None:
        world, controls = self._world, self.controls
        self._follow_visitor()
        if controls.waiting:
            self._is_in_hand = True
            controls.waiting.popleft()()
            await self._run_for(_SHORTEST_TOUCH_US)
        elif self._needs_real_time():
            # A run ends a little late, at the firmware's next wait. The next one is shorter.
            if world.now_us > self._due_us + _WAKE_US:
                self._due_us = world.now_us
            self._due_us += round(min(passed_s, 0.1) * 1e6)
            await self._run_for(self._due_us - world.now_us)
        else:
            await self._run_for(min(passed_s * self.speed, _LONGEST_STEP_S) * 1e6)
        if self.glances and self._is_idle() and not world.display.lit:
            world.press()
            await self._run_for(_WAKE_US)
        self.picture = np.rot90(world.screen(), 2 * world.display.is_turned)

    def _follow_visitor(self) -> None:
        world, down_since_us = self._world, self.controls.down_since_us
        if not (world.display.lit or down_since_us):
            self._is_in_hand = False
        if world.now_us - down_since_us.get("main", world.now_us) >= _HOLD_TO_PAIR_US:
            self._real_time_until_us = world.now_us + _PAIRING_US

    def _notice_factory_reset(self) -> None:
        world = self._world
        if not self.session.host.is_connected and world.flash.writes != self._checked_writes:
            self._checked_writes = world.flash.writes
            self._has_wearer = has_file(world.flash_image(), _PROFILE_PATH)
            if self._is_paired and not self._has_wearer:
                self._is_paired, self.segments = False, []

    def _needs_real_time(self) -> bool:
        """At speed a click would be a long hold, and a form would close at once."""
        is_waiting = self._world.now_us < self._real_time_until_us
        return self._is_in_hand or is_waiting or self.session.air.has_guests or not self._has_wearer

    def _is_idle(self) -> bool:
        """Return whether the unit runs, and nobody is touching it."""
        world, controls = self._world, self.controls
        is_running = world.powered and world.now_us >= self._started_us
        return is_running and not (controls.waiting or controls.down_since_us)

    async def _run_for(self, duration_us: float) -> None:
        session = self.session
        if session.air.has_guests:  # the unit takes one host at a time
            await session.host.leave()
        try:
            await session.run_until(self._world.now_us + round(duration_us), self._may_connect)
            if session.host.is_connected and not self._is_paired:
                await session.host.change_settings(stream_always=1)
                self._is_paired = True
        except LinkError as error:  # the visitor can reset the unit or switch it off at any time
            log.info("the page's own host will try again: %s", error)

    def _may_connect(self) -> bool:
        """The page's own host keeps off the keys while someone else may be looking at the unit."""
        air = self.session.air
        self._notice_factory_reset()
        is_reachable = self.session.host.is_connected or (air.is_advertising and self._is_paired)
        may_press = self._is_idle() and not self._needs_real_time()
        return not air.has_guests and (is_reachable or may_press)

    def _on_reset(self) -> None:
        self._started_us = self._world.now_us + _START_US
        self._real_time_until_us = max(self._real_time_until_us, self._started_us)

    def _note(self, received: segment.Segment) -> None:
        start = EPOCH + timedelta(seconds=received.start_s, minutes=received.utc_offset_min)
        is_dated = not received.flags & segment.FLAG_CLOCK_UNSET
        has_energy = not received.flags & segment.FLAG_NO_ENERGY
        self.segments.append(
            {
                "seq": received.seq,
                "start": f"{start:%H:%M:%S}" if is_dated else "",
                "duration_s": received.duration_ms / 1000,
                "activity": activity_name(received.activity, self.session.scene.params),
                "colour": f"#{palette.colour(received.activity):06x}",
                "source": _SOURCES.get(received.source, ""),
                "ac_gs": received.ac_mgs / 1000,
                "steps": received.steps,
                "paee_kcal": received.paee_cal / 1000 if has_energy else None,
            }
        )
