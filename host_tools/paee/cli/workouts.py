"""List the workouts in the history: those started on the unit, and any ten minutes or more of
walking, running or cycling. `paee export --workout ID` writes one as FIT or TCX."""

from __future__ import annotations

import argparse
import json
from typing import TYPE_CHECKING

from paee.cli import selection
from paee.cli.terminal import note, print_table

if TYPE_CHECKING:
    from paee.history import WorkoutResult

EXAMPLES = ("paee workouts", "paee workouts --from 2026-01-05 --json")
_HEADERS = ("id", "start", "activity", "time", "kcal", "bpm", "km")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="one line of JSON for each workout")
    selection.add_selection(parser, "only this unit")


def run(args: argparse.Namespace) -> None:
    with selection.open_history(args) as history:
        found = history.workouts(args.unit, args.first, args.last) if history.units() else []
        if not found:
            note(f"No workouts were found in {history.path}.")
    if args.json:
        for workout in found:
            print(json.dumps(workout.to_dict()))
    elif found:
        print_table(_HEADERS, map(_cells, found), text_columns=3)


def _cells(workout: WorkoutResult) -> list[str]:
    from paee.estimation.results import clock_time

    return [
        workout.id,
        f"{workout.start:%Y-%m-%d %H:%M}" if workout.start else "",
        workout.activity + " (corrected)" * bool(workout.corrected_s),
        clock_time(workout.duration_s),
        "" if workout.paee_kcal is None else f"{workout.paee_kcal:,.1f}",
        str(workout.hr_bpm or ""),
        "" if workout.distance_m is None else f"{workout.distance_m / 1000:.2f}",
    ]
