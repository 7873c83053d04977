"""The simulator refuses what the real parts refuse."""

import pytest

from paee.simulator.hardware.faults import FirmwareError, Violation
from tests.support.world import each_board, in_loop, new_world

PLUS2, WATCH = "m5stickc-plus2", "twatch-s3"
START = """
import board, esp32, machine, time
from machine import Pin
put, get = board.accelerometer.bus.put, board.accelerometer.bus.get
start = board.accelerometer.start
"""
MISTAKES = [
    (PLUS2, "put(0x68, 0x1C, 0x10)", "while the chip sleeps"),
    (PLUS2, "start(); put(0x68, 0x1A, 0x40)", "other than 25 Hz"),
    (PLUS2, "start(); put(0x68, 0x6B, 0x21)", "alias"),
    (PLUS2, "put(0x68, 0x75, 0)", "cannot be written"),
    (PLUS2, "get(0x51, 0x03)", "roll over"),
    (PLUS2, "Pin(37, Pin.OUT)", "input only"),
    (PLUS2, "machine.SPI(1, 20_000_000, sck=Pin(13), mosi=Pin(15))", "miso=None"),
    (PLUS2, "machine.SPI(1, 40_000_000, sck=Pin(13), mosi=Pin(15), miso=None)", "40000000 Hz"),
    (PLUS2, "machine.lightsleep(99); machine.lightsleep(99)", "no yield"),
    (PLUS2, "board.display.brightness(50); machine.lightsleep(99)", "stops PWM"),
    (WATCH, "put(0x19, 0x40, 0xA6); put(0x19, 0x41, 2)", "too soon in power save"),
    (WATCH, "get(0x19, 0x26)", "cannot be read in power save"),
    (WATCH, "start(); put(0x19, 0x40, 0x26)", "alias"),
    (WATCH, "machine.freq(40_000_000)", "80, 160 or 240"),
    (WATCH, "put(0x34, 0x85, 0x69)", "above what the receiver takes"),
    (WATCH, "put(0x34, 0x64, 0)", "4.2 V"),
    (WATCH, "put(0x34, 0x80, 0)", "feeds the processor"),
    (WATCH, "time.sleep(1); board.Bus(1, 39, 40).put(0x38, 0xA5, 3)", "not wired"),
    (WATCH, "board.display.wake(); board.display._send(0x10)", "within 120 ms"),
    (WATCH, "board.display.wake(); board.display.blit(0, 0, 2, 2, bytes(10))", "more pixels"),
    (WATCH, "board.display.wake(); machine.lightsleep(99)", "floats in light sleep"),
    (WATCH, "esp32.wake_on_ext0(Pin(39), 0)", "can wake"),
    (WATCH, "machine.lightsleep(99); machine.lightsleep(99)", "no yield"),
]


@pytest.mark.parametrize(("board", "mistake", "complaint"), MISTAKES)
@in_loop
async def test_a_mistake_is_refused(board, mistake, complaint):
    with new_world(board, START + mistake) as world, pytest.raises(Violation, match=complaint):
        await world.run_script()


@in_loop
async def test_the_plus2_switches_off_without_its_power_hold():
    with new_world(PLUS2, "pass", {"/early.py": b""}) as world:
        world.power_on()
        await world.run_for(3)
        assert not world.powered


@each_board
@in_loop
async def test_a_crash_fails_the_run(board):
    with new_world(board, "1 / 0") as world, pytest.raises(FirmwareError, match="ZeroDivision"):
        await world.run_script()


@in_loop
async def test_the_charge_counter_agrees_with_a_sum_by_hand():
    main = START + "start()\nwhile True:\n time.sleep(1); machine.lightsleep(9000)"
    with new_world(PLUS2, main) as world:
        world.power_on()
        await world.run_for(5)
        world.energy.restart()
        await world.run_for(1000)
        assert world.energy.awake_percent == pytest.approx(10, abs=0.15)
        mean_ma = 0.1 * 27 + 0.9 * 2.5 + 0.321
        assert world.energy.battery_hours == pytest.approx(200 / mean_ma, rel=0.01)


@in_loop
async def test_a_run_repeats_exactly():
    async def run():
        with new_world(PLUS2) as world:
            world.power_on()
            await world.run_for(200)
            return world.energy.uses, world.now_us

    assert await run() == await run()


@in_loop
async def test_a_leak_shows_in_the_heaps_peak():
    main = "import time\nkept = []\nfor _ in range(40):\n kept.append(bytes(1000)); time.sleep(1)"
    with new_world(PLUS2, main) as world:
        await world.run_script()
        assert 25_000 < world.heap_peak_bytes < 45_000


@pytest.mark.parametrize(("board", "key", "held_s"), [(PLUS2, "power", 6), (WATCH, "main", 10)])
@in_loop
async def test_the_power_key_switches_on_and_a_long_hold_switches_off(board, key, held_s):
    with new_world(board, START) as world:
        for duration_ms, is_on in ((120, True), (held_s * 1000 - 100, True), (20_000, False)):
            world.press(key, duration_ms)
            await world.run_for(held_s + 1)
            assert world.powered == is_on
