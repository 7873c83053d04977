"""Leaves a line on the console for an error that the firmware survives."""

import sys


def note(action: str, error: BaseException) -> None:
    print("paee: could not %s: %r" % (action, error), file=sys.stderr)
