"""Each board's own file and drivers, against the chip models."""

import json
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from tests.support.world import each_board, in_loop, new_world

EPOCH = datetime(2025, 1, 1, tzinfo=UTC)


async def answer(world):
    return json.loads((await world.run_script()).splitlines()[-1])


def script(body):
    return "import board, json, time\ndef say(x): print(json.dumps(x))\n" + body


@each_board
@in_loop
async def test_the_accelerometer_gives_each_axis_in_milli_g(board):
    main = script("""
from array import array
from paee_device.drivers.frames import trim_table
samples = array("h", bytes(1020))
board.accelerometer.start()
time.sleep_ms(2000)
count = board.accelerometer.read_into(samples, trim_table())
say([count] + [value - 8192 for value in samples[:3]])
""")
    with new_world(board, main) as world:
        world.wear([(0, np.tile(np.array([-1234, 56, 7000], np.int16), (500, 1)))])
        assert await answer(world) == pytest.approx([50, -1234, 56, 7000], abs=2)


@each_board
@in_loop
async def test_the_clock_keeps_dates_and_says_when_it_has_none(board):
    dates = [
        (2025, 1, 1),
        (2027, 12, 31),
        (2028, 2, 29),
        (2028, 3, 1),
        (2028, 12, 31),
        (2058, 6, 9),
    ]
    times = [datetime(*date, 23, 59, 58, tzinfo=UTC) for date in dates]
    seconds = [int((time - EPOCH).total_seconds()) for time in times]
    main = script(f"""
chip = board.clock_chip
read = [chip.read()]
for utc_s in {seconds}:
    chip.write(utc_s)
    time.sleep_ms(3000)
    read.append(chip.read() - 3)
say(read)
""")
    with new_world(board, main) as world:
        assert await answer(world) == [None, *seconds]
        assert abs(world.clock_chip.time - times[-1] - timedelta(seconds=3.5)) < timedelta(
            seconds=1
        )


@each_board
@in_loop
async def test_a_clock_that_does_not_answer_is_an_error_and_not_a_lost_time(board):
    main = script("""
try:
    say(board.clock_chip.read())
except OSError as error:
    say(error.errno)
""")
    with new_world(board, main) as world:
        world.clock_chip.present = False
        assert await answer(world) == 19


@each_board
@pytest.mark.parametrize("half", [0, 1])
@in_loop
async def test_the_display_shows_true_colours_either_way_up(board, half):
    main = script(rf"""
display = board.display
display.wake()
display.turn({half})
for y in range(display.height):
    display.blit(0, y, display.width, 1, b"\x00\x1f" * display.width)
display.blit(0, 0, 3, 2, b"\xf8\x00" * 6)
display.blit(display.width - 1, 0, 1, 1, b"\x07\xe0")
display.sleep()
display.wake()
display.brightness(50)
say([display.height, display.width])
""")
    with new_world(board, main) as world:
        expected = np.full((*await answer(world), 3), (0, 0, 255))
        expected[:2, :3] = 255, 0, 0
        expected[0, -1] = 0, 255, 0
        assert np.array_equal(world.screen(), np.rot90(expected, 2 * half))
        assert world.display.brightness == pytest.approx(0.5, abs=0.01)


@each_board
@in_loop
async def test_the_gauge_reads_the_battery(board):
    with new_world(board, script("say(board.battery.percent())")) as world:
        world.battery.set(37)
        assert await answer(world) == 37


@each_board
@in_loop
async def test_a_press_between_two_reads_is_seen_once(board):
    main = script("time.sleep(5)\nsay([board.controls.read(), board.controls.read()])")
    with new_world(board, main) as world:
        world.at(3_000_000, world.press)
        assert await answer(world) == [1, 0]


@in_loop
async def test_the_touch_panel_reports_a_finger_for_as_long_as_it_is_down():
    main = script("""
points = []
for _ in range(6):
    time.sleep(1)
    points.append(board.controls.touch())
say([point for point in points if point])
""")
    with new_world("twatch-s3", main) as world:
        world.at(3_500_000, lambda: world.touch(30, 200, 2000))
        assert await answer(world) == [[30, 200]] * 2


@each_board
@in_loop
async def test_the_gps_port_hears_a_receiver(board):
    main = script("board.gps_power(True)\ntime.sleep(3)\nsay(board.gps_uart.read().decode())")
    with new_world(board, main) as world:
        world.at(2_500_000, lambda: world.feed_uart(b"$GNRMC"))
        assert await answer(world) == "$GNRMC"
