"""Rebuild each shipped recogniser.bin from the public data, with its figures in recogniser.json."""

import argparse
import json
import re
from pathlib import Path
from typing import Any

from calibration.recognition.figures import non_wear_figures
from calibration.recognition.validation import CHECKS, groups, recipe_of, results
from paee.core.output import write_file
from paee.core.resources import CALIBRATION
from paee.training.corpus import read_recordings
from paee.training.trainer import Trainer
from paee_device.records.params import PLACEMENTS


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m calibration.recognition", description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with activity/ and daily/")
    parser.add_argument("--placement", choices=PLACEMENTS, help="default: both")
    parser.add_argument("--figures-only", action="store_true", help="measure, but do not train")
    args = parser.parse_args()

    for placement in [args.placement] if args.placement else PLACEMENTS:
        recipe = recipe_of(placement, args.data)
        takes = read_recordings(recipe.sets)
        if not args.figures_only:
            trainer = Trainer(recipe, takes)
            write_file(CALIBRATION / placement / "recogniser.bin", trainer.train())
            for check in CHECKS:
                for path, group in groups(placement, takes, check).items():
                    write_file(path, trainer.train(group))
        found: dict[str, Any] = {check: results(placement, takes, check) for check in CHECKS}
        if placement == "wrist":
            found["non_wear"] = non_wear_figures(args.data)
        text = json.dumps(found, indent=1)
        text = re.sub(r"\[[\d,\s]+\]", lambda row: json.dumps(json.loads(row[0])), text)
        write_file(CALIBRATION / placement / "recogniser.json", text + "\n")
        print(f"wrote the recogniser's files in {CALIBRATION / placement}")


if __name__ == "__main__":
    main()
