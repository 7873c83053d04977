"""Runs test scripts against the rig in on_device/unit_rig.py."""

import json
import os
import subprocess
import tempfile
import textwrap
from pathlib import Path

from paee.core.resources import FIRMWARE
from paee_device.records import activities
from tests.support.meter import parameter_set, row
from tests.support.micropython import need_micropython, run_micropython

RIG_PATH = f"{FIRMWARE}:{Path(__file__).parent / 'on_device'}"
PARAMS = parameter_set(
    [
        row(activities.NOT_WORN, flags=0),
        row(activities.SITTING),
        row(activities.WALKING),
        row(activities.RUNNING, k=1.2),
        row(activities.CYCLING, k=2.0, base=0.02),
    ]
)
PRELUDE = f"""
import json, os
from unit_rig import *
from paee_device.records.activities import *
from paee_device.records.faults import *
from paee_device.records.segment import *
PARAMS = {PARAMS.encode()!r}
def report(value):
    print(json.dumps(value))
"""


def on_unit(script, heap_kb=32_000):
    """Run a script that asserts, and return what it gave to `report`, if anything."""
    printed = run_micropython(PRELUDE + textwrap.dedent(script), heap_kb=heap_kb, path=RIG_PATH)
    return json.loads(printed) if printed else None


class RigProcess:
    """A rig that stays alive between calls. Each is one expression, and gives its value."""

    _SERVER = "\nwhile line := sys.stdin.readline():\n    report(eval(line))\n"

    def __init__(self, start):
        self._errors = tempfile.TemporaryFile("w+")  # noqa: SIM115
        self._process = subprocess.Popen(
            [need_micropython(), "-X", "heapsize=8M", "-c", PRELUDE + start + self._SERVER],
            env={**os.environ, "MICROPYPATH": f"{RIG_PATH}:.frozen"},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._errors,
            text=True,
        )

    def __call__(self, expression):
        print(expression, file=self._process.stdin, flush=True)
        line = self._process.stdout.readline()
        if not line or line.startswith("Traceback"):
            self._errors.seek(0)
            raise AssertionError(line + self._process.stdout.read() + self._errors.read())
        return json.loads(line)

    def close(self):
        self._process.communicate()
        self._errors.close()
