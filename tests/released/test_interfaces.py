"""The commands, flags, Python names and output keys of release 0.1.0 still work.

The keys of `sync`, `profile` and `live` need a unit, so tests/radio/test_commands.py checks them.
"""

import csv
import inspect
import json
import shlex
from importlib import import_module
from pathlib import Path

import pytest

from paee.cli.main import build_parser, main
from paee.simulator.scenario import run
from tests.support.example_files import write_examples
from tests.support.released import RELEASED, assert_has_released_keys
from tests.support.samples import gpx

WEARER = "--placement wrist --sex female --age 35 --weight 65 --height 168"
STUDY = (
    "study subjects.csv --placement wrist --recording {subject}/wrist.cwa "
    "--labels {subject}/labels.csv --calorimetry {subject}/cosmed.xlsx --out"
)
EXPORT = "export --history history.sqlite --by"

JSON_COMMANDS = {
    "estimate": f"estimate walk.csv {WEARER}",
    "simulate": f"simulate walk.csv {WEARER}",
    "inspect acceleration": "inspect wrist.gt3x",
    "inspect calorimetry": "inspect p01/cosmed.xlsx",
    "inspect track": "inspect ride.gpx",
    "fit": "fit study.csv --base-rates --resamples 10 --out ours.toml",
    "train": "train . --placement wrist --folds 2 --out recogniser.bin",
    "compare study": "compare study.csv --placement wrist",
    "compare recording": f"compare walk.csv {WEARER}",
    "image": "image --board twatch-s3 --serial A --out unit.img",
    **{f"export {by}": f"{EXPORT} {by}" for by in ("segment", "minute", "day")},
}
CSV_COMMANDS = {
    "study table": STUDY,
    **{f"export {by} table": f"{EXPORT} {by} --out" for by in ("segment", "minute", "day")},
}


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    write_examples(folder, folder / "history.sqlite")
    (folder / "ride.gpx").write_text(gpx())
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        assert main([*shlex.split(STUDY), "study.csv"]) == 0
    return folder


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_a_command_keeps_its_flags(command):
    commands = next(each for each in build_parser(command)._actions if each.dest == "command")
    present = commands.choices[command]._option_string_actions
    assert set(RELEASED["flags"][command]) - set(present) == set()


@pytest.mark.parametrize("name", RELEASED["python"])
def test_a_python_name_keeps_its_path_and_its_arguments(name):
    module, _, attributes = name.partition(":")
    found = import_module(module)
    for attribute in attributes.split("."):
        found = getattr(found, attribute)
    if arguments := RELEASED["python"][name]:
        present = [each for each in inspect.signature(found).parameters if each != "self"]
        assert present[: len(arguments)] == arguments


def test_json_keeps_its_keys(examples, paee, monkeypatch):
    monkeypatch.setattr(run, "_ordinary_drain", lambda *unit: run.BatteryEstimate(0, 0))  # slow
    monkeypatch.chdir(examples)
    for name, command in JSON_COMMANDS.items():
        assert_has_released_keys(name, json.loads(paee(*shlex.split(command), "--json").out))


def test_csv_keeps_its_columns(examples, paee, monkeypatch):
    monkeypatch.chdir(examples)
    for name, command in CSV_COMMANDS.items():
        assert paee(*shlex.split(command), "table.csv").code == 0
        with Path("table.csv").open(encoding="utf-8-sig") as file:
            assert_has_released_keys(name, next(csv.DictReader(file)))
