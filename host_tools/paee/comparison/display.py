"""A comparison as a table, as JSON and as a plot."""

from typing import Any

from paee.cli.terminal import plain, print_table
from paee.comparison.recordings import RecordingComparison
from paee.comparison.studies import AS_IT_STANDS, StudyComparison
from paee.estimation.results import clock_time
from paee.fitting.summary import percent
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


def print_comparison(comparison: Comparison) -> None:
    if isinstance(comparison, StudyComparison):
        _print_study(comparison)
    else:
        _print_recording(comparison)


def _print_study(comparison: StudyComparison) -> None:
    activities = list(comparison.scores[comparison.ranked()[0]].by_activity)
    rows = []
    for name in comparison.ranked():
        scores = comparison.scores[name]
        overall = scores.overall
        errors = [
            overall.mape_percent,
            *(each.mape_percent for each in scores.by_activity.values()),
        ]
        totals = [percent(overall.total_mape_percent), f"{overall.rmse_met:.2f}"]
        rows.append([name, *map(percent, errors), *totals])
    print_table(["method", "all", *activities, "on total", "RMSE (MET)"], rows)
    print("Mean absolute error on PAEE, leaving one subject out at a time.")
    if AS_IT_STANDS in comparison.scores:
        print(f"{AS_IT_STANDS} and the published equations are applied as they stand.")
    if ours := comparison.best_of_ours():
        ahead = ", ".join(comparison.better_than_ours())
        print(plain(f"Better than our best, {ours}: {ahead or 'no other method'}."))


def _print_recording(comparison: RecordingComparison) -> None:
    methods = list(comparison.totals)
    times_s = {
        name: each.duration_ms / 1000 for name, each in comparison.totals[methods[0]].items()
    }

    def row(activity: str | None, duration_s: float) -> list[str]:
        energies = [f"{comparison.kcal(method, activity):,.1f}" for method in methods]
        return [activity or "total", clock_time(duration_s), *energies]

    rows = [row(name, times_s.get(name, 0)) for name in comparison.activities()]
    print_table(["PAEE (kcal)", "time", *methods], rows, footer=row(None, sum(times_s.values())))


def plot(comparison: Comparison, kind: str) -> bytes:
    """A panel for all activities together and one for each, with a bar for each method."""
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
