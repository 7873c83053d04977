"""Instructions for each second of real wear: the kernels under qemu, and the interpreter."""

import tempfile
from collections import Counter
from pathlib import Path

import numpy as np

from paee.parameters import shipped_parameters
from paee.readers import open_recording
from paee.readers.side import read_labels
from paee_device.meter.window import RATE_HZ, WINDOW_SAMPLES
from tests.bench.table import Row, Unavailable
from tests.conftest import DATA
from tests.support import callgrind, workload
from tests.support.xtensa.machine import MISSING, Xtensa

_PIECES = {"worn": (20, 8), "not worn": (4, 20)}  # how many are played, and the windows in each
_CALLS_COUNTED = 16  # of each kernel, since qemu's log is large
_LISTED = 8


def free_hours():
    """For worn and for unworn time: evenly spaced pieces of it, and its length in samples."""
    parts = {name: [] for name in _PIECES}
    for path in sorted(DATA.glob("daily/free_hours/*/accel_wrist.*")):
        (unworn,) = read_labels(path.with_name("labels.csv"))
        for block in open_recording(path).blocks():
            t_s = block.start_s + np.arange(len(block.mg)) / RATE_HZ
            is_unworn = (t_s >= unworn.start_s) & (t_s < unworn.end_s)
            parts["worn"].append(block.mg[~is_unworn])
            parts["not worn"].append(block.mg[is_unworn])
    for name, (count, windows) in _PIECES.items():
        mg = np.concatenate(parts[name])
        firsts = (2 * np.arange(count) + 1) * len(mg) // (2 * count)
        pieces = [mg[first : first + windows * WINDOW_SAMPLES] for first in firsts]
        yield name, [workload.Stretch(piece) for piece in pieces], len(mg)


def kernel_instructions(xtensa, folder, stretches):
    calls = workload.kernel_calls(folder) + workload.decoding_calls(stretches)
    counts = {}
    for kernel, own in workload.by_kernel(calls).items():
        picks = np.random.default_rng(0).permutation(len(own))[:_CALLS_COUNTED]
        counts[kernel] = xtensa.count_instructions([own[i] for i in picks]) * len(own) / len(picks)
    return counts


def interpreter_instructions(code, folder):
    """The difference that a second play makes, which leaves out starting and loading."""
    script = f"import workload; workload.play_in_the_dark({str(folder)!r}, %d)"
    once, twice = (callgrind.interpreter_instructions(script % plays, code) for plays in (1, 2))
    return twice - once


def rows():
    if reason := MISSING or callgrind.MISSING or (not DATA.is_dir() and f"no data at {DATA}"):
        raise Unavailable(reason)
    kernels, interpreter, samples = {}, {}, {}
    with tempfile.TemporaryDirectory() as name:
        xtensa, code = Xtensa(Path(name)), workload.install(Path(name, "code"), "simulator")
        for part, stretches, samples[part] in free_hours():
            folder = workload.save(
                Path(name, part), stretches, "wrist", shipped_parameters("wrist")
            )
            wear_s = workload.wear_s(stretches)
            counts = kernel_instructions(xtensa, folder, stretches)
            kernels[part] = Counter({kernel: count / wear_s for kernel, count in counts.items()})
            interpreter[part] = interpreter_instructions(code, folder) / wear_s

    shares = {part: count / sum(samples.values()) for part, count in samples.items()}
    in_kernels = sum(share * kernels[part].total() for part, share in shares.items())
    between = sum(share * interpreter[part] for part, share in shares.items())
    yield Row("instructions, free-living hours", in_kernels + between, "/s", at_most=40_000)
    yield Row("  Xtensa, in the kernels", in_kernels, "/s")
    yield Row("  x86-64, in the interpreter", between, "/s")
    for part in reversed(shares):
        yield Row(f"only the time {part}: interpreter", interpreter[part], "/s")
        yield Row("  kernels", kernels[part].total(), "/s")
    for kernel, count in kernels["worn"].most_common(_LISTED):
        yield Row(f"    in {kernel}", count, "/s")
    yield Row("Xtensa code of all kernels", sum(xtensa.code_bytes.values()) / 1000, "kB")
