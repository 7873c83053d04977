"""Runs first at every reset. It installs a waiting update, and rolls back one that fails.

An update over the air never replaces this file or install.py, and they import none of the
firmware, so a broken release cannot stop them.
"""

import os

import machine

MOST_CRASHES = 1
MOST_STARTS = 10  # for a release that loses its power at once, which leaves no trace of a crash


def hold_power() -> None:
    """A board that must act at once, to keep its power on, has early.py."""
    try:
        import early  # type: ignore[import-not-found]  # noqa: F401
    except Exception as error:
        if "early.mpy" in os.listdir("/"):
            print("paee: early.py failed:", repr(error))


def finish_rename() -> None:
    """After a cut in a rename, littlefs hides one file until it is asked to change something."""
    try:
        os.remove("/~")
    except OSError:
        pass  # there is no such file


def install() -> None:
    execfile("/update/install.py", {})  # type: ignore[name-defined]  # noqa: F821


def has_crashed() -> bool:
    """Before an intended reset, system/guard.py leaves two zeros in the RTC's memory."""
    cause = machine.reset_cause()
    if cause == machine.HARD_RESET:
        return machine.RTC().memory() != b"\0\0"
    return cause == machine.WDT_RESET


def has_failed_trial() -> bool:
    """Record this start of a new release, and return whether there have been too many."""
    with open("/trial", "ab") as trial:
        trial.write(b"!" if has_crashed() else b".")
    with open("/trial", "rb") as trial:
        starts = trial.read()
    return starts.count(b"!") > MOST_CRASHES or len(starts) > MOST_STARTS


hold_power()
finish_rename()
if "update" in os.listdir("/"):
    install()
if "trial" in os.listdir("/"):
    if has_failed_trial() and "previous" in os.listdir("/"):
        os.rename("/previous", "/update")
        install()
    else:
        machine.WDT(timeout=30_000)  # in case main.py fails before it starts the watchdog
