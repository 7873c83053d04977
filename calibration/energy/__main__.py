"""Rebuild the shipped parameter sets from the public data, and print how well they do."""

import argparse
import json
from pathlib import Path

from calibration.energy import accuracy, daily, recipe, survey
from calibration.energy.bouts import print_bouts
from paee.core.output import write_file
from paee.parameters import shipped_path
from paee.parameters.writing import document_text
from paee_device.records.params import PLACEMENTS


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m calibration.energy", description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with activity/, daily/ and energy/")
    data = parser.parse_args().data

    studies = recipe.read_studies(data)
    bouts = survey.read_bouts(data)
    seen = survey.survey(data, bouts)
    write_file(survey.SUMMARY, json.dumps(seen, indent=1) + "\n")
    for placement in PLACEMENTS:
        path = shipped_path(placement)
        write_file(path, document_text(recipe.parameters(placement, studies, seen[placement])))
        single_slope = recipe.single_slope(placement, studies)
        write_file(path.with_name("single-slope.toml"), document_text(single_slope))
    accuracy.print_left_out(studies, seen)
    print()
    print_bouts(data)
    print()
    accuracy.print_recorded(bouts)
    print()
    daily.print_daily(data)


if __name__ == "__main__":
    main()
