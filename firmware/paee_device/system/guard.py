"""Keeps the unit alive: the watchdog, a restart after a crash, and safe mode after several.

Crashes in a row are counted in the RTC's memory, which survives a reset but not a power cut.
A second byte there says that a reset is intended, since its cause reads the same as a panic.
"""

import machine
from micropython import const, kbd_intr

from paee_device.system import cpu, recovery

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from paee_device.app import App
    from paee_device.interfaces import Part

_WATCHDOG_MS = const(30_000)
_PROMPT_WATCHDOG_MS = const(3_600_000)  # a unit left at the prompt goes back to measuring
_SAFE_AFTER = const(3)
_PAUSE_AFTER = const(6)

is_safe_mode = False
feed: "Callable[[], None]"


def supervise(create_app: "Callable[[], App]") -> None:
    """Run the application. This returns only to leave the unit at the prompt, after Ctrl-C."""
    global feed, is_safe_mode
    count, app = 0, None
    try:
        feed = machine.WDT(timeout=_WATCHDOG_MS).feed
        cpu.set_speed(cpu.FAST_MHZ)
        cause = machine.reset_cause()
        if cause == machine.HARD_RESET and len(machine.RTC().memory()) == 1:
            count = _count_crashes(1)
            recovery.log("MicroPython itself crashed.\n", None)
        elif cause == machine.HARD_RESET:
            count = _count_crashes(0)
        elif cause == machine.WDT_RESET and machine.RTC().memory():  # else esptool did it
            count = _count_crashes(1)
            recovery.log("The watchdog fired.\n", None)
        else:
            reset_crash_count()
        is_safe_mode = count >= _SAFE_AFTER
        if count >= _PAUSE_AFTER:
            recovery.pause(feed)
        app = create_app()
        app.run()
    except KeyboardInterrupt:
        kbd_intr(-1)  # a host sends many; the prompt listens for them again by itself
        machine.WDT(timeout=_PROMPT_WATCHDOG_MS)  # it cannot be stopped
        reset_crash_count()
        expect_reset()
    except Exception as error:
        try:
            _count_crashes(1)
            recovery.report(error, app)
        finally:
            expect_reset()
            machine.reset()


def isolate(create: "Callable[[App], Part]", app: "App") -> "Part":
    """Create a part of the loop. In safe mode one that fails is left out, and the others go on."""
    return recovery.FaultIsolatedPart(create, app) if is_safe_mode else create(app)


def reset_crash_count() -> None:
    machine.RTC().memory(b"\0")


def expect_reset() -> None:
    rtc = machine.RTC()
    rtc.memory(rtc.memory() + b"\0")


def _count_crashes(more: int) -> int:
    rtc = machine.RTC()
    count = min((rtc.memory() or b"\0")[0] + more, _PAUSE_AFTER)
    rtc.memory(bytes((count,)))
    return count
