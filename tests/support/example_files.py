"""Made-up files under the names that the docs use."""

import numpy as np
import openpyxl

from paee.cli.main import main
from paee.parameters import shipped_path
from paee.simulator.demo.motion import MOTIONS, make_up
from tests.support import history, recordings
from tests.support.released import FROZEN
from tests.support.studies import write_rows

BOUT_S = 240
VO2_ML_MIN = {"sitting": 250, "walking": 850, "cycling": 1400, "running": 1900}
PEOPLE = ("p01", "p02", "p03", "p04", "p05")


def write_examples(folder, history_path):
    (folder / "study").mkdir()
    for name in ("walk", "pocket", "torso", "left_leg", "right_wrist", "study/walk"):
        recordings.write_recording(folder / f"{name}.csv", *recordings.walk(70, 25))
    (folder / "wrist.gt3x").write_bytes(recordings.gt3x(*recordings.walk(70, 30), 30))
    for place in (folder, folder / "study"):
        write_rows(place / "labels.csv", [{"start_s": 0, "end_s": 70, "activity": "walking"}])
    (folder / "paee-backup.json").write_bytes((FROZEN / "phone-backup-v1.json").read_bytes())
    (folder / "better.toml").write_bytes(shipped_path("waist").read_bytes())
    walk = history.run_of(1, "2026-01-05T06:00+01:00", 24, 3600, ac_mgs=900_000)
    history.store(walk, path=history_path)

    body = {"sex": "female", "age": 34, "weight_kg": 61.5, "height_cm": 167}
    write_rows(folder / "subjects.csv", [{"subject": name, **body} for name in PEOPLE])
    day = {"day": "2026-01-05", "total_kcal": 5000}
    write_rows(folder / "totals.csv", [{"subject": name, **day} for name in PEOPLE])
    for number, name in enumerate(PEOPLE):
        _write_visit(folder / name, np.random.default_rng(number))
        segments = folder / name / "segments.csv"
        assert main(["export", "--history", str(history_path), "--out", str(segments)]) == 0
        segments.write_text(segments.read_text().replace("waist", "wrist"))


def _write_visit(folder, random):
    folder.mkdir()
    mg = np.concatenate([make_up(MOTIONS["wrist"][name], BOUT_S, random) for name in VO2_ML_MIN])
    t_s = np.arange(len(mg)) / 25
    (folder / "wrist.cwa").write_bytes(recordings.cwa(t_s, mg / 1000, 25))
    recordings.write_recording(folder / "accel_wrist.csv", t_s, mg / 1000)
    workbook, labels = openpyxl.Workbook(), []
    workbook.active.append(["t_s", "vo2_ml_min"])
    for number, (name, vo2) in enumerate(VO2_ML_MIN.items()):
        start_s, own_vo2 = number * BOUT_S, vo2 * random.uniform(0.9, 1.1)
        labels.append({"start_s": start_s, "end_s": start_s + BOUT_S, "activity": name})
        for at_s in range(start_s + 5, start_s + BOUT_S + 1, 5):
            workbook.active.append([at_s, round(own_vo2)])
    workbook.save(folder / "cosmed.xlsx")
    write_rows(folder / "labels.csv", labels)
