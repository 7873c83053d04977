"""The checks that run while the unit is awake, in their order."""

import numpy as np

from paee.doctor.base import (
    FAST_MHZ,
    RADIO_MHZ,
    SLOW_MHZ,
    SQUARE_PX,
    Check,
    CheckFailed,
    CheckSkipped,
    UnitUnderTest,
    expect,
)
from paee.flashing.remote import WATCHDOG_MS
from paee.flashing.selftest import SelfTestError, check_kernels
from paee_device.meter.window import RATE_HZ

_MAX_RATE_ERROR = 0.05  # the firmware reads the FIFO in time for a sensor this fast
_MAX_NOISE_MG = 15
_MAX_GRAVITY_ERROR_MG = 200  # the data sheets allow 100 mg of offset on each axis
_PASS_MS = 4000
_MAX_BUSY_SHARE = 0.025  # three times what the battery model takes
_MAX_COLLECTION_MS = 200  # half of the room that is left in the FIFO at a read
_MAX_RADIO_START_MS = 1500
_TOUCH_MS = 15_000
_ANSWER_MS = 3_600_000  # a person may take long, and the watchdog must not fire meanwhile


def processor(unit: UnitUnderTest) -> str:
    speeds, slowest_ms = unit.probe("change_speed", (SLOW_MHZ, FAST_MHZ))
    detail = f"runs at {speeds[0]} and {speeds[1]} MHz; a change takes {slowest_ms:.0f} ms"
    return expect(speeds == (SLOW_MHZ, FAST_MHZ), detail)


def accelerometer(unit: UnitUnderTest) -> str:
    chip, passes = unit.probe("start_accelerometer")
    expect(passes, f"the {chip} answers, but fails its self-test")
    return f"{chip}; it can be reset while it runs"


def clock(unit: UnitUnderTest) -> str:
    moved_s = unit.probe("read_clock")
    if moved_s is None:
        return "it answers, and has no time yet"
    return expect(1 <= moved_s <= 3, f"it moved {moved_s} s in 2 s")


def battery(unit: UnitUnderTest) -> str:
    cell_mv, percent = unit.probe("read_battery")
    expect(percent is not None, "no cell is connected")
    is_far_off = (cell_mv > 4000 and percent < 30) or (cell_mv < 3500 and percent > 50)
    return expect(not is_far_off, f"{cell_mv / 1000:.2f} V, and the gauge says {percent}%")


def sample_rate(unit: UnitUnderTest) -> str:
    values, took_ms, _ = unit.probe("sample", 4, 3000)
    rate_hz = len(values) / 3 / took_ms * 1000
    error = rate_hz / RATE_HZ - 1
    return expect(abs(error) <= _MAX_RATE_ERROR, f"{rate_hz:.1f} Hz ({error:+.1%})")


def noise(unit: UnitUnderTest) -> str:
    values, _, is_frozen = unit.probe("sample", 1, 3000)
    expect(values and not is_frozen, "the sensor repeats one sample")
    samples_mg = np.reshape(values, (-1, 3))
    noise_mg, mean_mg = samples_mg.std(axis=0), samples_mg.mean(axis=0)
    gravity_mg = np.linalg.norm(mean_mg)
    return expect(
        noise_mg.max() <= _MAX_NOISE_MG and abs(gravity_mg - 1000) <= _MAX_GRAVITY_ERROR_MG,
        f"{', '.join(f'{mg:.1f}' for mg in noise_mg)} mg on x, y, z; "
        f"gravity is {', '.join(str(round(mg)) for mg in mean_mg)} mg",
    )


def kernels(unit: UnitUnderTest) -> str:
    try:
        return f"{check_kernels(unit.remote)} give the known answers"
    except SelfTestError as error:
        raise CheckFailed(
            str(error).removeprefix("the self-test failed: ").split(". ")[0]
        ) from None


def pass_time(unit: UnitUnderTest) -> str:
    read_ms, meter_ms = unit.probe("time_passes", 15, _PASS_MS)
    share = (read_ms + np.mean(meter_ms)) / _PASS_MS
    return expect(
        share <= _MAX_BUSY_SHARE,
        f"for 4 s of walking, {read_ms:.0f} ms to read and {np.mean(meter_ms):.0f} ms in the "
        f"meter (at most {max(meter_ms):.0f}): {share:.2%} of the time",
    )


def collection(unit: UnitUnderTest) -> str:
    took_ms, used_bytes = unit.probe("time_collection")
    return expect(took_ms <= _MAX_COLLECTION_MS, f"{took_ms:.0f} ms for {used_bytes // 1000} kB")


