"""`paee.fit`: from a study table to a parameter set."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Unpack

from paee.core.checks import check_choice
from paee.core.errors import InputError
from paee.core.output import write_file
from paee.core.progress import ProgressCallback
from paee.estimation.reading import ReadArguments, read_options
from paee.fitting import summary
from paee.fitting.fit import K_RANGE, Fit, Search, fit_study
from paee.fitting.searches import THRESHOLD
from paee.fitting.terms import Request
from paee.fitting.uncertainty import RESAMPLES
from paee.parameters import shipped_document
from paee.parameters.compiling import compile_document
from paee.parameters.document import Document
from paee.parameters.reading import read_document
from paee.parameters.writing import document_text
from paee.readers import units
from paee.study.model import Study
from paee.study.plausibility import check_energy, energy_doubt
from paee.study.table import read_study
from paee_device.records.params import PLACEMENTS

log = logging.getLogger(__name__)

_BODY = {"age": "age", "weight": "weight_kg", "height": "height_cm"}
_MAX_K = 2000


@dataclass(frozen=True, repr=False)
class FitResult:
    """A fitted parameter set, with its errors. `details` is not a stable interface."""

    details: Fit

    @property
    def k(self) -> dict[str, float]:
        """The factor of each activity, relative to walking."""
        return self.details.k

    @property
    def warnings(self) -> list[str]:
        return self.details.warnings

    def to_dict(self) -> dict[str, Any]:
        """Return what `paee fit --json` prints."""
        return summary.as_json(self.details)

    def save(self, path: Path | str) -> None:
        """Write the parameter set as TOML."""
        write_file(Path(path), document_text(self.details.document))

    def save_report(self, path: Path | str) -> None:
        """Write the report, as one HTML file."""
        from paee.fitting.page import report_html  # matplotlib is slow to import

        write_file(Path(path), report_html(self.details))

    def __repr__(self) -> str:
        factors = ", ".join(f"{name} {k:.2f}" for name, k in self.k.items())
        return f"<FitResult {summary.headline(self.details)}; k: {factors}>"


def fit(
    study: Study | Path | str,
    *,
    placement: str | None = None,
    name: str | None = None,
    base: Path | str | None = None,
    trust_energy: bool = False,
    energy: str | None = None,
    sexes: str | None = None,
    body: Sequence[str] | None = None,
    extras: Sequence[str] = (),
    base_rates: bool = False,
    heart_rate: bool = False,
    errors: str = "relative",
    method: str = "exact",
    k_range: tuple[float, float] = K_RANGE,
    k_ranges: Mapping[str, tuple[float, float]] | None = None,
    k_step: float | None = None,
    threshold: float | None = None,
    resamples: int = RESAMPLES,
    seed: int = 1,
    progress: ProgressCallback = lambda share: None,
    **reading: Unpack[ReadArguments],
) -> FitResult:
    """Fit each activity's factor and the wearer's terms to a study, or to a study table's file.

    docs/maker/calibration.md explains the arguments. None leaves a choice to the data.
    """
    options = read_options(**reading)
    request = _request(energy, sexes, body, extras, errors)
    request = replace(request, base_rates=base_rates, heart_rate=heart_rate)
    search = Search(
        method, k_range, k_ranges or {}, k_step, threshold or THRESHOLD, resamples, seed
    )
    _check_search(search, has_threshold=threshold is not None)
    if not isinstance(study, Study):
        study = read_study(Path(study), request.extras, options)
    if not trust_energy:
        check_energy(study)
        study = replace(study, notes=[*study.notes, *filter(None, [energy_doubt(study)])])
    base_set = _base_set(study, placement, base)
    log.info("fitting %d periods of %d people", len(study.periods), len(study.subjects))
    found = fit_study(study, base_set, request, search, progress)
    if base_set.placement is None and not base:
        found.notes.append(
            "no placement is given, so other activities come from the waist set. Add `placement`."
        )
    name = name or Path(study.name).stem.encode()[:40].decode(errors="ignore")
    found = replace(found, document=replace(found.document, name=name))
    compile_document(found.document)  # the name must fit a unit too
    return FitResult(found)


def _request(
    energy: str | None,
    sexes: str | None,
    body: Sequence[str] | None,
    extras: Sequence[str],
    errors: str,
) -> Request:
    check_choice("energy", energy or "kcal", ("kcal/kg", "kcal"))
    check_choice("sexes", sexes or "pooled", ("separate", "pooled"))
    check_choice("errors", errors, ("relative", "kcal"))
    for term in body or ():
        check_choice("body", term, _BODY)
    columns = list(dict.fromkeys("_".join(units.words_of(name)) for name in extras))
    if own := {"sex", *_BODY, *_BODY.values()}.intersection(columns):
        raise InputError(f"`extras='{own.pop()}'` is a built-in term. Use `body` or `sexes`.")
    return Request(
        per_kg=energy == "kcal/kg" if energy else None,
        by_sex=sexes == "separate" if sexes else None,
        body=None if body is None else [_BODY[term] for term in dict.fromkeys(body)],
        extras=columns,
        relative=errors == "relative",
    )


def _check_search(search: Search, has_threshold: bool) -> None:
    check_choice("method", search.method, ("exact", "iterative", "grid"))
    if search.k_step and search.method != "grid":
        raise InputError("`k_step` has no effect here. Add `method='grid'`.")
    if has_threshold and search.method != "iterative":
        raise InputError("`threshold` has no effect here. Add `method='iterative'`.")
    if search.resamples < 1 or (search.k_step or 0) < 0:
        raise InputError("`resamples` and `k_step` must be above zero.")
    for low, high in (search.k_range, *search.k_ranges.values()):
        if not 0 <= low <= high <= _MAX_K:
            raise InputError(
                f"`k_range` {low:g}:{high:g} is not LOW:HIGH within 0 to {_MAX_K}. Correct it."
            )


def _base_set(study: Study, placement: str | None, path: Path | str | None) -> Document:
    """Return the set that supplies what the study lacks. Its placement may be unknown."""
    worn = study.placement if study.placement in PLACEMENTS else None
    given = read_document(Path(path)) if path else None
    named = {"`placement`": placement, "the study": worn, "`base`": given and given.placement}
    placements = {who: placement for who, placement in named.items() if placement}
    if len(set(placements.values())) > 1:
        said = ", ".join(f"{who} says {placement}" for who, placement in placements.items())
        raise InputError(f"the placements differ: {said}. Slopes hold at one only; correct one.")
    placement = next(iter(placements.values()), None)
    return replace(given or shipped_document(placement or "waist"), placement=placement)
