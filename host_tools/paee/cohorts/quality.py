"""Ranks the people who need a look, and writes the page that shows them."""

from base64 import b64encode
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

import numpy as np

from paee import __version__
from paee.analysis.autocalibration import GOOD_ERROR_MG
from paee.analysis.columns import Row
from paee.analysis.wear_rules import WearRules
from paee.cohorts.person import OK
from paee.core.text import plain

# Each kind of reason, with its title and its weight in the ranking.
KINDS = {
    "failed": ("Not processed", 100),
    "placement": ("Other placement", 8),
    "wear": ("Little wear", 6),
    "outlier": ("Far from the cohort", 5),
    "calibration": ("Poor calibration", 4),
    "clock": ("Clock step", 3),
    "clipping": ("Clipping", 3),
    "duplicate": ("Same file", 3),
    "warning": ("Warning", 1),
}

_PAGE = Path(__file__).with_name("page")
_CLIPPED_S_PER_DAY = 30
_COMPARED = {
    "paee_kj_per_kg_day": "PAEE is {:,.1f} kJ/kg a day, and the cohort's median {:,.1f}.",
    "steps_per_day": "Steps are {:,.0f} a day, and the cohort's median {:,.0f}.",
    "enmo_mg": "ENMO is {:,.1f} mg, and the cohort's median {:,.1f}.",
}
_MIN_COMPARED = 5  # people
_OUTLIER_Z = 3.5  # of the modified z-score (Iglewicz and Hoaglin 1993)
_MIN_SPREAD = 0.1  # of the median, so that a very uniform cohort has no false outliers


class Reason(NamedTuple):
    kind: str
    text: str


@dataclass
class Review:
    """What the report shows of one person."""

    row: Row
    days: list[tuple[str, bool, str]] = field(default_factory=list)  # label, validity, picture
    warnings: list[str] = field(default_factory=list)
    digests: set[str] = field(default_factory=set)  # of the recordings
    reasons: list[Reason] = field(default_factory=list)

    @property
    def kinds(self) -> list[str]:
        return [kind for kind in KINDS if any(each.kind == kind for each in self.reasons)]


def find_reasons(reviews: Sequence[Review], rules: WearRules, placement: str) -> None:
    """Fill in each person's reasons, and the column quality_flags."""
    uses = Counter(digest for review in reviews for digest in review.digests)
    for review in reviews:
        review.reasons = list(_own_reasons(review, rules, placement))
        if any(uses[digest] > 1 for digest in review.digests):
            review.reasons.append(Reason("duplicate", "Another person has the same recording."))
    for column, text in _COMPARED.items():
        known = [review for review in reviews if review.row.get(column) is not None]
        if len(known) < _MIN_COMPARED:
            continue
        values = np.array([review.row[column] for review in known])
        median = np.median(values)
        spread = max(1.4826 * np.median(np.abs(values - median)), _MIN_SPREAD * median)
        for index in np.flatnonzero(np.abs(values - median) > _OUTLIER_Z * spread):
            known[index].reasons.append(Reason("outlier", text.format(values[index], median)))
    for review in reviews:
        review.row["quality_flags"] = " ".join(review.kinds)


def _own_reasons(review: Review, rules: WearRules, placement: str) -> Iterator[Reason]:
    row = review.row
    if row["status"] != OK:
        yield Reason("failed", row["status"])
        return
    if row["likely_placement"] not in (None, placement):
        yield Reason(
            "placement",
            f"The motion is like that at the {row['likely_placement']}, not the {placement}.",
        )
    if not row["valid"]:
        yield Reason(
            "wear",
            f"Valid days: {row['valid_days']} of {row['days']}. Needed: {rules.min_valid_days}.",
        )
    if (row["calibration_error_mg"] or 0) >= GOOD_ERROR_MG:
        yield Reason(
            "calibration",
            f"Still readings are {row['calibration_error_mg']:.0f} mg from 1 g, and were not "
            f"corrected: {row['calibration']}.",
        )
    elif row["calibration_error_mg"] is None and row["calibration"] != "off":
        yield Reason("calibration", "There is no still moment with gravity to check the sensor on.")
    if row["clock_steps"]:
        yield Reason(
            "clock", f"Jumps of the logger's clock: {row['clock_steps']}. Days may be off."
        )
    if row["clipped_s"] > _CLIPPED_S_PER_DAY * row["days"]:
        yield Reason("clipping", f"The sensor was at its limit for {row['clipped_s']:,.0f} s.")
    yield from (Reason("warning", text) for text in review.warnings)


def render(reviews: Sequence[Review], rules: WearRules, placement: str) -> str:
    """The people go into the page as data, and its script draws a few of them at a time."""
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    ranked = sorted(reviews, key=lambda review: -sum(KINDS[kind][1] for kind in review.kinds))
    counts = Counter(kind for review in reviews for kind in review.kinds)
    script = (_PAGE / "quality.js").read_text(encoding="utf-8")
    environment = Environment(
        loader=FileSystemLoader(_PAGE), autoescape=True, undefined=StrictUndefined
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    people = [
        {
            "name": plain(review.row["subject"]),
            "figures": _figures(review.row),
            "reasons": [(kind, plain(text)) for kind, text in review.reasons],
            "days": review.days,
        }
        for review in ranked
    ]
    titles = {kind: title for kind, (title, _) in KINDS.items()}
    return environment.get_template("quality.html").render(
        total=len(reviews),
        valid=sum(bool(review.row.get("valid")) for review in reviews),
        flagged=sum(bool(review.reasons) for review in reviews),
        kinds=[(kind, title, counts[kind]) for kind, title in titles.items() if counts[kind]],
        rules=rules,
        placement=placement,
        data={"people": people, "titles": titles, "dayStartMin": rules.day_start_min},
        script=script,
        script_hash=b64encode(sha256(script.encode()).digest()).decode(),
        version=__version__,
    )


def _figures(row: Row) -> str:
    forms = {
        "valid_days": "valid days: {}",
        "paee_kj_per_kg_day": "{:,.1f} kJ/kg a day",
        "steps_per_day": "{:,.0f} steps a day",
        "calibration_error_mg": "calibration error {:.1f} mg",
    }
    return " · ".join(
        form.format(row[name]) for name, form in forms.items() if row.get(name) is not None
    )
