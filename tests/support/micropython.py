"""Runs a piece of source under the desktop MicroPython."""

import os
import subprocess
import tempfile
from pathlib import Path

import pytest

from paee.core.errors import PaeeError
from paee.core.resources import FIRMWARE
from paee.image.micropython import binary


def need_micropython():
    try:
        return binary()
    except PaeeError as error:
        pytest.skip(str(error))


def run_micropython(source, *, heap_kb=None, path=FIRMWARE):
    """What the source prints. It imports from `path`, and an exception in it fails the test."""
    heap = ["-X", f"heapsize={heap_kb}K"] if heap_kb else []
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "script.py").write_text(source, encoding="utf-8")
        done = subprocess.run(
            [need_micropython(), *heap, "script.py"],
            cwd=folder,
            env={**os.environ, "MICROPYPATH": f"{path}:.frozen"},
            capture_output=True,
            text=True,
        )
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr
    return done.stdout
