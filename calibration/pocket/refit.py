"""Refits the thresholds of Nakamura et al. on MotionSense, and scores both sets of them.

python -m calibration.pocket.refit DATA/activity/motionsense
"""

import argparse
import json
from pathlib import Path

import numpy as np
from sklearn.tree import DecisionTreeClassifier

from paee.cli.terminal import print_table
from paee.core.output import write_file
from paee.methods.nakamura import features, states
from paee.methods.nakamura.features import Window
from paee.methods.nakamura.states import Tree
from paee.readers import open_recording
from paee.readers.side import read_labels

SOURCE = (
    "MotionSense (MIT licence): Malekzadeh, Clegg, Cavallaro and Haddadi, "
    "Mobile Sensor Data Anonymization, IoTDI 2019"
)
PAPER_PERCENT = {  # its table 8
    "sitting": 100,
    "standing": 100,
    "walking": 95.4,
    "stairs_up": 70.7,
    "stairs_down": 44,
    "running": 84.4,
}
_LEAVES = 12
_LEVEL_RUNNING_SHARE = 0.99

Examples = list[tuple[Window, str]]


def read_person(folder: Path) -> Examples:
    """The whole windows that lie within one label."""
    labels = read_labels(folder / "labels.csv")
    window_s = features.WINDOW_SAMPLES / features.RATE_HZ
    return [
        (window, label.activity)
        for window in features.windows(open_recording(folder / "accel_pocket.csv.gz").chunks())
        for label in labels
        if label.start_s - 0.01 <= window.start_s <= label.end_s - window_s
    ]


def fit(examples: Examples) -> Tree:
    table = [[getattr(window, name) for name in features.NAMES] for window, _ in examples]
    model = DecisionTreeClassifier(max_leaf_nodes=_LEAVES, random_state=0)
    nodes = model.fit(table, [state for _, state in examples]).tree_

    def branch(node: int) -> Tree:
        if nodes.children_left[node] < 0:
            return str(model.classes_[nodes.value[node].argmax()])
        below, above = branch(nodes.children_left[node]), branch(nodes.children_right[node])
        threshold = float(f"{nodes.threshold[node]:.3g}")
        name = features.NAMES[nodes.feature[node]]
        return below if below == above else [name, threshold, below, above]

    # Nobody ran upstairs here. As in the paper, that state is what shakes harder than running.
    running_g2 = [window.variance_g2 for window, state in examples if state == "running"]
    upstairs_g2 = float(f"{np.quantile(running_g2, _LEVEL_RUNNING_SHARE):.3g}")
    return ["variance_g2", upstairs_g2, branch(0), states.RUNNING_UPSTAIRS]


def recall_percent(people: list[Examples], trees: list[Tree]) -> dict[str, float]:
    """Each person is scored with the tree at the same place."""
    hits: dict[str, list[bool]] = {state: [] for state in PAPER_PERCENT}
    for examples, tree in zip(people, trees, strict=True):
        for window, state in examples:
            hits[state].append(states.state_of(window, tree) == state)
    return {state: 100 * float(np.mean(each)) for state, each in hits.items()}


def fit_without_each(people: list[Examples]) -> list[Tree]:
    return [
        fit([example for other in people if other is not person for example in other])
        for person in people
    ]


def read_people(folder: Path) -> list[Examples]:
    return [read_person(path.parent) for path in sorted(folder.glob("*/labels.csv"))]


def document(people: list[Examples]) -> str:
    tree = fit([example for person in people for example in person])
    return json.dumps({"source": SOURCE, "people": len(people), "tree": tree}, indent=1) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    people = read_people(parser.parse_args().folder)
    if len(people) < 2:
        parser.error("the folder must hold a folder for each person, with labels.csv in it")
    write_file(states.REFITTED_PATH, document(people))
    columns = {
        "paper": PAPER_PERCENT,
        "published": recall_percent(people, [states.PUBLISHED] * len(people)),
        "refitted, person left out": recall_percent(people, fit_without_each(people)),
    }
    rows = [[state, *(f"{c[state]:.1f}" for c in columns.values())] for state in PAPER_PERCENT]
    print_table(["% found", *columns], rows)


if __name__ == "__main__":
    main()
