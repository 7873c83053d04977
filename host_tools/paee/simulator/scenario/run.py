"""A scene from start to end: what the host received, and what it cost the unit."""

import asyncio
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

from paee.core.progress import ProgressCallback
from paee.estimation.metering import Measurement
from paee.simulator.ble import VirtualBle
from paee.simulator.hardware.charge_counter import ChargeCounter
from paee.simulator.scenario.ordinary_day import GLANCES_A_DAY, SYNCS_A_DAY, wear_ordinarily
from paee.simulator.scenario.scene import Faults, Scene
from paee.simulator.scenario.session import open_session
from paee.simulator.scenario.updating import update_scene
from paee.simulator.world import World


@dataclass(frozen=True)
class BatteryEstimate:
    """Modelled: see docs/maker/power.md."""

    awake_percent: float
    battery_hours: float
    battery_hours_saver: float | None = None  # the same use, with the battery saver on

    @classmethod
    def of(cls, counter: ChargeCounter) -> "BatteryEstimate":
        return cls(round(counter.awake_percent, 2), round(counter.battery_hours, 1))


@dataclass(frozen=True)
class Run:
    board: str
    faults: Faults
    measurement: Measurement
    heap_peak_bytes: int
    streaming: BatteryEstimate  # of this run, in which a host was connected throughout
    ordinary: BatteryEstimate
    screens: list[Path]
    update: str | None = None  # "installed", or why the update was refused

    def device_json(self) -> dict[str, Any]:
        return {
            "board": self.board,
            **vars(self.ordinary),
            "heap_peak_bytes": self.heap_peak_bytes,
            "streaming": {
                "awake_percent": self.streaming.awake_percent,
                "battery_hours": self.streaming.battery_hours,
            },
            **vars(self.faults),
            **({"update": self.update} if self.update else {}),
        }

    def device_text(self) -> str:
        return (
            f"{len(self.measurement.segments):,} segments came over BLE from a simulated "
            f"{self.board}. Its heap peaked at {self.heap_peak_bytes / 1000:.0f} kB.\n"
            f"Modelled battery life: {self.ordinary.battery_hours:.0f} h with {GLANCES_A_DAY} "
            f"glances and {SYNCS_A_DAY} syncs a day (awake {self.ordinary.awake_percent:.1f}%), "
            f"{self.ordinary.battery_hours_saver or 0:.0f} h with the battery saver, "
            f"{self.streaming.battery_hours:.0f} h streaming as here."
            + (f"\nUpdate: {self.update}." if self.update else "")
        )


def run_scene(scene: Scene, report: ProgressCallback | None, screens: Path | None = None) -> Run:
    ordinary, outcome = _ordinary_drain(scene.board, scene.image), None
    if scene.update is not None:
        scene, outcome = asyncio.run(update_scene(scene, scene.update))
    return replace(asyncio.run(_run(scene, report, screens, ordinary)), update=outcome)


async def _run(
    scene: Scene, report: ProgressCallback | None, folder: Path | None, ordinary: BatteryEstimate
) -> Run:
    async with open_session(scene) as session:
        world = session.world
        world.energy.restart()
        measurement = await session.play(report)
        streaming = BatteryEstimate.of(world.energy)
        screens = []
        if folder:
            from paee.simulator.scenario.screens import save_screens

            screens = await save_screens(world, folder)
        heap_bytes = world.heap_peak_bytes
        return Run(scene.board, scene.faults, measurement, heap_bytes, streaming, ordinary, screens)


@cache
def _ordinary_drain(board: str, image: bytes) -> BatteryEstimate:
    """Use units of their own, since a host that listens all the time keeps one awake."""

    async def wear(**settings: int) -> BatteryEstimate:
        with World(board, image) as world:
            async with VirtualBle(world) as air:
                await wear_ordinarily(world, air, **settings)
                return BatteryEstimate.of(world.energy)

    saver = asyncio.run(wear(battery_saver=1))
    return replace(asyncio.run(wear()), battery_hours_saver=saver.battery_hours)
