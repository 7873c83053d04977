"""The energy model as a linear regression: each activity's slope, a4 * k(p), is one unknown."""

from dataclasses import dataclass

import numpy as np

from paee.fitting.terms import Terms, effort_group
from paee.parameters.document import SEXES
from paee.study.model import NOT_WORN, Study

CONSTANT = "constant"

# A column is ("slope", activity), ("base", activity), (sex or "both", user) or ("hr", group).
Key = tuple[str, str]
MALE_A4 = "a4", "male"  # or this one: what the men's a4 has beyond the point of linearisation


@dataclass(frozen=True)
class Design:
    """`matrix @ coefficients` is each period's PAEE in kcal. The slopes come first."""

    terms: Terms
    keys: list[Key]
    matrix: np.ndarray
    centres: dict[str, float]  # taken off each user parameter, to keep the columns apart

    @property
    def slopes(self) -> list[str]:
        return [name for kind, name in self.keys if kind == "slope"]


def build_design(study: Study, terms: Terms) -> Design:
    minutes, ac_gs, beats = _sums(study, terms)
    sexes = np.array([period.person.sex for period in study.periods])
    if terms.male_slope:
        ac_gs[sexes == "male"] *= terms.male_slope.ratio
    columns: dict[Key, np.ndarray] = {}
    if terms.one_slope:
        columns["slope", terms.activities[0]] = ac_gs.sum(axis=1)
    else:
        columns |= {("slope", name): ac_gs[:, i] for i, name in enumerate(terms.activities)}
    if terms.male_slope:
        k = 1 if terms.one_slope else terms.male_slope.k
        columns[MALE_A4] = (sexes == "male") * (ac_gs * k).sum(axis=1)

    centres = {name: float(study.values(name).mean()) for name in terms.users}
    users = {CONSTANT: 1.0} | {name: study.values(name) - centres[name] for name in terms.users}
    for group in SEXES if terms.by_sex else ("both",):
        worn_min = minutes.sum(axis=1) * (sexes == group if terms.by_sex else 1)
        columns |= {(group, name): worn_min * value for name, value in users.items()}
    if terms.base_rates:  # the first activity's is a0' itself
        columns |= {("base", name): minutes[:, i] for i, name in enumerate(terms.activities) if i}
    for name in terms.hr_typical:
        key = "hr", effort_group(name)
        columns[key] = columns.get(key, 0) + beats[:, terms.activities.index(name)]

    matrix = np.column_stack(list(columns.values()))
    if terms.per_kg:
        matrix *= study.values("weight_kg")[:, None]
    return Design(terms, list(columns), matrix, centres)


def _sums(study: Study, terms: Terms) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return minutes, AC, and heartbeats beyond the usual, each by period and activity."""
    column_of = {name: column for column, name in enumerate(terms.activities)}
    minutes, ac_gs, beats = np.zeros((3, len(study.periods), len(column_of)))
    for row, period in enumerate(study.periods):
        for entry in period.entries:
            if entry.activity == NOT_WORN:
                continue
            cell = row, column_of[entry.activity]
            minutes[cell] += entry.duration_s / 60
            ac_gs[cell] += entry.ac_gs or 0.0
            if entry.activity in terms.hr_typical and (rise := terms.hr_rise(entry)) is not None:
                beats[cell] += (rise - terms.hr_typical[entry.activity]) * entry.duration_s / 60
    return minutes, ac_gs, beats
