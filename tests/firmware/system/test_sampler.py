"""Believing the sensor: its clock, its bus, its FIFO and its death."""

import numpy as np
import pytest

from paee_device.records import identity
from paee_device.records.faults import FAULT_SENSOR
from paee_device.records.segment import FLAG_CLIPPED, FLAG_GAP
from tests.support.world import (
    SECOND_US,
    STRIDE_MG,
    each_board,
    in_loop,
    new_world,
    probed_app,
    span_s,
    state,
    stop,
    stride_mg,
    total,
    walk,
)

pytestmark = each_board


def mean_mg(segments):
    return 1000 * total(segments, "ac_mgs") / total(segments, "duration_ms")


def gaps(segments):
    """In seconds. The first segment after a boot always follows one."""
    return [
        span_s([before, after]) - (before.duration_ms + after.duration_ms) / 1000
        for before, after in zip(segments, segments[1:], strict=False)  # noqa: RUF007
        if after.flags & FLAG_GAP
    ]


def bounce_mg(duration_s, rate_hz):
    """The same swing along gravity, as the waist moves in walking."""
    mg = stride_mg(duration_s, rate_hz)
    mg[:, 2] += mg[:, 0]
    mg[:, 0] = 0
    return mg


async def walked(
    board, duration_s, rate_hz=25.0, files=None, spoil=lambda world: None, motion=stride_mg
):
    with new_world(board, files=files) as world:
        spoil(world)
        world.sensor_rate_hz = rate_hz
        world.wear([(world.now_us, motion(duration_s + 60, rate_hz))])
        world.power_on()
        await world.run_for(duration_s)
        segments = await stop(world)
        assert world.accelerometer.lost_samples == 0
        return segments


@in_loop
async def test_a_sensor_3_percent_slow_or_fast_gives_the_same_minutes_and_energy(board):
    # At the waist a sideways swing is gait in some windows only, and steps count only in those.
    motion = bounce_mg if board == "m5stickc-plus2" else stride_mg
    for rate_hz in (24.25, 25.0, 25.75):
        segments = await walked(board, 600, rate_hz, motion=motion)
        assert gaps(segments) == []
        assert total(segments, "duration_ms") / 1000 == pytest.approx(600, abs=4)
        assert mean_mg(segments) == pytest.approx(STRIDE_MG, rel=0.03)
        rate = total(segments, "paee_cal") / total(segments, "duration_ms")
        if rate_hz < 25:
            slow_rate = rate
        assert rate == pytest.approx(slow_rate, rel=0.01)


@in_loop
async def test_the_stored_gain_and_offset_undo_the_sensors_own(board):
    def spoil(world):
        world.accelerometer.gain[:] = 1.1, 1.0, 0.95
        world.accelerometer.offset_mg[:] = 80, -60, 40

    gains = tuple(round(identity.GAIN_ONE / gain) for gain in (1.1, 1.0, 0.95))
    files = {identity.PATH: identity.Identity("A1", board, (80, -60, 40), gains).encode()}
    true_mg = mean_mg(await walked(board, 60))
    assert mean_mg(await walked(board, 60, spoil=spoil)) == pytest.approx(1.1 * true_mg, rel=0.01)
    trimmed = await walked(board, 60, files=files, spoil=spoil)
    assert mean_mg(trimmed) == pytest.approx(true_mg, rel=0.01)


@in_loop
async def test_a_bus_that_a_restart_left_locked_is_freed(board):
    segments = await walked(board, 30, spoil=lambda world: world.circuit.sensor_bus.lock())
    usual_ms = total(await walked(board, 30), "duration_ms")  # less than 30 s by the boot
    assert total(segments, "duration_ms") == pytest.approx(usual_ms, abs=40)
    assert mean_mg(segments) == pytest.approx(STRIDE_MG, rel=0.03)


@in_loop
async def test_a_bus_that_times_out_at_boot_and_mid_walk(board):
    with new_world(board) as world:
        walk(world, 400)
        world.circuit.sensor_bus.jam(20 * SECOND_US)
        world.power_on()
        await world.run_for(15)
        assert state(world)[0] & FAULT_SENSOR
        await world.run_for(85)
        assert not state(world)[0] & FAULT_SENSOR
        world.circuit.sensor_bus.jam(30 * SECOND_US)
        await world.run_for(20)
        assert state(world)[0] & FAULT_SENSOR
        await world.run_for(100)
        assert not state(world)[0] & FAULT_SENSOR
        segments = await stop(world)
        assert len(world.boot.resets) == 1
    assert gaps(segments) == [pytest.approx(36, abs=6)]
    assert span_s(segments) == pytest.approx(198, abs=6)
    assert mean_mg(segments) == pytest.approx(STRIDE_MG, rel=0.03)


