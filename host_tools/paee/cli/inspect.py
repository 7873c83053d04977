"""Say what a file holds: a recording, a calorimeter's export or a GPS track."""

import argparse
import json
from functools import partial
from typing import Any

import paee
from paee.cli import arguments, batch
from paee.cli.terminal import note, plain, warn
from paee.core.errors import InputError
from paee.core.progress import ProgressCallback

EXAMPLES = ("paee inspect wrist.cwa", "paee inspect recordings/ --json")

_SPANS_SHOWN = 3
_LABELS = {
    "kind": "kind",
    "format": "format",
    "start": "start",
    "duration_s": "duration (s)",
    "samples": "samples",
    "rate_hz": "rate (Hz)",
    "true_rate_hz": "true rate (Hz)",
    "units": "stored in",
    "gravity": "gravity",
    "first_sample_g": "first sample (g)",
    "mean_magnitude_g": "mean magnitude (g)",
    "ac_gs": "AC (g*s)",
    "holes": "holes",
    "idle_sleep_s": "idle sleep (s)",
    "zero_samples": "samples of 0,0,0",
    "clipped_s": "clipped (s)",
    "non_wear": "non-wear",
    "rows": "rows",
    "rows_without_vo2": "rows without VO2",
    "mean_vo2_ml_min": "mean VO2 (ml/min)",
    "mean_vco2_ml_min": "mean VCO2 (ml/min)",
    "mean_hr_bpm": "mean heart rate (bpm)",
    "points": "points",
    "distance_m": "distance (m)",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="a file, or a folder")
    parser.add_argument("--json", action="store_true", help="one line of JSON for each file")
    arguments.add_reading(parser)


def run(args: argparse.Namespace) -> int:
    arguments.read_options(args)  # a wrong flag is refused once, and not for each file
    job = partial(_describe, arguments.reading(args))
    files = batch.find_files(args.files)
    shown = failed = 0
    for outcome in batch.process_with_bar(job, files):
        facts = outcome.result
        if facts is None:
            note(f"{'passed over' if outcome.is_other_kind else 'paee:'} {outcome.error}")
            failed += not outcome.is_other_kind
            continue
        for warning in facts["warnings"]:
            warn(f"{outcome.file.name}: {warning}")
        print(json.dumps(facts) if args.json else "\n" * bool(shown) + _text(facts))
        shown += 1
    return InputError.exit_code if failed or not shown else 0


def _describe(
    reading: dict[str, Any], name: str, report: ProgressCallback | None
) -> dict[str, Any]:
    return paee.inspect(name, progress=report, **reading).to_dict()


def _text(facts: dict[str, Any]) -> str:
    known = {label: facts[key] for key, label in _LABELS.items() if facts.get(key) is not None}
    width = max(map(len, known))
    lines = [f"  {label:<{width}}  {_value(value)}" for label, value in known.items()]
    return plain("\n".join([facts["file"], *lines]))


def _value(value: Any) -> str:
    if isinstance(value, bool):
        return "present" if value else "taken out"
    if isinstance(value, int | float):
        return f"{value:,}".removesuffix(".0")
    if not isinstance(value, list):
        return str(value)
    if not value:
        return "none"
    if not isinstance(value[0], list):
        return ", ".join(map(str, value))
    spans = ", ".join(f"{from_s:.1f} to {to_s:.1f} s" for from_s, to_s in value[:_SPANS_SHOWN])
    return spans + (f" and {len(value) - _SPANS_SHOWN:,} more" if value[_SPANS_SHOWN:] else "")