def display(unit: UnitUnderTest) -> str:
    unit.probe("draw_picture", SQUARE_PX)
    if not unit.operator.is_present:
        raise CheckSkipped("a picture was drawn, but there is nobody to confirm it")
    unit.probe("set_watchdog", _ANSWER_MS)
    is_right = unit.operator.confirm(
        "Does the display show a thin white frame on all four sides, and at the top left a red, "
        "a green and a blue square, in that order, on black?"
    )
    unit.probe("set_watchdog", WATCHDOG_MS)
    expect(is_right, "the test picture is wrong or missing")
    return "the test picture is right"


def touch_panel(unit: UnitUnderTest) -> str:
    _need_touch(unit)
    unit.probe("board.controls.check")
    if not unit.operator.is_present:
        return "it answers; there is nobody to touch it"
    unit.operator.tell("Touch the red square.")
    point = unit.probe("wait_for_touch", _TOUCH_MS)
    expect(point, f"it answers, but reported no touch in {_TOUCH_MS // 1000} s")
    return expect(max(point) < 1.5 * SQUARE_PX, f"the red square was touched at {point}")


def battery_saver(unit: UnitUnderTest) -> str:
    _need_touch(unit)
    answers_when_off, answers_again = unit.probe("cycle_panel")
    expect(not answers_when_off, "the touch panel still answers with its supply off")
    expect(answers_again, "the touch panel does not answer after its supply was off")
    return "the panel's supply goes off and on"


def gps(unit: UnitUnderTest) -> str:
    size, is_valid = unit.probe("listen_to_gps", 3000)
    if size < 20:  # switching a supply can leave a few stray bytes
        raise CheckSkipped("no receiver is fitted")
    return expect(is_valid, f"{size} bytes in 3 s, with {'a' if is_valid else 'no'} valid sentence")


def radio(unit: UnitUnderTest) -> str:
    slowest_ms = unit.probe("cycle_radio", 10, (RADIO_MHZ, SLOW_MHZ))
    detail = f"started and advertised 10 times; the slowest start took {slowest_ms:.0f} ms"
    return expect(slowest_ms <= _MAX_RADIO_START_MS, detail)


def _need_touch(unit: UnitUnderTest) -> None:
    if "touch" not in unit.board.wiring:
        raise CheckSkipped("this board has no touch panel")


_BROKEN_JOINT = "The chip or its wiring is faulty, or this is another board or revision."
_OTHER_RELEASE = "Install the release of MicroPython that `paee flash --dry-run` names."
CHECKS = (
    Check("processor", processor, f"The drivers cannot run on this build. {_OTHER_RELEASE}"),
    Check("accelerometer", accelerometer, _BROKEN_JOINT, needs="processor"),
    Check(
        "clock", clock, f"{_BROKEN_JOINT} If it stands still, sync to set it.", needs="processor"
    ),
    Check(
        "battery",
        battery,
        "The cell is unplugged, or the gauge has not learnt it yet: charge it fully once.",
        needs="processor",
    ),
    Check(
        "sample rate",
        sample_rate,
        "The sensor's oscillator is out of tolerance. If it is fast, samples will be lost.",
        needs="accelerometer",
    ),
    Check(
        "noise",
        noise,
        "The unit was moving. If it lay still, the sensor is faulty.",
        needs="accelerometer",
    ),
    Check("kernels", kernels, f"Machine code runs wrongly on this build. {_OTHER_RELEASE}"),
    Check(
        "pass time",
        pass_time,
        "The processor or the I2C bus is slower than modelled, so the battery will last less long.",
        needs="sample rate",
    ),
    Check(
        "collection",
        collection,
        "The PSRAM is slow. A collection at the wrong moment could lose samples.",
        needs="processor",
    ),
    Check(
        "display",
        display,
        "If dark, a pin or a rail in board.py is wrong. If shifted, turned or in other colours, "
        "its area or MADCTL value is. Please attach a photograph.",
        needs="processor",
    ),
    Check(
        "touch panel",
        touch_panel,
        "The panel is faulty, or its axes lie differently from the display's.",
        needs="processor",
    ),
    Check(
        "battery saver",
        battery_saver,
        "The panel is not on the rail that board.py switches. Leave the battery saver off.",
        needs="touch panel",
    ),
    Check("gps", gps, "The receiver uses another baud rate than board.py.", needs="processor"),
    Check(
        "radio",
        radio,
        f"Bluetooth is missing from this build, or is short of memory. {_OTHER_RELEASE}",
        needs="processor",
    ),
)
