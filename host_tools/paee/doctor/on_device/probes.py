"""What `paee doctor` has a unit do and measure. The host decides what passes."""

import gc
import math
import time
from array import array

import bluetooth
import board
import machine

from paee_device.drivers.accelerometer import MAX_SAMPLES
from paee_device.drivers.frames import trim_table
from paee_device.drivers.nmea import Nmea
from paee_device.meter.meter import Meter
from paee_device.meter.window import BIAS_MG
from paee_device.records.params import ParameterSet
from paee_device.records.recogniser import Recogniser

_WHITE, _BLACK = b"\xff\xff", b"\x00\x00"
_RED_GREEN_BLUE = (b"\xf8\x00", b"\x07\xe0", b"\x00\x1f")
_SLEEP_MS = 1000
_ENOUGH_SLEEPS = 3

_samples = array("h", bytes(MAX_SAMPLES * 6))
_trim = trim_table()
_meter = None  # kept, so that a collection has the app's data to go through


def _ms_since(began_us: int) -> float:
    return time.ticks_diff(time.ticks_us(), began_us) / 1000


def set_watchdog(timeout_ms: int) -> None:
    machine.WDT(timeout=timeout_ms)


def change_speed(speeds_mhz: tuple) -> tuple:
    """Return the speeds that the processor reports, and the slowest change in ms."""
    reported, slowest_ms = [], 0
    time.sleep_ms(500)  # the board has only just switched its supplies on
    for mhz in speeds_mhz:
        began = time.ticks_us()
        machine.freq(mhz * 1_000_000)
        slowest_ms = max(slowest_ms, _ms_since(began))
        reported.append(machine.freq() // 1_000_000)
    return tuple(reported), slowest_ms


def start_accelerometer() -> tuple:
    """Reset it while it runs. Return its name, and whether it passes its self-test, if any."""
    sensor = board.accelerometer
    sensor.start()
    sensor.start()
    passes = sensor.chip == "MPU6886" or sensor.is_alive()
    sensor.start()
    return sensor.chip, passes


def read_clock() -> "int | None":
    """Return how far the clock chip moves in 2 s, or None if it has no time."""
    before = board.clock_chip.read()
    time.sleep_ms(2000)
    after = board.clock_chip.read()
    return None if before is None or after is None else after - before


def read_battery() -> tuple:
    board.battery.check()
    return board.battery.millivolts(), board.battery.percent()


def sample(reads: int, gap_ms: int) -> tuple:
    """Return the samples in milli-g, the time that they took, and whether the chip froze."""
    sensor, values, is_frozen = board.accelerometer, [], False
    sensor.flush()
    began = time.ticks_ms()
    for _ in range(reads):
        time.sleep_ms(gap_ms)
        took_ms = time.ticks_diff(time.ticks_ms(), began)
        count = sensor.read_into(_samples, _trim)
        values += [_samples[i] - BIAS_MG for i in range(3 * count)]
        is_frozen |= sensor.is_blank() or sensor.repeats >= sensor.SUSPECT_REPEATS
    if is_frozen:
        is_frozen = not sensor.is_alive()
        sensor.start()
    return values, took_ms, is_frozen


def time_passes(passes: int, period_ms: int) -> tuple:
    """Return the ms to read the FIFO after `period_ms`, and for each pass of made-up walking."""
    global _meter
    sensor = board.accelerometer
    _meter = Meter(lambda segment: None)
    with open("/doctor/cal/recogniser.bin", "rb") as file:
        _meter.recognise_with(Recogniser.decode(file.read()))
    with open("/doctor/cal/params.bin", "rb") as file:
        _meter.calibrate(ParameterSet.decode(file.read()), None)
    sensor.flush()
    time.sleep_ms(period_ms)
    began = time.ticks_us()
    count = sensor.read_into(_samples, _trim)
    read_ms, meter_ms = _ms_since(began), []
    for i in range(count):
        _samples[3 * i] += int(400 * math.sin(i / 2))  # 2 Hz
    for _ in range(passes):
        began = time.ticks_us()
        _meter.feed(_samples, count, period_ms)
        meter_ms.append(_ms_since(began))
    return read_ms, meter_ms


def time_collection() -> tuple:
    """Return the ms that a garbage collection takes, and the bytes that are in use."""
    began = time.ticks_us()
    gc.collect()
    return _ms_since(began), gc.mem_alloc()


def draw_picture(square_px: int) -> None:
    """Draw a white frame, with a red, a green and a blue square at the top."""
    display = board.display
    display.wake()
    inner = display.width - 4
    squares = b"".join(colour * square_px for colour in _RED_GREEN_BLUE)
    for y in range(display.height):
        row = squares if y < square_px else b""
        row += _BLACK * (inner - len(row) // 2)
        row = _WHITE * inner if y < 2 or y >= display.height - 2 else row
        display.blit(0, y, display.width, 1, _WHITE * 2 + row + _WHITE * 2)
    display.brightness(60)


def wait_for_touch(duration_ms: int) -> "tuple | None":
    for _ in range(duration_ms // 20):
        point = board.controls.touch()
        if point:
            return point
        time.sleep_ms(20)
    return None


def cycle_panel() -> tuple:
    """Return whether the touch panel answers with its supply off, and after it is on again."""
    answers = []
    for power_off in (True, False):
        board.display.sleep(power_off)
        time.sleep_ms(500)
        board.controls.connect_panel(True)  # or its bus would be silent in any case
        try:
            board.controls.check()
            answers.append(True)
        except OSError:
            answers.append(False)
    return tuple(answers)


def listen_to_gps(duration_ms: int) -> tuple:
    """Return how many bytes came, and whether they held a valid sentence."""
    nmea, size, is_valid = Nmea(), 0, False
    board.gps_power(True)
    for _ in range(duration_ms // 100):
        time.sleep_ms(100)
        data = board.gps_uart.read() or b""
        size += len(data)
        is_valid |= nmea.feed(data) is not None
    board.gps_power(False)
    return size, is_valid


def cycle_radio(times: int, speeds_mhz: tuple) -> float:
    """Start the radio, advertise at each speed, and stop. Return the slowest start in ms."""
    ble, slowest_ms = bluetooth.BLE(), 0
    machine.freq(speeds_mhz[0] * 1_000_000)
    for _ in range(times):
        began = time.ticks_us()
        try:
            ble.active(True)
            ble.gap_advertise(100_000, b"\x02\x01\x06\x0c\x09paee doctor")
            slowest_ms = max(slowest_ms, _ms_since(began))
            for mhz in reversed(speeds_mhz):
                machine.freq(mhz * 1_000_000)
                time.sleep_ms(100)
        finally:
            ble.active(False)
    return slowest_ms


def sleep_and_wake(duration_ms: int, mhz: int, keep_at: int = 0) -> list:
    """Sleep again and again, until both wake lines have been used or the time is up.

    Return the number of whole sleeps, of those that ended by themselves, and of wake-ups by each
    line. They are also written to `keep_at`, an address that survives a reset, and last their sum.
    """
    controls, counts, began = board.controls, [0, 0, 0, 0], time.ticks_ms()
    board.display.sleep()
    machine.freq(mhz * 1_000_000)
    while time.ticks_diff(time.ticks_ms(), began) < duration_ms:
        if counts[0] >= _ENOUGH_SLEEPS and counts[2] and counts[3]:
            break
        controls.read()
        controls.touch()
        time.sleep_ms(20)
        if not controls.is_idle():
            continue
        asleep_at = time.ticks_ms()
        machine.lightsleep(_SLEEP_MS)
        is_whole = time.ticks_diff(time.ticks_ms(), asleep_at) >= _SLEEP_MS * 7 // 8
        controls.after_sleep()
        if controls.is_idle():
            counts[0 if is_whole else 1] += 1
        elif machine.wake_reason() in (machine.EXT0_WAKE, machine.EXT1_WAKE):
            counts[2 if machine.wake_reason() == machine.EXT0_WAKE else 3] += 1
    for i, word in enumerate(counts + [sum(counts) + 1] if keep_at else ()):
        machine.mem32[keep_at + 4 * i] = word
    return counts
