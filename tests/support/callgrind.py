"""Counts the instructions that the desktop MicroPython itself runs, outside any viper code."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from tests.support.micropython import need_micropython

MISSING = None if shutil.which("valgrind") else "the Debian package valgrind is not installed"


def interpreter_instructions(source, path):
    """Viper code is generated at run time, so it is all that belongs to no object file."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "script.py").write_text(source, encoding="utf-8")
        tool = ["--tool=callgrind", "--compress-strings=no", "--callgrind-out-file=counts"]
        subprocess.run(
            ["valgrind", *tool, need_micropython(), "-X", "heapsize=8M", "script.py"],
            cwd=folder,
            env={**os.environ, "MICROPYPATH": f"{path}:.frozen", "PYTHONHASHSEED": "0"},
            capture_output=True,
            check=True,
        )
        lines = iter(Path(folder, "counts").read_text().splitlines())
    total, is_generated = 0, False
    for line in lines:
        if line.startswith("ob="):
            is_generated = line == "ob=???"
        elif line.startswith("calls="):
            next(lines)  # the cost of the function called, which has its own lines
        elif line[:1] in tuple("0123456789+-*") and not is_generated:
            total += int(line.split()[1])
    return total
