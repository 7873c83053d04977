"""Writes a parameter set as TOML."""

from collections.abc import Iterator

import tomlkit

from paee.parameters.document import SEXES, VERSION, ZERO, Activity, Constant, Curve, Document
from paee.parameters.units import CURVE_INPUTS, energy_unit, units_of

_PREAMBLE = """\
# A paee parameter set. For time T in an activity, with AC in g*s:
#
#   PAEE = T * (a0 + a1*age + a2*weight + a3*height + base_rate) + a4 * k * AC
#          + T * hr_rate * (heart rate - rest - hr_typical_rise)
#
# and never less than zero. A term that is left out is zero. 1 MET is 1 kcal/kg/h.
# Where AC / T is under base_rate_ac, the base rate shrinks in proportion.
# rate_by_ac adds to the base rate. rate_by_speed takes over while GPS gives a speed, and takes
# cadence_share of the result when the speed comes from step_by_cadence.
"""


def document_text(document: Document) -> str:
    return "\n".join(_lines(document)) + "\n"


def _lines(document: Document) -> Iterator[str]:
    def constant(key: str, value: Constant, kind: str = "") -> str:
        return _constant_line(key, value, kind or key, document.per_kg)

    yield _PREAMBLE
    yield _pair("version", VERSION)
    yield _pair("name", document.name)
    if document.description:
        yield _pair("description", document.description)
    if document.placement:
        yield _pair("placement", document.placement)
    yield _pair("energy", energy_unit(document.per_kg))
    for sex in SEXES:
        wearer = document.wearers[sex]
        yield f"\n[{sex}]"
        yield from (constant(key, rate) for key, rate in wearer.rates.items())
        yield constant("a4", wearer.slope)
        if wearer.extras:
            yield f"\n[{sex}.user]"
            yield from (constant(key, rate, "extra") for key, rate in wearer.extras.items())
        if wearer.fitted_on:
            yield f"\n[{sex}.fitted_on]"
            yield from (f"{key} = {_numbers(*ends)}" for key, ends in wearer.fitted_on.items())
    for name, activity in document.activities.items():
        yield f"\n[activities.{_key(name)}]"
        yield from _activity_lines(activity, document.per_kg)
    yield "\n[heart_rate]"
    yield constant("rest", document.rest_hr)
    if document.gait_rise_per_met != ZERO:
        yield constant("gait_rise", document.gait_rise)
        yield constant("gait_rise_per_met", document.gait_rise_per_met)
    if document.household_motion != ZERO:
        yield "\n[household]"
        yield constant("min_motion", document.household_motion)
    yield "\n[gps]"
    yield from (constant(key, value) for key, value in document.gps.items())
    if document.sources:
        yield "\n[sources]"
        yield from (_pair(key, text) for key, text in document.sources.items())


def _activity_lines(activity: Activity, per_kg: bool) -> Iterator[str]:
    if activity.note:
        yield _pair("note", activity.note)
    if activity.id is not None:
        yield _pair("id", activity.id)
    if not activity.counts_energy:
        yield _pair("earns", False)
        return
    if not activity.wearer_terms:
        yield _pair("wearer_terms", False)
    if activity.hr_only_adds:
        yield _pair("hr_only_adds", True)
    for key in ("k", "base_rate", "base_rate_ac", "hr_rate", "hr_typical_rise", "cadence_share"):
        if key == "k" or getattr(activity, key) != ZERO:
            yield _constant_line(key, getattr(activity, key), key, per_kg)
    yield from (_curve_line(key, curve, per_kg) for key, curve in activity.curves.items())


def _constant_line(key: str, constant: Constant, kind: str, per_kg: bool) -> str:
    unit, worth = next(iter(units_of(kind, per_kg).items()))
    texts = {"unit": unit, "mark": constant.mark, "source": constant.source}
    fields = [_pair("value", float(f"{constant.value / worth:.7g}"))]
    fields += [_pair(name, text) for name, text in texts.items() if text]
    return f"{_key(key)} = {{ {', '.join(fields)} }}"


def _curve_line(key: str, curve: Curve, per_kg: bool) -> str:
    by, x_worth = next(iter(CURVE_INPUTS[key].items()))
    unit, y_worth = next(iter(units_of(key, per_kg).items()))
    points = ", ".join(_numbers(x / x_worth, y / y_worth) for x, y in curve.points)
    texts = {"by": by, "unit": unit, "mark": curve.mark, "source": curve.source}
    fields = [f"points = [{points}]", *(_pair(name, text) for name, text in texts.items() if text)]
    return f"{key} = {{ {', '.join(fields)} }}"


def _numbers(first: float, second: float) -> str:
    return f"[{first:.7g}, {second:.7g}]"


def _key(name: str) -> str:
    return tomlkit.key(name).as_string()


def _pair(key: str, value: str | float) -> str:
    if isinstance(value, str):  # tomlkit writes an escape as \e, which TOML 1.0 lacks
        value = "".join(c if c.isprintable() else " " for c in value)
    return f"{_key(key)} = {tomlkit.item(value).as_string()}"
