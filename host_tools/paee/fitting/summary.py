"""A fit as JSON and as tables."""

from typing import Any

from paee.cli.terminal import plain, print_table
from paee.fitting.fit import Fit
from paee.fitting.scores import Score
from paee.parameters.document import SEXES, Constant
from paee.parameters.units import energy_unit, units_of

K_HEADERS = ["activity", "k", "95% interval", ""]
ERROR_HEADERS = ["left out", "periods", "eq. 2", "eq. 1", "eq. 2 RMSE", "eq. 1 RMSE", "eq. 2 bias"]
ERROR_LEGEND = "Mean absolute error on PAEE for people left out; RMSE and bias in MET."

_USERS = {"a0": "a0'", "a1": "a1' (age)", "a2": "a2' (weight)", "a3": "a3' (height)"}


def as_json(fit: Fit) -> dict[str, Any]:
    document, intervals = fit.document, fit.certainty.intervals
    rows = {name: document.activities[name] for name in fit.k}
    return {
        "k": {name: round(k, 5) for name, k in fit.k.items()},
        "k_interval": {name: [round(end, 5) for end in ends] for name, ends in intervals.items()},
        "r2": round(fit.r2, 6),
        "cv": fit.eq2.scores.as_json(),
        "cv_single_slope": fit.eq1.scores.as_json(),
        "warnings": fit.warnings,
        "notes": fit.notes,
        "unpinned": list(fit.certainty.doubts),
        "transferred": fit.transferred,
        "method": fit.search.method,
        "subjects": len(fit.study.subjects),
        "periods": len(fit.study.periods),
        "energy": energy_unit(document.per_kg),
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
    }


def print_fit(fit: Fit) -> None:
    print(plain(headline(fit)), end="\n\n")
    print_table(K_HEADERS, k_rows(fit))
    if fit.transferred:
        print(plain(f"From the base set: {', '.join(fit.transferred)}."))
    print()
    print_table(term_headers(fit), term_rows(fit), text_columns=2)
    print()
    *rows, overall = error_rows(fit)
    print_table(ERROR_HEADERS, rows, footer=overall)
    print(ERROR_LEGEND)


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
            "not pinned down" * (name in fit.certainty.doubts),
        ]
        for name, (low, high) in fit.certainty.intervals.items()
    ]


def term_headers(fit: Fit) -> list[str]:
    return ["term", "unit", *(SEXES if fit.terms.by_sex else ["both sexes"])]


def term_rows(fit: Fit) -> list[list[str]]:
    """In the units of the parameter file."""
    wearers = [fit.document.wearers[sex] for sex in SEXES][: 1 + fit.terms.by_sex]
    rows = {name: fit.document.activities[name] for name in fit.k}

    def row(label: str, key: str, constants: list[Constant]) -> list[str]:
        unit, worth = next(iter(units_of(key, fit.document.per_kg).items()))
        values = [f"{constant.value / worth:.4g}" for constant in constants]
        return [label, unit, *values * (len(wearers) // len(values))]

    return [
        *(row(_USERS[key], key, [w.rates[key] for w in wearers]) for key in wearers[0].rates),
        *(row(key, "extra", [w.extras[key] for w in wearers]) for key in wearers[0].extras),
        row("a4", "a4", [w.slope for w in wearers]),
        *(
            row(f"base rate, {n}", "base_rate", [r.base_rate])
            for n, r in rows.items()
            if r.base_rate.mark
        ),
        *(row(f"heart rate, {n}", "hr_rate", [rows[n].hr_rate]) for n in fit.terms.hr_typical),
    ]


def error_rows(fit: Fit) -> list[list[str]]:
    """The last row is of all periods."""
    eq2, eq1 = fit.eq2.scores, fit.eq1.scores
    rows = [_error_row(name, each, eq1.by_activity[name]) for name, each in eq2.by_activity.items()]
    return [*rows, _error_row("all", eq2.overall, eq1.overall)]


def percent(value: float | None) -> str:
    return "-" if value is None else f"{value:.1f}%"


def _error_row(name: str, eq2: Score, eq1: Score) -> list[str]:
    errors = [percent(eq2.mape_percent), percent(eq1.mape_percent)]
    in_met = [f"{eq2.rmse_met:.2f}", f"{eq1.rmse_met:.2f}", f"{eq2.bias_met:+z.2f}"]
    return [name, f"{eq2.periods:,}", *errors, *in_met]
