"""A recording played to a simulated unit, with a host that listens over BLE."""

import random
from bisect import bisect_left
from collections import deque
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import asynccontextmanager
from datetime import UTC, datetime, timedelta
from functools import partial

from paee.core.progress import ProgressCallback
from paee.estimation.auxiliary import Readings, auxiliary_warnings, choices
from paee.estimation.metering import EPOCH, UNDATED_START, Measurement
from paee.estimation.non_wear import mark_whole_spells
from paee.estimation.trust import segment_warnings, wearer_warnings
from paee.simulator.ble import VirtualBle
from paee.simulator.hardware.motion import Stretch
from paee.simulator.hardware.receiver import second_of_nmea
from paee.simulator.scenario.host import SimulatedHost
from paee.simulator.scenario.scene import Scene
from paee.simulator.scenario.timeline import SHORTEST_HOLE_S, on_a_table
from paee.simulator.world import World
from paee_device.records.activities import AUTOMATIC
from paee_device.records.segment import FLAG_CLIPPED, FLAG_GAP, Segment

_US = 1_000_000
_SETUP_S = 60  # for pairing and settings, before the recording starts
_FIRST_READ_S = 7  # by then the unit has seen that the hole before the recording is over
_CHOICE_TAKES_S = 0.027  # from sending one to the unit's cut, give or take half a sample
_CLOCK_LEAD = timedelta(seconds=0.2)  # so that a start at 06:00 lies wholly in the new day
_STEP_S = 30
_RETRY_S = 1  # of a host that has lost the unit
_RECONNECT_S = 5
_POWER_OFF_S = 2
_UNIT_YEARS = range(2026, 2050)  # well inside what a unit's clock can hold


@asynccontextmanager
async def open_session(scene: Scene) -> AsyncIterator["Playback"]:
    """Yield a unit that is switched on, paired and set up, with the recording just begun."""
    with World(scene.board, scene.image, scene.faults.seed) as world:
        async with VirtualBle(world, mtu=scene.faults.mtu) as air:
            session = Playback(scene, world, air)
            await session.begin()
            yield session


