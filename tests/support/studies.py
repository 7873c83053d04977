"""Made-up studies whose true constants are known."""

import csv

import numpy as np

from paee.study.model import Period, Person, Study, StudyRow

A4 = 0.0014  # kcal/kg per g*s
# k, mean minutes a day, and mean AC a second
ACTIVITIES = {
    "walking": (1.0, 80, 0.5),
    "household": (1.6, 90, 0.2),
    "stairs_up": (3.8, 20, 0.35),
    "running": (0.9, 25, 1.5),
    "cycling": (4.5, 35, 0.2),
}
TRUE_K = {name: k for name, (k, _, _) in ACTIVITIES.items()}


def day_totals(seed=0, people=60, days=7, noise=0.05, per_kg=True, rate=None, tie=None):
    """One measured total for each person and day.

    `rate(person)` is the wearer's terms, for a minute. `tie` names an activity and another that
    it always follows in proportion.
    """
    random = np.random.default_rng(seed)
    periods = []
    for number in range(people):
        person = _person(random, number)
        habits = random.uniform(0.5, 1.5, len(ACTIVITIES))
        for day in range(1, days + 1):
            entries = {}
            for (name, (_, minutes, ac_g)), habit in zip(ACTIVITIES.items(), habits, strict=True):
                duration_s = 60 * minutes * habit * random.uniform(0.05, 1.95)
                entries[name] = StudyRow(
                    name, duration_s, duration_s * ac_g * random.uniform(0.8, 1.2)
                )
            if tie:
                leader = entries[tie[1]]
                entries[tie[0]] = StudyRow(tie[0], leader.duration_s / 2, leader.ac_gs / 4)
            kcal = sum(A4 * TRUE_K[name] * entry.ac_gs for name, entry in entries.items())
            minutes = sum(entry.duration_s for entry in entries.values()) / 60
            kcal += minutes * (rate(person) if rate else 0.002)
            kcal *= (person.values["weight_kg"] if per_kg else 70) * random.normal(1, noise)
            periods.append(Period(person, str(day), list(entries.values()), kcal))
    return Study("made-up", periods)


def _person(random, number):
    values = {
        "age": int(random.integers(20, 70)),
        "weight_kg": round(random.uniform(50, 105), 1),
        "height_cm": int(random.integers(152, 196)),
        "fat": round(random.uniform(10, 40), 1),
    }
    return Person(f"p{number}", ("female", "male")[number % 2], values)


def read_rows(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def write_rows(path, rows):
    with open(path, "w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return path
