"""Which terms a model has, and which of them a study can support."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from paee.core.errors import InputError
from paee.parameters.compiling import MAX_ACTIVITIES
from paee.parameters.document import SEXES
from paee.study.model import QUIET, Study, StudyRow

MIN_PEOPLE = 4  # with fewer, neither an interval nor a left-out error means anything
PEOPLE_PER_TERM = 4
_UNWEIGHED_SHARE = 0.2

# The least spread that a term needs. Fitted on people of 20 to 29, age is nonsense at 70.
_BODY_SPANS = {"weight_kg": 15, "age": 15, "height_cm": 15}


@dataclass(frozen=True)
class Request:
    """What the maker asked for. None leaves the choice to the data."""

    per_kg: bool | None = None
    by_sex: bool | None = None
    body: Sequence[str] | None = None
    extras: Sequence[str] = ()
    base_rates: bool = False
    heart_rate: bool = False
    relative: bool = True  # errors count in proportion to the energy; else in plain kcal


@dataclass(frozen=True)
class MaleSlope:
    """An a4 for each sex with one k for both is not linear, so it is linearised at this point."""

    ratio: float  # the men's a4 over the women's
    k: Sequence[float]


@dataclass(frozen=True)
class Terms:
    activities: Sequence[str]  # the first has k = 1
    per_kg: bool = True
    one_slope: bool = False  # the baseline: the same slope for every activity
    by_sex: bool = False
    male_slope: MaleSlope | None = None  # without it, the sexes share a4
    users: Sequence[str] = ()
    base_rates: bool = False
    hr_typical: Mapping[str, int] = field(default_factory=dict)  # the usual rise, by activity
    rest_hr_bpm: int = 60  # where a row gives none
    relative: bool = True

    def hr_rise(self, entry: StudyRow) -> int | None:
        """Return the heart rate above rest in whole beats, as the unit holds it."""
        if entry.hr_bpm is None:
            return None
        return max(0, round(entry.hr_bpm) - round(entry.hr_rest_bpm or self.rest_hr_bpm))


def effort_group(activity: str) -> str:
    """Cvetkovic's groups. On foot AC already tells the effort, so the pulse adds less there."""
    if activity in QUIET or activity == "household":  # the pulse follows posture and mood here
        return "light"
    return "on foot" if activity in ("walking", "running") else "moderate or vigorous"


def check_size(study: Study) -> None:
    if not study.entries:
        raise InputError(f"{study.name} has no activity but not_worn. Check that column.")
    if len(study.subjects) < MIN_PEOPLE:
        raise InputError(
            f"{study.name} has too few people: {len(study.subjects)}, and a fit needs at least "
            f"{MIN_PEOPLE} to test itself on someone left out. Add subjects."
        )


def with_known_weight(study: Study) -> Study:
    """Leave out the few people of unknown weight, so that the fit can still be per kg."""
    lacking = np.isnan(study.values("weight_kg"))
    names = [subject for subject, own in study.subjects.items() if lacking[own].any()]
    if not 0 < len(names) <= _UNWEIGHED_SHARE * len(study.subjects):
        return study
    warning = (
        f"people with no weight_kg are left out: {', '.join(names)}. "
        "Fill it in, or keep them with `energy='kcal'`."
    )
    kept = study.subset(np.flatnonzero(~lacking))
    return replace(kept, warnings=[*study.warnings, warning])


def choose_terms(study: Study, request: Request, rest_hr_bpm: int) -> tuple[Terms, list[str]]:
    """Return the terms, and a note on each that was left out."""
    check_size(study)
    notes: list[str] = []
    activities = _activities(study, notes)
    users = _users(study, request, notes)
    if request.per_kg:
        _require(study, "weight_kg", "Fill it in, or fit with `energy='kcal'`")
    plain = Terms(activities, rest_hr_bpm=rest_hr_bpm)
    terms = Terms(
        activities,
        per_kg=request.per_kg is not False and _is_complete(study, "weight_kg"),
        by_sex=_by_sex(study, request.by_sex, 1 + len(users), notes),
        users=users,
        base_rates=request.base_rates,
        hr_typical=_typical_rises(study, plain) if request.heart_rate else {},
        rest_hr_bpm=rest_hr_bpm,
        relative=request.relative,
    )
    return terms, notes


