"""What release 0.1.0 (commit 28d0bbc) offered, and every later release must still offer."""

import json
import zipfile
from pathlib import Path

FROZEN = Path(__file__).parents[1] / "frozen"
RELEASED = json.loads((FROZEN / "interfaces-v1.json").read_text())

# The keys of these objects are data, such as the names of activities.
_KEYED_BY_DATA = {"activities", "by_activity", "methods", "recall", "sets", "skipped"}


def key_paths(value, path=""):
    """Return every key in a JSON value, each with its parents, as in `totals.steps`."""
    if isinstance(value, list):
        return {found for item in value for found in key_paths(item, path)}
    if not isinstance(value, dict):
        return set()
    is_data = path.rpartition(".")[2] in _KEYED_BY_DATA
    paths = set()
    for key, item in value.items():
        full = f"{path}.{'*' if is_data else key}".lstrip(".")
        paths |= {full} | key_paths(item, full)
    return paths


def assert_has_released_keys(output_name, value):
    assert set(RELEASED["keys"][output_name]) - key_paths(value) == set()


def released_unit_files(board):
    """Return the files that the release put on a unit, built as bytecode for any processor."""
    with zipfile.ZipFile(FROZEN / f"unit-v1-{board}.zip") as archive:
        return {f"/{name}": archive.read(name) for name in archive.namelist()}
