"""The GPS part, in the unit's own loop."""

import numpy as np

from paee.simulator.demo.motion import MOTIONS, make_up
from paee.simulator.hardware.receiver import second_of_nmea
from paee_device.records.activities import AUTOMATIC, CYCLING
from tests.support.world import NOON, each_board, in_loop, new_world, probed_app


def listening(activity):
    return probed_app(shown="status.gps_on, status.speed_cm_s", activity=activity, parts="app.gps")


def states(world):
    lines = [line.split() for line in world.console.splitlines() if line.startswith("state")]
    return [(on == "True", int(speed_cm_s)) for _, on, speed_cm_s in lines]


async def receive(world, seconds, speed_mps):
    for _ in range(seconds):
        world.feed_uart(second_of_nmea(NOON, speed_mps))
        await world.run_for(1)


@each_board
@in_loop
async def test_with_no_receiver_the_unit_listens_once(board):
    with new_world(board, listening(CYCLING)) as world:
        world.power_on()
        await world.run_for(1000)
        assert states(world) == [(True, -1), (False, -1)]


@each_board
@in_loop
async def test_a_lost_fix_and_a_silent_receiver_both_leave_no_speed(board):
    with new_world(board, listening(CYCLING)) as world:
        world.power_on()
        for seconds, speed_mps in ((20, 5.0), (3, None), (3, 20.0)):
            await receive(world, seconds, speed_mps)
        await world.run_for(7)
        assert states(world)[-4:] == [(True, 500), (True, -1), (True, 2000), (False, -1)]
        await receive(world, 70, 5.0)
        assert states(world)[-1] == (True, 500)


@in_loop
async def test_the_receiver_is_on_only_in_sustained_movement():
    with new_world("twatch-s3", listening(AUTOMATIC)) as world:
        world.power_on()
        for activity, seconds, speed_mps, is_on in (
            ("sitting", 100, 0.0, False),
            ("walking", 30, 1.3, False),
            ("walking", 120, 1.3, True),
            ("sitting", 60, 0.0, True),  # a traffic light
            ("sitting", 100, 0.0, False),
        ):
            motion = MOTIONS["wrist"][activity]
            world.wear([(world.now_us, make_up(motion, seconds + 1, np.random.default_rng(0)))])
            await receive(world, seconds, speed_mps)
            assert states(world)[-1][0] == world.circuit.is_supplied("gps") == is_on
