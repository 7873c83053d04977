"""The plots of a fit's report and of a comparison."""

import io
import math
from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from paee.fitting.fit import Fit

# Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7a7a7a")
GREY = "#8a8f98"

STYLE: dict[Any, Any] = {
    "font.size": 10,
    "text.parse_math": False,  # an activity's name is text, whatever it holds
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": "#e4e6ea",
    "legend.frameon": False,
    "svg.hashsalt": "paee",
}
_DARK_STYLE: dict[Any, Any] = {
    **dict.fromkeys(("figure.facecolor", "axes.facecolor"), "#14171c"),
    **dict.fromkeys(("text.color", "axes.labelcolor", "axes.edgecolor"), "#e6e8ec"),
    **dict.fromkeys(("xtick.color", "ytick.color"), "#e6e8ec"),
    "grid.color": "#2e343e",
}

_MARKERS = "os^Dv"
_MANY_POINTS = 1500  # beyond this they are drawn as one picture, to keep the file small


def svg_figures(fit: Fit, is_dark: bool = False) -> dict[str, bytes]:
    drawings = {"fitted": _fitted, "agreement": _agreement, "k": _k, "equations": _equations}
    pictures = {}
    with matplotlib.rc_context(STYLE | _DARK_STYLE if is_dark else STYLE):
        for name, draw in drawings.items():
            figure = Figure(figsize=(5.2, 4.2), layout="constrained")
            draw(figure.subplots(), fit)
            pictures[name] = _rendered(figure, "svg")
    return pictures


def _rendered(figure: Figure, kind: str) -> bytes:
    picture = io.BytesIO()
    figure.savefig(
        picture, format=kind, dpi=160, metadata={"Date": None} if kind == "svg" else None
    )
    return picture.getvalue()


def _legend(axes: Axes) -> None:
    spacing = {"handletextpad": 0.4, "handlelength": 1.0, "columnspacing": 1.2}
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, fontsize=9, **spacing)


def _scatter(axes: Axes, fit: Fit, x: np.ndarray, y: np.ndarray) -> None:
    groups, many = np.array(fit.groups), len(x) > _MANY_POINTS
    for number, name in enumerate(fit.scaled.scores.by_activity):
        axes.scatter(
            x[groups == name],
            y[groups == name],
            s=5 if many else 16,
            color=COLOURS[number % len(COLOURS)],
            marker=_MARKERS[number % len(_MARKERS)],
            alpha=0.65,
            linewidths=0,
            label=name,
            rasterized=many,
        )
    axes.grid()
    _legend(axes)


def _fitted(axes: Axes, fit: Fit) -> None:
    _scatter(axes, fit, fit.study.paee_kcal, fit.fitted_kcal)
    ends = min(axes.get_xlim()[0], axes.get_ylim()[0]), max(axes.get_xlim()[1], axes.get_ylim()[1])
    axes.plot(ends, ends, color=GREY, linewidth=1)
    axes.set(xlim=ends, ylim=ends, xlabel="measured PAEE (kcal)", ylabel="fitted PAEE (kcal)")


def _agreement(axes: Axes, fit: Fit) -> None:
    measured, predicted = fit.study.paee_kcal, fit.scaled.predicted_kcal
    errors = predicted - measured
    _scatter(axes, fit, (measured + predicted) / 2, errors)
    levels = errors.mean() + 1.96 * errors.std(ddof=1) * np.array([-1, 0, 1])
    for level, style in zip(levels, ("--", "-", "--"), strict=True):
        axes.axhline(level, color=GREY, linewidth=1, linestyle=style)
        side = axes.get_yaxis_transform()
        axes.text(1.01, level, f"{level:+z.1f}", transform=side, va="center", fontsize=9)
    axes.set(xlabel="mean of predicted and measured (kcal)", ylabel="predicted - measured (kcal)")


def _k(axes: Axes, fit: Fit) -> None:
    for row, (name, k) in enumerate(fit.k.items()):
        is_uncertain = name in fit.certainty.warnings
        colour = COLOURS[is_uncertain]
        axes.plot(fit.certainty.intervals[name], (row, row), color=colour, linewidth=2)
        axes.plot(k, row, "o", color=colour, markerfacecolor="none" if is_uncertain else colour)
        axes.annotate(f"{k:.2f}", (k, row), (0, 6), textcoords="offset points", ha="center")
    axes.axvline(1, color=GREY, linewidth=1, zorder=1)
    axes.set_yticks(range(len(fit.k)), list(fit.k))
    # One loose interval would otherwise squeeze all the others into a corner.
    widest = min(axes.get_xlim()[1], 2.5 * max(fit.k.values()))
    axes.set(xlabel="k", xlim=(-0.03 * widest, widest), ylim=(len(fit.k) - 0.5, -0.7))
    axes.grid(axis="x")


def _equations(axes: Axes, fit: Fit) -> None:
    models = {
        "a factor for each activity": fit.scaled.scores,
        "single slope": fit.single_slope.scores,
    }
    names = [*fit.scaled.scores.by_activity, "all"]
    for number, (label, scores) in enumerate(models.items()):
        rmse_met = [each.rmse_met for each in (*scores.by_activity.values(), scores.overall)]
        places = np.arange(len(names)) + 0.4 * number - 0.2
        bars = axes.barh(places, rmse_met, 0.4, label=label, color=(COLOURS[0], GREY)[number])
        axes.bar_label(bars, fmt="%.2f", padding=2, fontsize=8)
    axes.set_yticks(range(len(names)), names)
    axes.invert_yaxis()
    axes.margins(x=0.1, y=0.02)
    axes.grid(axis="x")
    _legend(axes)
    axes.set_xlabel("RMSE for people left out (MET)")


def panels_of_bars(
    panels: Mapping[str, Sequence[float]],
    names: Sequence[str],
    marked: Sequence[bool],
    title: str,
    kind: str,
) -> bytes:
    """Each panel has a bar for each name, and the marked ones stand out."""
    rows = math.ceil(len(panels) / 4)
    columns = math.ceil(len(panels) / rows)
    size = (2 + 2.3 * columns, 0.5 + rows * (0.7 + 0.26 * len(names)))
    with matplotlib.rc_context(STYLE):
        figure = Figure(figsize=size, layout="constrained")
        figure.suptitle(title)
        grid = figure.subplots(rows, columns, sharey=True, squeeze=False).ravel()
        for axes, (heading, values) in zip(grid, panels.items(), strict=False):
            bars = axes.barh(names, values, color=[COLOURS[0] if m else GREY for m in marked])
            axes.bar_label(bars, fmt="%.1f", padding=2, fontsize=8)
            axes.set_title(heading, fontsize=10, loc="left")
            axes.set_xlim(0, 1.25 * max(values) or 1)
        for axes in grid[len(panels) :]:
            axes.set_visible(False)
        grid[0].invert_yaxis()
        return _rendered(figure, kind)
