"""The use that the battery figures stand for: 40 glances and 4 syncs a day, and no cable."""

from datetime import UTC, datetime, timedelta

from paee.estimation.metering import UNDATED_START
from paee.simulator.ble import VirtualBle
from paee.simulator.demo import day
from paee.simulator.scenario.host import SimulatedHost
from paee.simulator.world import HOLD_MS, World
from paee_device.meter.window import RATE_HZ

GLANCES_A_DAY = 40
SYNCS_A_DAY = 4
SHORTEST_HOURS = 24 // SYNCS_A_DAY  # the least time that holds its full share of both

_HOUR_US = 3_600_000_000
_GLANCE_EVERY_US = 24 * _HOUR_US // GLANCES_A_DAY
_SETTLE_S = 60


async def wear_ordinarily(
    world: World, air: VirtualBle, hours: int = SHORTEST_HOURS, **settings: int
) -> SimulatedHost:
    """Set up a new unit and wear it through the made-up day. `world.energy` then has the cost."""

    def clock() -> datetime:
        return UNDATED_START.replace(tzinfo=UTC) + timedelta(microseconds=world.now_us)

    host = SimulatedHost(world, air, clock)
    world.power_on()
    await host.set_up(day.WEARER)
    if settings:
        await host.change_settings(**settings)
    await host.leave()
    await world.run_for(_SETTLE_S)

    start_us = world.now_us
    slowness = RATE_HZ / world.sensor_rate_hz
    blocks = day.blocks(world.spec.placement, hours / slowness + 0.1)
    world.wear((start_us + round(block.start_s * slowness * 1e6), block.mg) for block in blocks)
    world.energy.restart()
    end_us = start_us + hours * _HOUR_US
    for glance_us in range(start_us + _GLANCE_EVERY_US // 2, end_us, _GLANCE_EVERY_US):
        world.at(glance_us, world.press)
    for hour in range(SHORTEST_HOURS, hours + 1, SHORTEST_HOURS):
        await world.run_until(start_us + hour * _HOUR_US - _SETTLE_S * 1_000_000)
        world.make_reachable()  # even if a regular window happens to be open
        await world.run_for(HOLD_MS / 1000)
        await host.sync()
        await host.leave()
    await world.run_until(end_us)
    return host
