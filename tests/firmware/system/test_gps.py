"""The GPS part, in the unit's own loop."""

from paee.simulator.hardware.receiver import second_of_nmea
from paee_device.records.activities import SITTING
from tests.support.world import NOON, each_board, in_loop, new_world, probed_app

LISTENING = probed_app(shown="status.gps_on, status.speed_cm_s", activity=SITTING, parts="app.gps")


def states(world):
    lines = [line.split() for line in world.console.splitlines() if line.startswith("state")]
    return [(on == "True", int(speed_cm_s)) for _, on, speed_cm_s in lines]


async def receive(world, seconds, speed_mps):
    for _ in range(seconds):
        world.feed_uart(second_of_nmea(NOON, speed_mps))
        await world.run_for(1)


@each_board
@in_loop
async def test_with_no_receiver_the_unit_only_listens_briefly_now_and_then(board):
    with new_world(board, LISTENING) as world:
        world.power_on()
        await world.run_for(1000)
        assert states(world) == [(True, -1), (False, -1)] * 2
        assert world.energy.awake_percent < 5


@each_board
@in_loop
async def test_a_lost_fix_and_a_silent_receiver_both_leave_no_speed(board):
    with new_world(board, LISTENING) as world:
        world.power_on()
        for seconds, speed_mps in ((20, 5.0), (3, None), (3, 20.0)):
            await receive(world, seconds, speed_mps)
        await world.run_for(7)
        assert states(world)[-4:] == [(True, speed) for speed in (500, -1, 2000, -1)]


@in_loop
async def test_it_dozes_while_the_wearer_sits_and_finds_a_ride_that_begins():
    with new_world("twatch-s3", LISTENING) as world:
        world.power_on()
        await receive(world, 330, 0.0)
        assert states(world)[-1] == (False, -1)
        await receive(world, 120, 15.0)
        assert states(world)[-3:] == [(False, -1), (True, -1), (True, 1500)]
