"""The prompt that follows main.py. The host's cable.py speaks its protocol; this runs the code."""

import io
import sys

import _sim


def run(names: dict, raw: bool) -> None:
    sources = []
    _sim.listen("typed", sources.append)
    while True:
        while not sources:
            try:
                _sim.wait(1 << 50)
            except KeyboardInterrupt:
                pass
        traceback = io.StringIO()
        try:
            exec(sources.pop(), names)
        except BaseException as error:
            sys.print_exception(error, traceback)
        _sim.call("executed", traceback.getvalue().encode())
