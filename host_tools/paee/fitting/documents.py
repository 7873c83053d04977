"""Fitted coefficients as a parameter set."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from paee.fitting.design import CONSTANT, MALE_A4, Design, Key
from paee.fitting.terms import effort_group
from paee.parameters.document import (
    MEASURED,
    RANGE_KEYS,
    SEXES,
    TRANSFERRED,
    WEARER_KEYS,
    ZERO,
    Activity,
    Constant,
    Curve,
    Document,
    SexTerms,
)
from paee.study.model import ASSUMED_WEIGHT_KG, NOT_WORN, Study

STUDY_SOURCE = "study"

_BODY_KEYS = dict(zip((CONSTANT, "age", "weight_kg", "height_cm"), WEARER_KEYS, strict=True))
_USUAL_BODY = {CONSTANT: 1.0, "age": 40.0, "weight_kg": ASSUMED_WEIGHT_KG, "height_cm": 170.0}


def fitted_document(design: Design, coefficients: np.ndarray, base: Document) -> Document:
    """Return a set of the study's activities, with the resting pulse and GPS rules of `base`."""
    terms = design.terms
    found: dict[Key, float] = dict(zip(design.keys, coefficients.tolist(), strict=True))
    a4 = max(0.0, coefficients[0])
    activities = {}
    for name in terms.activities:
        has_pulse = name in terms.hr_typical
        activities[name] = Activity(
            k=_measured(max(0.0, found.get(("slope", name), a4) / a4) if a4 > 1e-12 else 1.0),
            base_rate=_measured(found["base", name]) if ("base", name) in found else ZERO,
            hr_rate=_measured(found["hr", effort_group(name)]) if has_pulse else ZERO,
            hr_typical_rise=_measured(terms.hr_typical[name]) if has_pulse else ZERO,
        )
    wearers = {sex: _wearer(design, found, sex if terms.by_sex else "both", a4) for sex in SEXES}
    return replace(
        base,
        per_kg=terms.per_kg,
        wearers=wearers,
        activities=activities,
        gait_rise=ZERO,
        gait_rise_per_met=ZERO,
    )


def _measured(value: float) -> Constant:
    return Constant(float(value), MEASURED, STUDY_SOURCE)


def _wearer(design: Design, found: Mapping[Key, float], group: str, a4: float) -> SexTerms:
    rates = {name: value for (kind, name), value in found.items() if kind == group}
    rates[CONSTANT] -= sum(rates[name] * centre for name, centre in design.centres.items())
    if group == "male" and design.terms.male_slope:
        a4 = design.terms.male_slope.ratio * max(0.0, a4 + found[MALE_A4])
    return SexTerms(
        _measured(a4),
        {key: _measured(rates[name]) for name, key in _BODY_KEYS.items() if name in rates},
        {name: _measured(rate) for name, rate in rates.items() if name not in _BODY_KEYS},
    )


def completed(fitted: Document, base: Document, study: Study) -> Document:
    """Add each activity that only the base set has, at the cost that it has there."""
    body = {name: _mean(study, name, usual) for name, usual in _USUAL_BODY.items()}
    scale = body["weight_kg"] ** (base.per_kg - fitted.per_kg)
    k_scale = scale * _mean_slope(base) / _mean_slope(fitted)
    wearer_rate = np.mean([_wearer_rate(wearer, body, study) for wearer in base.wearers.values()])

    size = f"{len(study.subjects)} people, {len(study.periods)} periods"
    activities = {}
    for name, row in base.activities.items():
        if name in fitted.activities:  # a logged segment holds the id, so it must not move
            activities[name] = replace(fitted.activities[name], id=row.id)
            continue
        base_rate = row.base_rate.value + wearer_rate * row.wearer_terms
        activities[name] = replace(
            row,
            k=_transferred(row.k.value * k_scale, always=True),
            base_rate=_transferred(base_rate * scale),
            base_rate_ac=_transferred(row.base_rate_ac.value),
            hr_rate=_transferred(row.hr_rate.value * scale),
            hr_typical_rise=_transferred(row.hr_typical_rise.value),
            curves={
                key: _transferred_curve(curve, 1 if key == "step_by_cadence" else scale)
                for key, curve in row.curves.items()
            },
            cadence_share=_transferred(row.cadence_share.value),
            wearer_terms=False,  # fitted beside other activities, they say nothing of this one
            note="" if name == NOT_WORN else "Not in the study: transferred from the base set.",
        )
    return replace(
        fitted,
        activities=activities | {k: v for k, v in fitted.activities.items() if k not in activities},
        wearers={
            sex: replace(terms, fitted_on=_fitted_on(study, sex, fitted))
            for sex, terms in fitted.wearers.items()
        },
        rest_hr=_transferred(base.rest_hr.value),
        household_motion=_transferred(base.household_motion.value),
        gps={key: _transferred(constant.value, always=True) for key, constant in base.gps.items()},
        sources={
            STUDY_SOURCE: f"{study.name}: {size}",
            "base": f"The parameter set {base.name!r}",
        },
    )


def _fitted_on(study: Study, sex: str, fitted: Document) -> dict[str, tuple[float, float]]:
    """Return the range of each body measure among the people behind this sex's terms."""
    is_pooled = fitted.wearers["female"] == fitted.wearers["male"]
    own = np.array([is_pooled or period.person.sex == sex for period in study.periods])
    ranges = {}
    for key, name in zip(RANGE_KEYS, ("age", "weight_kg", "height_cm"), strict=True):
        values = study.values(name)[own]
        known = values[~np.isnan(values)]
        if len(set(known)) > 1:
            ranges[key] = float(np.floor(known.min())), float(np.ceil(known.max()))
    return ranges


def _transferred_curve(curve: Curve, scale: float) -> Curve:
    return Curve([(x, y * scale) for x, y in curve.points], TRANSFERRED, "base")


def _mean_slope(document: Document) -> float:
    return float(np.mean([wearer.slope.value for wearer in document.wearers.values()]))


def _transferred(value: float, always: bool = False) -> Constant:
    return Constant(float(value), TRANSFERRED, "base") if value or always else ZERO


def _mean(study: Study, name: str, otherwise: float) -> float:
    values = study.values(name)
    return otherwise if np.isnan(values).all() else float(np.nanmean(values))


def _wearer_rate(wearer: SexTerms, body: Mapping[str, float], study: Study) -> float:
    rate = sum(wearer.rates.get(key, ZERO).value * body[name] for name, key in _BODY_KEYS.items())
    return rate + sum(c.value * _mean(study, name, 0.0) for name, c in wearer.extras.items())
