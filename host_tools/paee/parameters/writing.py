"""Writes a parameter set as TOML."""

from collections.abc import Iterator

import tomlkit

from paee.parameters.document import SEXES, VERSION, ZERO, Activity, Constant, Document
from paee.parameters.units import energy_unit, units_of

_PREAMBLE = """\
# A paee parameter set. For time T in an activity, with AC in g*s:
#
#   PAEE = T * (a0 + a1*age + a2*weight + a3*height + base_rate) + a4 * k * AC
#          + T * hr_rate * (heart rate - rest - hr_typical_rise)
#
# and never less than zero. A term that is left out is zero. 1 MET is 1 kcal/kg/h.
# Where AC / T is under base_rate_ac, the base rate shrinks in proportion.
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
    for name, activity in document.activities.items():
        yield f"\n[activities.{_key(name)}]"
        yield from _activity_lines(activity, document.per_kg)
    yield "\n[heart_rate]"
    yield constant("rest", document.rest_hr)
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
    for key in ("k", "base_rate", "base_rate_ac", "hr_rate", "hr_typical_rise"):
        if key == "k" or getattr(activity, key) != ZERO:
            yield _constant_line(key, getattr(activity, key), key, per_kg)


def _constant_line(key: str, constant: Constant, kind: str, per_kg: bool) -> str:
    unit, worth = next(iter(units_of(kind, per_kg).items()))
    texts = {"unit": unit, "mark": constant.mark, "source": constant.source}
    fields = [_pair("value", float(f"{constant.value / worth:.7g}"))]
    fields += [_pair(name, text) for name, text in texts.items() if text]
    return f"{_key(key)} = {{ {', '.join(fields)} }}"


def _key(name: str) -> str:
    return tomlkit.key(name).as_string()


def _pair(key: str, value: str | float) -> str:
    if isinstance(value, str):  # tomlkit writes an escape as \e, which TOML 1.0 lacks
        value = "".join(c if c.isprintable() else " " for c in value)
    return f"{_key(key)} = {tomlkit.item(value).as_string()}"
