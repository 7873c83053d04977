"""The made-up day: an office worker who cycles to work and runs in the evening."""

from collections.abc import Iterator
from datetime import date, datetime, time

import numpy as np

from paee.readers.resample import Block
from paee.readers.side import Label
from paee.simulator.demo.motion import MOTIONS, make_up
from paee_device.records.profile import FEMALE, Profile

WEARER = Profile(FEMALE, age_years=35, weight_dag=6500, height_mm=1680)
FIRST_HOUR = 6

# Activity and minutes, from FIRST_HOUR.
PLAN = (
    ("lying", 45),
    ("household", 25),
    ("sitting", 20),
    ("household", 10),
    ("stairs_down", 1),
    ("cycling", 28),
    ("walking", 4),
    ("stairs_up", 3),
    ("sitting", 119),
    ("walking", 6),
    ("sitting", 109),
    ("stairs_down", 2),
    ("walking", 18),
    ("sitting", 30),
    ("walking", 17),
    ("stairs_up", 3),
    ("sitting", 125),
    ("walking", 7),
    ("sitting", 98),
    ("stairs_down", 2),
    ("walking", 4),
    ("cycling", 31),
    ("stairs_up", 2),
    ("household", 16),
    ("sitting", 20),
    ("walking", 5),
    ("running", 30),
    ("walking", 6),
    ("household", 39),
    ("sitting", 45),
)
HOURS = sum(minutes for _, minutes in PLAN) / 60


def start_on(day: date) -> datetime:
    return datetime.combine(day, time(FIRST_HOUR))


def labels(hours: float = HOURS) -> list[Label]:
    """The plan, repeated or cut to this many hours."""
    spans: list[Label] = []
    start_s, end_s = 0.0, hours * 3600
    while start_s < end_s:
        activity, minutes = PLAN[len(spans) % len(PLAN)]
        spans.append(Label(start_s, min(start_s + minutes * 60, end_s), activity))
        start_s += minutes * 60
    return spans


def blocks(placement: str, hours: float = HOURS, seed: int = 0) -> Iterator[Block]:
    random = np.random.default_rng(seed)
    for label in labels(hours):
        mg = make_up(MOTIONS[placement][label.activity], label.end_s - label.start_s, random)
        yield Block(label.start_s, mg, False, np.zeros(len(mg), dtype=bool))