@pytest.mark.parametrize("failure", ["zeros", "ones", "zero samples", "one samples", "frozen"])
@in_loop
async def test_a_dead_sensor_is_a_fault_and_earns_nothing(board, failure):
    with new_world(board) as world:
        walk(world, 600)
        world.power_on()
        await world.run_for(60)
        world.accelerometer.fail(failure)
        world.energy.restart()
        await world.run_for(300)
        assert state(world)[0] & FAULT_SENSOR
        assert world.energy.awake_percent < 5
        world.accelerometer.fail(None)
        await world.run_for(60)
        assert not state(world)[0] & FAULT_SENSOR
        assert world.accelerometer.resets > 1
        segments = await stop(world)
    assert sum(gaps(segments)) == pytest.approx(306, abs=8)
    assert mean_mg(segments) == pytest.approx(STRIDE_MG, rel=0.03)


@in_loop
async def test_a_sensor_that_a_reset_cures_is_back_within_seconds(board):
    with new_world(board) as world:
        walk(world, 200)
        world.power_on()
        await world.run_for(30)
        world.accelerometer.fail("frozen", reset_cures=True)
        await world.run_for(60)
        assert not state(world)[0] & FAULT_SENSOR
        assert 0 < sum(gaps(await stop(world))) < 15


@in_loop
async def test_perfect_rest_is_not_a_dead_sensor(board):
    with new_world(board) as world:
        world.power_on()
        await world.run_for(1500)
        segments = await stop(world)
        assert world.console.splitlines() == ["state 0 0"]
    assert gaps(segments) == []
    assert total(segments, "duration_ms") / 1000 == pytest.approx(1500, abs=5)
    assert total(segments, "ac_mgs") == 0


@pytest.mark.parametrize("failure", ["bus", "zero samples", "frozen"])
@in_loop
async def test_a_sensor_that_comes_back_at_rest_is_trusted_again(board, failure):
    with new_world(board) as world:
        world.wear(
            [(0, stride_mg(30)), (30 * SECOND_US, np.tile(np.int16([0, 0, 1000]), (9000, 1)))]
        )
        world.power_on()
        await world.run_for(20)
        if failure == "bus":
            world.circuit.sensor_bus.jam(40 * SECOND_US)
        else:
            world.accelerometer.fail(failure)
        await world.run_for(40)
        assert state(world)[0] & FAULT_SENSOR
        world.accelerometer.fail(None)
        await world.run_for(60)
        assert not state(world)[0] & FAULT_SENSOR
        await world.run_for(120)
        assert total(await stop(world), "duration_ms") > 140_000


@in_loop
async def test_a_stall_past_the_fifos_depth_is_counted_and_shifts_no_axis(board):
    stalls = probed_app(on_key="__import__('time').sleep_ms(15_000)")
    with new_world(board, stalls) as world:
        walk(world, 200)
        world.power_on()
        await world.run_for(40)
        world.press()
        await world.run_for(80)
        segments = await stop(world)
        assert state(world) == (0, 1)
        lost_s = world.accelerometer.lost_samples / 25
    assert lost_s > 8
    assert gaps(segments) == [pytest.approx(lost_s, abs=0.3)]
    # Gravity on another axis would leave a step of 1 g in the sum.
    assert [mean_mg([segment]) for segment in segments if segment.duration_ms > 5000] == [
        pytest.approx(STRIDE_MG, rel=0.04)
    ] * sum(segment.duration_ms > 5000 for segment in segments)


@in_loop
async def test_samples_on_either_side_of_a_silence_keep_their_times(board):
    starts_s = [20, 73.3, 131.7, 200.1]
    with new_world(board) as world:
        world.wear([(round(start_s * SECOND_US), stride_mg(30)) for start_s in starts_s])
        world.power_on()
        await world.run_for(250)
        segments = await stop(world)
    assert [segment.duration_ms for segment in segments] == [pytest.approx(30_000, abs=450)] * 4
    assert gaps(segments) == pytest.approx(np.diff(starts_s) - 30, abs=0.5)


@pytest.mark.parametrize(("peak_mg", "is_clipped"), [(7900, False), (9000, True), (-9000, True)])
@in_loop
async def test_clipping_is_flagged_at_the_real_range_and_does_not_wrap(board, peak_mg, is_clipped):
    mg = stride_mg(40)
    mg[400:403, 1] = np.sign(peak_mg) * 7000, peak_mg, np.sign(peak_mg) * 7000
    with new_world(board) as world:
        world.wear([(0, mg)])
        world.power_on()
        await world.run_for(30)
        (segment,) = await stop(world)
    assert bool(segment.flags & FLAG_CLIPPED) == is_clipped
    # The jolt's own area, and as much again from the running mean. A wrap would give far less.
    jolt_mgs = segment.ac_mgs - STRIDE_MG * segment.duration_ms / 1000
    assert jolt_mgs == pytest.approx(2 * 22_000 / 25, rel=0.15)
