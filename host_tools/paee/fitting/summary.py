"""A fit as JSON and as tables."""

from typing import Any

from paee.fitting.fit import Fit
from paee.fitting.scores import Score
from paee.parameters.document import SEXES, Constant
from paee.parameters.units import energy_unit, units_of

K_HEADERS = ["activity", "factor k", "95% interval", "note"]
ERROR_HEADERS = [
    "activity",
    "periods",
    "error",
    "single-slope error",
    "RMSE",
    "single-slope RMSE",
    "bias",
]
ERROR_LEGEND = (
    "For people left out of the fit: the mean absolute error on energy above rest,\n"
    "and the root-mean-square error (RMSE) and the bias, both in MET."
)

_USERS = {"a0": "constant (a0)", "a1": "age (a1)", "a2": "weight (a2)", "a3": "height (a3)"}


def as_json(fit: Fit) -> dict[str, Any]:
    document, intervals = fit.document, fit.certainty.intervals
    rows = {name: document.activities[name] for name in fit.k}
    energy = energy_unit(document.per_kg)
    return {
        "k": {name: round(k, 5) for name, k in fit.k.items()},
        "k_interval": {name: [round(end, 5) for end in ends] for name, ends in intervals.items()},
        "r2": round(fit.r2, 6),
        "cv": fit.scaled.scores.as_json(),
        "cv_single_slope": fit.single_slope.scores.as_json(),
        "warnings": fit.warnings,
        "notes": fit.notes,
        "unpinned": list(fit.certainty.warnings),
        "transferred": fit.transferred,
        "method": fit.search.method,
        "subjects": len(fit.study.subjects),
        "periods": len(fit.study.periods),
        "energy": energy,
        "by_sex": fit.terms.by_sex,
        "a": {
            sex: {
                name: constant.value for name, constant in {**wearer.rates, **wearer.extras}.items()
            }
            | {"a4": wearer.slope.value}
            for sex, wearer in document.wearers.items()
        },
        "base_rate": {
            name: row.base_rate.value for name, row in rows.items() if row.base_rate.mark
        },
        "hr_rate": {name: row.hr_rate.value for name, row in rows.items() if row.hr_rate.mark},
        "units": {
            "base_rate": f"{energy}/min",
            "hr_rate": f"{energy}/min/bpm",
            "a0": f"{energy}/min",
            "a1": f"{energy}/min/year",
            "a2": f"{energy}/min/kg",
            "a3": f"{energy}/min/cm",
            "a4": f"{energy}/(g*s)",
        },
    }


def headline(fit: Fit) -> str:
    study = fit.study
    return (
        f"{study.name}: {len(study.subjects)} people, {len(study.periods):,} periods, "
        f"{fit.search.method} method, R^2 = {fit.r2:.3f}"
    )


def k_rows(fit: Fit) -> list[list[str]]:
    return [
        [
            name,
            f"{fit.k[name]:.2f}",
            "fixed" if low == high == fit.k[name] else f"{low:.2f} to {high:.2f}",
            "not well determined" * (name in fit.certainty.warnings),
        ]
        for name, (low, high) in fit.certainty.intervals.items()
    ]


def term_headers(fit: Fit) -> list[str]:
    return ["term", "unit", *(SEXES if fit.terms.by_sex else ["both sexes"])]


def term_rows(fit: Fit) -> list[list[str]]:
    """Return a row for each constant, in the units of the parameter file."""
    wearers = [fit.document.wearers[sex] for sex in SEXES][: 1 + fit.terms.by_sex]
    rows = {name: fit.document.activities[name] for name in fit.k}

    def row(label: str, key: str, constants: list[Constant]) -> list[str]:
        unit, worth = next(iter(units_of(key, fit.document.per_kg).items()))
        values = [f"{constant.value / worth:.4g}" for constant in constants]
        return [label, unit, *values * (len(wearers) // len(values))]

    return [
        *(row(_USERS[key], key, [w.rates[key] for w in wearers]) for key in wearers[0].rates),
        *(row(key, "extra", [w.extras[key] for w in wearers]) for key in wearers[0].extras),
        row("slope (a4)", "a4", [w.slope for w in wearers]),
        *(
            row(f"base rate, {n}", "base_rate", [r.base_rate])
            for n, r in rows.items()
            if r.base_rate.mark
        ),
        *(row(f"heart rate, {n}", "hr_rate", [rows[n].hr_rate]) for n in fit.terms.hr_typical),
    ]


def error_rows(fit: Fit) -> list[list[str]]:
    """Return a row of errors for each activity, and then one for all periods."""
    scaled, single_slope = fit.scaled.scores, fit.single_slope.scores
    rows = [
        _error_row(name, each, single_slope.by_activity[name])
        for name, each in scaled.by_activity.items()
    ]
    return [*rows, _error_row("all", scaled.overall, single_slope.overall)]


def percent(value: float | None) -> str:
    return "-" if value is None else f"{value:.1f}%"


def _error_row(name: str, scaled: Score, single_slope: Score) -> list[str]:
    errors = [percent(scaled.mape_percent), percent(single_slope.mape_percent)]
    in_met = [f"{scaled.rmse_met:.2f}", f"{single_slope.rmse_met:.2f}", f"{scaled.bias_met:+z.2f}"]
    return [name, f"{scaled.periods:,}", *errors, *in_met]