def _activities(study: Study, notes: list[str]) -> list[str]:
    if len(study.activities) > MAX_ACTIVITIES:
        raise InputError(
            f"{study.name} has {len(study.activities)} activities, and a unit holds "
            f"{MAX_ACTIVITIES}. Merge some."
        )
    ac_gs = dict.fromkeys(study.activities, 0.0)
    for entry in study.entries:
        if entry.ac_gs is None:
            raise InputError(
                f"{study.name}, line {entry.line}: ac_gs is empty, and k scales it. "
                "Fill it in, or delete the period."
            )
        ac_gs[entry.activity] += entry.ac_gs
    if not any(ac_gs.values()):
        raise InputError(f"{study.name} has no movement: every ac_gs is 0. Fill that column in.")
    first = "walking" if ac_gs.get("walking") else max(ac_gs, key=lambda name: ac_gs[name])
    if first != "walking":
        notes.append(f"the study has no walking, so k({first}) = 1 sets the scale.")
    return [first, *(name for name in ac_gs if name != first)]


def _users(study: Study, request: Request, notes: list[str]) -> list[str]:
    users = [*(request.body or ()), *request.extras]
    for name in users:
        _require(study, name, "Fill it in, or fit without it")
        if not np.ptp(study.values(name)):
            raise InputError(f"{study.name}: everyone has the same {name}. Fit without it.")
    people = len(study.subjects)
    if people < len(users) + MIN_PEOPLE:
        raise InputError(
            f"{study.name} has too few people for {', '.join(users)}: {people}, and that needs "
            f"{len(users) + MIN_PEOPLE}. Add subjects, or fit fewer user parameters."
        )
    for name, span in _BODY_SPANS.items() if request.body is None else ():
        if not _is_complete(study, name):
            notes.append(f"{name} has no term, as it is not given for everyone.")
        elif (found := np.ptp(study.values(name))) < span:
            notes.append(f"{name} has no term, as it spans only {found:g} in this study.")
        elif people < PEOPLE_PER_TERM * (len(users) + 2):
            notes.append(f"{name} has no term, as {people} people are too few for another.")
        else:
            users.append(name)
    return users


def fewest_of_a_sex(study: Study) -> int:
    """Count the people of the rarer sex. Return 0 unless everyone's sex is known."""
    sexes = [study.periods[indices[0]].person.sex for indices in study.subjects.values()]
    return 0 if None in sexes else min(sexes.count(sex) for sex in SEXES)


def _by_sex(study: Study, asked: bool | None, terms: int, notes: list[str]) -> bool:
    fewest = fewest_of_a_sex(study)
    needed = terms + 2 if asked else PEOPLE_PER_TERM * max(terms, 2)
    if asked is False or fewest >= needed:
        return asked is not False
    sexes = {period.person.sex for period in study.periods}
    reason = f"it takes {needed} of each"
    if None in sexes:
        reason = "sex is not given for everyone"
    elif len(sexes) == 1:
        reason = f"everyone in the study is {sexes.pop()}"
    if asked:
        raise InputError(
            f"{study.name} has too few people to fit by sex: {reason}. Use `sexes='pooled'`."
        )
    notes.append(f"the sexes are pooled, as {reason}.")
    return False


def _typical_rises(study: Study, terms: Terms) -> dict[str, int]:
    rises: dict[str, list[tuple[int, float]]] = {}
    for entry in study.entries:
        rise = terms.hr_rise(entry)
        if rise is not None and effort_group(entry.activity) != "light":
            rises.setdefault(entry.activity, []).append((rise, entry.duration_s))
    if not rises:
        raise InputError(
            f"{study.name} has no hr_bpm for any moderate or vigorous activity. "
            "Fill it in, or fit without `heart_rate`."
        )
    pairs = {name: np.array(found) for name, found in rises.items()}
    return {name: round(np.average(pair[:, 0], weights=pair[:, 1])) for name, pair in pairs.items()}


def _is_complete(study: Study, name: str) -> bool:
    return not np.isnan(study.values(name)).any()


def _require(study: Study, name: str, advice: str) -> None:
    for period in study.periods:
        if name not in period.person.values:
            raise InputError(
                f"{study.name}, line {period.entries[0].line}: {name} is empty. {advice}."
            )
