"""Made-up people and their wrist recordings, as files to try the tools on."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from paee.core.errors import InputError
from paee.core.output import replacing, write_file
from paee.core.progress import ProgressCallback
from paee.simulator.demo import day
from paee.simulator.demo.motion import MOTIONS, Motion, make_up
from paee_device.meter.window import RATE_HZ

START = datetime(2026, 3, 5, day.FIRST_HOUR)  # a Thursday

_BODIES = ("female,35,65,168", "male,52,84,181", "female,67,58,159", "male,24,72,176")
_TURN_S = 1800  # between changes of posture in bed
_CWA_RATE = 0x48  # 25 Hz and 8 g
_CWA_HEADER = (b"MD\xfc\x03".ljust(36, b"\0") + bytes([_CWA_RATE])).ljust(1024, b"\0")
_CWA_SAMPLES = 80  # in a block
_CWA_COUNTS_PER_G = 2048


def write_example(folder: Path, people: int, hours: int, progress: ProgressCallback) -> list[Path]:
    """Write subjects.csv, and SUBJECT/wrist.cwa for each person. Return the files."""
    names = [f"p{number:02}" for number in range(1, people + 1)]
    paths = [folder / "subjects.csv", *(folder / name / "wrist.cwa" for name in names)]
    if taken := next((path for path in paths if path.exists()), None):
        raise InputError(f"{taken} exists, and would be lost. Name a new folder.")
    rows = (f"{name},{_BODIES[number % len(_BODIES)]}\n" for number, name in enumerate(names))
    write_file(paths[0], "subject,sex,age,weight_kg,height_cm\n" + "".join(rows))
    for number, path in enumerate(paths[1:]):
        with replacing(path) as scratch, scratch.open("wb") as file:
            file.write(_CWA_HEADER)
            done, held = 0, np.empty((0, 3))
            for mg in _worn(number, hours):
                held = np.concatenate((held, mg))
                mg, held = np.split(held, [len(held) // _CWA_SAMPLES * _CWA_SAMPLES])
                file.write(_cwa_blocks(mg, done))
                done += len(mg)
                progress((number + done / (hours * 3600 * RATE_HZ)) / people)
    return paths


def _worn(number: int, hours: int) -> Iterator[np.ndarray]:
    """Yield milli-g for each bout, from a sensor with a small error of gain and offset."""
    random = np.random.default_rng(number)
    gain, offset_mg = random.normal(1, 0.015, 3), random.normal(0, 20, 3)
    left_s = hours * 3600
    while True:
        for motion, duration_s in _one_day(random, is_runner=number % 2 == 0):
            yield make_up(motion, min(duration_s, left_s), random) * gain + offset_mg
            if (left_s := left_s - duration_s) <= 0:
                return


def _one_day(random: np.random.Generator, is_runner: bool) -> Iterator[tuple[Motion, int]]:
    motions = MOTIONS["wrist"]
    for activity, minutes in day.PLAN:
        is_skipped = activity == "running" and not is_runner
        is_skipped |= activity == "walking" and minutes > 5 and random.random() < 0.3
        yield motions["sitting" if is_skipped else activity], 60 * minutes
    night_s = round((24 - day.HOURS) * 3600)
    for start_s in range(0, night_s, _TURN_S):
        posture = replace(motions["lying"], gravity=tuple(random.normal(size=3)))
        yield posture, min(_TURN_S, night_s - start_s)


def _cwa_blocks(mg: np.ndarray, first: int) -> bytes:
    """Encode whole blocks of an Axivity file. `first` is the number of the first sample."""
    starts = first + np.arange(0, len(mg), _CWA_SAMPLES)
    whole_s, within = np.divmod(starts, RATE_HZ)
    counts = mg * _CWA_COUNTS_PER_G / 1000
    times = (START + timedelta(seconds=second) for second in whole_s.tolist())
    stamps = [
        (at.year - 2000) << 26
        | at.month << 22
        | at.day << 17
        | at.hour << 12
        | at.minute << 6
        | at.second
        for at in times
    ]
    words = np.zeros((len(starts), 256), "<u2")
    words[:, :2] = np.frombuffer(b"AX\xfc\x01", "<u2")
    words[:, 5:9] = np.column_stack((starts // _CWA_SAMPLES, stamps)).astype("<u4").view("<u2")
    words[:, 9] = 3 << 13  # the scale
    words[:, 12] = 0x3200 | _CWA_RATE  # three axes of two bytes
    words[:, 13] = -within & 0xFFFF  # the sample to which the stamp belongs
    words[:, 14] = _CWA_SAMPLES
    words[:, 15:255] = np.rint(counts).astype("<i2").view("<u2").reshape(-1, 240)
    words[:, 255] = -words.sum(axis=1, dtype=int) & 0xFFFF
    return words.tobytes()
