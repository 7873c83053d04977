"""The kernels alone, on the calls that the meter makes of them: as viper, and as C at -O2."""

import json
import tempfile
from pathlib import Path

from tests.bench.table import Row, Unavailable
from tests.support import workload
from tests.support.c_yardstick import COMPILER, Yardstick
from tests.support.micropython import run_micropython

_EACH_ACTIVITY_S = 32
_PLAYS = 10
_ROUNDS = 8  # of each in turn, so that both meet the same weather


def viper_times_us(folder, calls):
    recorded = {
        kernel: [(call.arguments, [buffer.hex() for buffer in call.before]) for call in own]
        for kernel, own in calls.items()
    }
    (folder / "calls.json").write_text(json.dumps(recorded))
    script = f"import replay; replay.run({str(folder / 'calls.json')!r}, {_PLAYS})"
    return json.loads(run_micropython(script, heap_kb=64_000, path=folder / "viper"))


def best_times_us(folder, calls):
    """For each kernel: as viper, and as C."""
    workload.install(folder / "viper", "simulator")
    yardstick = Yardstick(folder)
    viper, c = ({kernel: [] for kernel in calls} for _ in range(2))
    for _ in range(_ROUNDS):
        for kernel, time_us in viper_times_us(folder, calls).items():
            viper[kernel].append(time_us)
            c[kernel] += [yardstick.play_us(calls[kernel]) for _ in range(_PLAYS)]
    return {kernel: (min(viper[kernel]), min(c[kernel])) for kernel in calls}


def rows():
    if not COMPILER:
        raise Unavailable("there is no C compiler (cc)")
    stretches = workload.each_activity("waist", _EACH_ACTIVITY_S)
    with tempfile.TemporaryDirectory() as name:
        calls = workload.kernel_calls(workload.save(Path(name, "wear"), stretches, "waist"))
        times_us = best_times_us(Path(name), workload.by_kernel(calls))
    viper_us, c_us = map(sum, zip(*times_us.values(), strict=True))
    yield Row("inner loops: viper", viper_us / workload.wear_s(stretches), "us/s of wear")
    yield Row("  as C", c_us / workload.wear_s(stretches), "us/s of wear")
    yield Row("  viper is slower by", viper_us / c_us, "times", at_most=3)
