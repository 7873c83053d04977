"""A comparison as JSON and as a plot."""

from typing import Any

from paee.comparison.recordings import RecordingComparison
from paee.comparison.studies import AS_IT_STANDS, StudyComparison
from paee.methods import OURS

Comparison = StudyComparison | RecordingComparison


def as_json(comparison: Comparison) -> dict[str, Any]:
    shared = {"skipped": comparison.skipped, "notes": comparison.notes}
    if isinstance(comparison, StudyComparison):
        return {
            "file": comparison.study.name,
            "kind": "study",
            "methods": {name: comparison.scores[name].as_json() for name in comparison.ranked()},
            "best": comparison.ranked()[0],
            "better_than_ours": comparison.better_than_ours(),
        } | shared
    methods = {
        method: {
            "paee_kcal": comparison.kcal(method),
            "by_activity": {name: totals.as_json() for name, totals in own.items()},
        }
        for method, own in comparison.totals.items()
    }
    return {"file": comparison.name, "kind": "recording", "methods": methods} | shared


def plot(comparison: Comparison, kind: str) -> bytes:
    """Draw a panel for all activities together and one for each, with a bar for each method."""
    from paee.fitting.figures import panels_of_bars

    if isinstance(comparison, StudyComparison):
        methods = comparison.ranked()
        scores = [comparison.scores[name] for name in methods]
        panels = {"all": [comparison.error(name) for name in methods]} | {
            name: [each.by_activity[name].mape_percent or 0 for each in scores]
            for name, first in scores[0].by_activity.items()
            if first.mape_percent is not None
        }
        measure = "error on PAEE in %" if len(panels) > 1 else "RMSE in MET"
        label = f"{comparison.study.name}: {measure}, leaving one subject out"
    else:
        methods = list(comparison.totals)
        panels = {
            name or "total": [comparison.kcal(method, name) for method in methods]
            for name in (None, *comparison.activities())
        }
        label = "PAEE in kcal"
    ours = [name.startswith(OURS) or name == AS_IT_STANDS for name in methods]
    return panels_of_bars(panels, methods, ours, label, kind)
