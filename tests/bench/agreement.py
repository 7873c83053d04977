"""ENMO and gravity calibration beside scikit-digital-health, which reads the same files itself."""

import tempfile
from pathlib import Path

import numpy as np

import paee
from tests.bench.host import GAIN, OFFSET_G, peer, write_cwa
from tests.bench.table import Row
from tests.conftest import DATA
from tests.support.cohorts import BODY

REAL = (
    "formats/cwa/ax3_packed_100hz.cwa",
    "daily/nights/n2/accel_wrist.csv.gz",
    "daily/free_hours/f1/accel_wrist.csv.gz",
    "daily/free_hours/f2/accel_wrist.csv.gz",
    "daily/table_top/gear_1/accel_wrist.csv.gz",
    "daily/table_top/lg_1/accel_wrist.csv.gz",
    "activity/selfback/s007/accel_wrist.csv.gz",
)
# It calibrates on 12 hours at least, so it is given a shorter recording several times over.
SKDH = """
import json, sys, numpy as np, skdh
from skdh.activity import metric_enmo
results = []
for path in sys.argv[1:]:
    if path.endswith(".cwa"):
        read = skdh.io.ReadCwa().predict(file=path)
        time, accel = read["time"], read["accel"]
    else:
        table = np.loadtxt(path, delimiter=",", skiprows=1)
        time, accel = table[:, 0], table[:, 1:]
    steps = np.diff(time)
    fs = round(1 / steps[(steps > 0) & (steps < 1)].mean())
    hours = 12 * max(1, len(accel) // (12 * 3600 * fs))
    repeated = np.resize(accel, (max(len(accel), 12 * 3600 * fs), 3))
    fit = skdh.preprocessing.CalibrateAccelerometer(min_hours=hours).predict(
        time=np.arange(len(repeated)) / fs, accel=repeated, fs=fs
    )
    corrected = np.ascontiguousarray(fit["accel"][: len(accel)])
    enmo = metric_enmo(corrected, wlen=1, take_abs=False, trim_zero=True)
    is_applied = not np.array_equal(corrected, accel)
    results.append([1000 * enmo.mean(), fit["scale"].tolist() if is_applied else None])
print(json.dumps(results))
"""


def rows():
    with tempfile.TemporaryDirectory() as name:
        write_cwa(made_up := Path(name) / "day.cwa", 24)
        files = {"a made-up day": made_up}
        files |= {each.rpartition("/")[0]: DATA / each for each in REAL if DATA.is_dir()}
        for what, theirs in zip(files, peer(SKDH, *files.values()), strict=True):
            result = paee.estimate(
                files[what], paee.Wearer(**BODY), "wrist", calibrate_gravity=True
            )
            yield from compared(what, result, *theirs)
            if files[what] == made_up:
                fit = result.gravity_calibration
                gain_error, offset_error = np.abs([fit.gain / GAIN - 1, fit.offset_g - OFFSET_G])
                yield Row(f"{what}: gain, from the truth", 100 * gain_error.max(), "%", at_most=0.5)
                yield Row(f"{what}: offset, from the truth", 1000 * offset_error.max(), "mg")


def compared(what, result, enmo_mg, gain):
    minutes, fit = result.minutes(), result.gravity_calibration
    ours_mg = np.average(minutes["enmo_mg"], weights=minutes["duration_s"])
    assert (fit.outcome == "applied") == bool(gain), f"{what}: only one tool calibrated"
    label = f"{what}: ENMO of {enmo_mg:.1f} mg"
    yield Row(f"{label}, difference", abs(ours_mg - enmo_mg), "mg", at_most=max(1, 0.02 * enmo_mg))
    if gain:
        difference = 100 * np.abs(np.divide(fit.gain, gain) - 1).max()
        yield Row(f"{what}: gain, difference", difference, "%", at_most=0.5)
