"""Made-up acceleration for each activity: gravity, a few harmonics of a rhythm, and jolts.

The sizes are set so that AC a second lies near what public recordings show for the activity.
Stairs differ from walking only in the shape of a stride, so theirs started from the mean one of
such a set, and was adjusted until the shipped recognisers named it. It is no test of them.
"""

from dataclasses import dataclass

import numpy as np

from paee_device.meter.window import RATE_HZ

_SENSOR_NOISE_MG = 1.5
_BREATH_HZ = 0.25

Axes = tuple[float, float, float]


@dataclass(frozen=True)
class Motion:
    gravity: Axes  # a direction
    rhythm_hz: float = 0.0  # strides, pedal turns or breaths
    harmonics_mg: tuple[Axes, ...] = ()  # amplitudes at 1, 2, ... times the rhythm
    jolts_mg: float = 0.0  # irregular movement
    jolt_s: float = 0.6  # how long one lasts
    busy_share: float = 1.0  # of the time that has any
    turns_mg: float = 0.0  # slow changes of posture, as at a landing or a handrail
    phases_deg: tuple[Axes, ...] = ()  # of the harmonics, where the shape of the wave matters


_UPRIGHT: Axes = (0.98, 0.05, 0.18)
_HANGING: Axes = (-0.95, 0.25, -0.15)
_LEVEL: Axes = (0.1, -0.35, -0.93)

MOTIONS: dict[str, dict[str, Motion]] = {
    "waist": {
        "lying": Motion((0.08, 0.3, 0.95), _BREATH_HZ, ((4, 2, 7),), jolts_mg=12, busy_share=0.05),
        "sitting": Motion((0.9, 0.05, -0.4), jolts_mg=12, busy_share=0.25),
        "household": Motion(_UPRIGHT, jolts_mg=65, busy_share=0.9),
        "walking": Motion(
            _UPRIGHT, 0.92, ((15, 90, 20), (330, 20, 210), (10, 130, 15), (120, 15, 90)), 35, 0.12
        ),
        "stairs_up": Motion(
            (0.97, 0.05, 0.02),
            0.78,
            ((110, 175, 80), (165, 135, 105), (40, 20, 20), (60, 25, 35)),
            50,
            0.08,
            turns_mg=30,
            phases_deg=((-140, 40, -140), (-10, 110, 90), (30, -20, 130), (-30, 30, 30)),
        ),
        "stairs_down": Motion(
            _UPRIGHT,
            1.08,
            ((5, 25, 25), (210, 60, 20), (55, 30, 30), (90, 40, 45)),
            75,
            0.28,
            phases_deg=((-140, -120, 30), (-20, -180, -90), (-170, -40, 10), (-130, 170, 90)),
        ),
        "running": Motion(
            _UPRIGHT, 1.38, ((30, 170, 40), (1250, 40, 380), (30, 280, 30), (300, 30, 200)), 90, 0.1
        ),
        "cycling": Motion((0.8, 0.03, 0.6), 1.24, ((15, 115, 15), (55, 10, 45)), 80, 0.04),
    },
    "wrist": {
        "lying": Motion(_LEVEL, _BREATH_HZ, ((2, 4, 3),), jolts_mg=25, busy_share=0.05),
        "sitting": Motion(_LEVEL, jolts_mg=45, busy_share=0.45),
        "household": Motion((-0.4, 0.6, -0.7), jolts_mg=330, jolt_s=0.9),
        "walking": Motion(
            _HANGING, 0.92, ((90, 190, 60), (270, 70, 70), (30, 50, 30), (60, 20, 20)), 35, 0.15
        ),
        "stairs_up": Motion(
            _HANGING,
            0.87,
            ((85, 225, 10), (155, 75, 5), (60, 5, 15), (15, 10, 5)),
            75,
            0.04,
            turns_mg=160,
            phases_deg=((170, 170, -60), (130, 100, -150), (-80, -80, -40), (90, -50, -160)),
        ),
        "stairs_down": Motion(
            _HANGING,
            1.03,
            ((15, 30, 40), (475, 50, 25), (85, 15, 50), (255, 15, 10)),
            50,
            0.22,
            phases_deg=((40, -70, -10), (-180, -30, -90), (0, -40, 130), (70, -180, 100)),
        ),
        "running": Motion(
            (-0.15, 0.95, -0.25), 1.38, ((700, 350, 220), (600, 1200, 250), (150, 150, 90)), 90, 0.1
        ),
        "cycling": Motion(
            (-0.5, 0.3, -0.8), 1.25, ((15, 15, 5), (15, 5, 15)), 145, 0.04, turns_mg=80
        ),
    },
}


def _smooth_noise(random: np.random.Generator, count: int, span_s: float) -> np.ndarray:
    """Noise of about unit size that changes over `span_s`."""
    knots = np.arange(count) / max(1.0, span_s * RATE_HZ)
    values = random.standard_normal(int(knots[-1]) + 2)
    return np.interp(knots, np.arange(len(values)), values)


def make_up(motion: Motion, duration_s: float, random: np.random.Generator) -> np.ndarray:
    """Signed milli-g at the meter's rate, one row a sample."""
    count = round(duration_s * RATE_HZ)
    gravity = np.array(motion.gravity)
    mg = random.normal(1000 * gravity / np.linalg.norm(gravity), _SENSOR_NOISE_MG, (count, 3))

    effort = 1 + 0.09 * _smooth_noise(random, count, 150)
    pace = 1 + (effort - 1) / 3 + 0.01 * _smooth_noise(random, count, 2)
    phase = 2 * np.pi * np.cumsum(motion.rhythm_hz * pace) / RATE_HZ
    for order, amplitudes_mg in enumerate(motion.harmonics_mg, 1):
        for axis, amplitude_mg in enumerate(amplitudes_mg):
            lead = 0.9 * axis * order
            if motion.phases_deg:
                lead = np.radians(motion.phases_deg[order - 1][axis])
            mg[:, axis] += effort * amplitude_mg * np.sin(order * phase + lead)

    urge = _smooth_noise(random, count, 8)
    busy = urge <= np.quantile(urge, motion.busy_share)
    for axis in range(3):
        mg[:, axis] += motion.jolts_mg * effort * busy * _smooth_noise(random, count, motion.jolt_s)
        if motion.turns_mg:
            mg[:, axis] += motion.turns_mg * _smooth_noise(random, count, 3)
    return np.rint(mg).astype(np.int16)
