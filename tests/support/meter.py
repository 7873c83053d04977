"""Small parameter sets, wearers and signals for tests of the meter."""

from array import array

import numpy as np

from paee.accelerate import accelerated
from paee.estimation.metering import biased
from paee_device.meter.meter import Meter
from paee_device.records import activities
from paee_device.records.params import (
    K_SCALE,
    RATE_SCALE,
    SLOPE_SCALE,
    WAIST,
    ActivityRow,
    ParameterSet,
)
from paee_device.records.profile import FEMALE, Profile

WEARER = Profile(FEMALE, 35, 7000, 1680)
SIX_OCLOCK_S = 400 * 86_400 + 6 * 3600


def row(activity, k=1.0, base=0.0, hr=0.0, **others):
    name = activities.built_in_name(activity)
    counts = round(k * K_SCALE), round(base * RATE_SCALE), round(hr * RATE_SCALE)
    return ActivityRow(activity, name, *counts, **others)


def parameter_set(rows, female=(0, 0, 0, 0, 0.001), male=None, per_kg=True, extras=()):
    """Each sex is a0', a1', a2', a3', the extras' and a4, per kg."""
    sexes = [female, male or female]
    rates = [[round(value * RATE_SCALE) for value in sex[:-1]] for sex in sexes]
    slopes = [round(sex[-1] * SLOPE_SCALE) for sex in sexes]
    gps = (300, 500, 1500)
    return ParameterSet("test", WAIST, per_kg, list(extras), rates, slopes, rows, 65, gps)


def new_meter(params, profile=WEARER, activity=activities.WALKING, start_s=SIX_OCLOCK_S):
    """A meter, and the list that its segments go into."""
    segments = []
    meter = accelerated(Meter)(segments.append)
    meter.calibrate(params, profile)
    meter.set_time(start_s, 0, 0, True)
    meter.choose(activity)
    return meter, segments


def feed(meter, mg, sample_ms=40):
    meter.feed(array("h", biased(mg).tobytes()), len(mg), round(len(mg) * sample_ms))


def sine_mg(duration_s, amplitude_mg=500, frequency_hz=2.0, gravity_mg=(0, 0, 1000), rate_hz=25):
    t_s = np.arange(round(duration_s * rate_hz)) / rate_hz
    swing_mg = np.outer(amplitude_mg * np.sin(2 * np.pi * frequency_hz * t_s), (1, 0, 0))
    return np.rint(swing_mg + gravity_mg).astype(np.int16)
