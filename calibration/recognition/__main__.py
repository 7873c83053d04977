"""Rebuild each shipped recogniser.bin from the public data, with its figures in recogniser.json."""

import argparse
import json
import re
from pathlib import Path

from calibration.recognition.recipe import results, trainer_for
from paee.core.output import write_file
from paee.core.resources import CALIBRATION
from paee_device.records.params import PLACEMENTS


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m calibration.recognition", description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with activity/")
    parser.add_argument("--placement", choices=PLACEMENTS, help="default: both")
    args = parser.parse_args()

    for placement in [args.placement] if args.placement else PLACEMENTS:
        trainer = trainer_for(placement, args.data)
        write_file(CALIBRATION / placement / "recogniser.bin", trainer.train())
        text = json.dumps(results(trainer), indent=1)
        text = re.sub(r"\[[\d,\s]+\]", lambda row: json.dumps(json.loads(row[0])), text)
        write_file(CALIBRATION / placement / "recogniser.json", text + "\n")
        print(f"wrote {CALIBRATION / placement}/recogniser.bin and .json")


if __name__ == "__main__":
    main()