class Playback:
    def __init__(self, scene: Scene, world: World, air: VirtualBle) -> None:
        self.scene = scene
        self.world = world
        self.air = air
        self._start = (scene.start or UNDATED_START).replace(tzinfo=None)
        self._zero_us = _SETUP_S * _US  # when the first sample is played
        self._zero = self._start
        if self._zero.year not in _UNIT_YEARS:
            self._zero = datetime.combine(UNDATED_START, self._start.time())
        self._zero += _CLOCK_LEAD
        self.host = SimulatedHost(world, air, self.clock)
        self.host.is_choice_trusted = not scene.auxiliary.is_open_choice
        self.end_us = self._us(scene.timeline.length_s + SHORTEST_HOLE_S)
        due = list(self._choices())
        due += self._faults([time_us for time_us, _ in due])
        self._due: deque[tuple[int, Callable[[], object]]] = deque(
            sorted(due, key=lambda event: event[0])
        )

    def clock(self) -> datetime:
        return self._zero.replace(tzinfo=UTC) + timedelta(seconds=self._played_s())

    async def begin(self) -> None:
        world, auxiliary = self.world, self.scene.auxiliary
        world.wear(self._motion())
        if auxiliary.speed is not None:
            self._send_speed(Readings(auxiliary.speed))
        if auxiliary.heart_rate is not None:
            heart_rate = Readings(auxiliary.heart_rate)
            self.air.strap.play(lambda now_us: self._reading(heart_rate))
        world.power_on()
        await self.host.set_up(self.scene.profile, strap=auxiliary.heart_rate is not None)
        await self.run_until(self._us(_FIRST_READ_S))

    async def run_until(self, time_us: int, may_connect: Callable[[], bool] = lambda: True) -> None:
        """Play on. After the recording, the unit lies on a table."""
        world = self.world
        while world.now_us < time_us:
            next_us = self._due[0][0] if self._due else time_us
            step_s = _STEP_S if self.host.is_connected else _RETRY_S
            await world.run_until(min(time_us, next_us, world.now_us + step_s * _US))
            while self._due and self._due[0][0] <= world.now_us:
                self._due.popleft()[1]()
                await self.air.medium.settle()  # so that the host knows of a dropped link
            if may_connect():
                await self.host.attend()

    async def play(self, report: ProgressCallback | None = None) -> Measurement:
        """Play to the end, sync once more, and give what the host then has."""
        while self.world.now_us < self.end_us:
            await self.run_until(min(self.end_us, self.world.now_us + 60 * _US))
            if report:
                report(min(1.0, self.world.now_us / self.end_us))
        await self.host.sync()
        return self.measurement()

    def measurement(self) -> Measurement:
        """Return the host's segments so far, on the recording's own clock."""
        scene, timeline = self.scene, self.scene.timeline
        origin_s = timeline.first_s - (self._start - EPOCH).total_seconds()
        warnings = auxiliary_warnings(
            scene.auxiliary, scene.params, timeline.first_s, timeline.last_s
        )
        result = Measurement([], origin_s, scene.params, warnings, dated=scene.start is not None)
        earliest_s = timeline.first_s
        for received in self.host.segments():
            played_s = received.start_s + received.start_ms / 1000
            played_s -= (self._zero - EPOCH).total_seconds()
            duration_s = received.duration_ms / 1000
            stretch = timeline.stretch_near(played_s + duration_s / 2)
            if stretch is None:
                continue  # from before the recording, or after it
            # The unit dates samples by when it read them, so it is a little off beside a hole.
            into_s = max(0, min(played_s - stretch.played_s, stretch.duration_s - duration_s))
            start_s = max(stretch.start_s + into_s, earliest_s)
            earliest_s = start_s + duration_s
            segment = Segment().unpack_from(received.pack())
            segment.start_s, segment.start_ms = divmod(round((start_s - origin_s) * 1000), 1000)
            if stretch.played_s == 0 and not result.segments:
                segment.flags &= ~FLAG_GAP
            if stretch.is_clipped(into_s, duration_s):  # at a range that the unit cannot know
                segment.flags |= FLAG_CLIPPED
            result.segments.append(segment)
        result.segments = mark_whole_spells(result.segments)
        result.warnings += wearer_warnings(scene.params, scene.profile)
        result.warnings += segment_warnings(result.segments)
        return result

    def _us(self, played_s: float) -> int:
        return self._zero_us + round(played_s * _US)

    def _played_s(self) -> float:
        return (self.world.now_us - self._zero_us) / _US

    def _motion(self) -> Iterator[Stretch]:
        """A hole on either side sets the recording apart from the unit's time on the table."""
        yield from on_a_table(0, self._us(-SHORTEST_HOLE_S))
        for stretch in self.scene.timeline.stretches:
            yield self._us(stretch.played_s), stretch.mg
        yield from on_a_table(self.end_us)

    def _choices(self) -> Iterator[tuple[int, Callable[[], object]]]:
        for t_s, activity in choices(self.scene.auxiliary.labels, self.scene.params):
            played_s = self.scene.timeline.played_s(t_s)
            if self._us(played_s) < self.end_us:
                yield self._us(played_s - _CHOICE_TAKES_S), partial(self._choose, activity)
        yield self.end_us, partial(self._choose, AUTOMATIC)

    def _faults(self, choices_us: list[int]) -> Iterator[tuple[int, Callable[[], object]]]:
        faults, timeline = self.scene.faults, self.scene.timeline
        chance = random.Random(faults.seed)
        for _ in range(faults.power_cuts):
            yield self._us(timeline.random_played_s(chance)), self._cut_power
        for _ in range(faults.link_drops):
            drop_us = self._us(timeline.random_played_s(chance))
            # The link only stands in for the wearer's finger, so a drop must not delay a choice.
            for choice_us in choices_us[bisect_left(choices_us, drop_us) :]:
                if choice_us - drop_us > _RECONNECT_S * _US:
                    break
                drop_us = choice_us + _US // 2
            yield drop_us, self.air.drop_link

    def _choose(self, activity: int) -> None:
        self.host.choice = activity

    def _cut_power(self) -> None:
        self.world.cut_power()
        self.world.at(self.world.now_us + _POWER_OFF_S * _US, self.world.power_on)

    def _reading(self, readings: Readings) -> float | None:
        t_s = self.scene.timeline.t_s(self._played_s())
        return None if t_s is None else readings.at(t_s)

    def _send_speed(self, speed: Readings) -> None:
        self.world.feed_uart(second_of_nmea(self.clock(), self._reading(speed)))
        self.world.at(self.world.now_us + _US, lambda: self._send_speed(speed))
