"""Warnings about how far an estimate can be trusted, from its wearer and its segments."""

from collections.abc import Iterable, Sequence

from paee_device.records.params import ParameterSet
from paee_device.records.profile import Profile
from paee_device.records.segment import (
    FLAG_ARTEFACT,
    FLAG_CHOICE_DOUBTED,
    FLAG_CLIPPED,
    FLAG_PULSE_IGNORED,
    SOURCE_CHOSEN,
    Segment,
)

_MEASURES = (("age", "years", 1), ("weight", "kg", 100), ("height", "cm", 10))
_ADULT_YEARS = 18


def wearer_warnings(params: ParameterSet | None, profile: Profile | None) -> list[str]:
    """Warn if the wearer is unlike the people that the set was fitted on."""
    if not params or not profile:
        return []
    ends = params.ranges[profile.sex]
    values = (profile.age_years, profile.weight_dag, profile.height_mm)
    outside = [
        f"{name} {value / scale:g} {unit} is outside {low / scale:g} to {high / scale:g}"
        for (name, unit, scale), value, low, high in zip(
            _MEASURES, values, ends[::2], ends[1::2], strict=True
        )
        if not low <= value <= high
    ]
    if not outside:
        return []
    people = "adults" if profile.age_years < _ADULT_YEARS <= ends[0] else "other people"
    return [
        f"the parameter set was fitted on {people}: {', '.join(outside)}. The nearest fitted "
        "values are used and scaled by weight, so expect a larger error."
    ]


def segment_warnings(segments: Sequence[Segment]) -> list[str]:
    """Say where the meter did not believe an input, and for how long."""
    artefacts = [each for each in segments if each.flags & FLAG_ARTEFACT]
    doubted = [each for each in segments if each.flags & FLAG_CHOICE_DOUBTED]
    found = {
        "for {} the sensor jumped between its limits. That movement is not counted. Check the "
        "sensor.": [each for each in artefacts if each.flags & FLAG_CLIPPED],
        "for {} the motion was a machine's, such as vibration or tumbling, and is not counted.": [
            each for each in artefacts if not each.flags & FLAG_CLIPPED
        ],
        "the heart rate was frozen at one value, and is ignored for about {}. Check the strap.": [
            each for each in segments if each.flags & FLAG_PULSE_IGNORED
        ],
        "for about {} the motion was plainly not the chosen activity, so the recognised one is "
        "used. If the choice is right, give it in `labels`.": [
            each for each in doubted if each.source != SOURCE_CHOSEN
        ],
        "for about {} the motion did not look like the chosen activity, which is counted all the "
        "same. If it was left on by mistake, the energy is wrong: give its times in `labels`.": [
            each for each in doubted if each.source == SOURCE_CHOSEN
        ],
    }
    return [text.format(_duration(own)) for text, own in found.items() if own]


def _duration(segments: Iterable[Segment]) -> str:
    duration_s = sum(segment.duration_ms for segment in segments) / 1000
    return f"{duration_s:.0f} s" if duration_s < 120 else f"{duration_s / 60:,.0f} min"
