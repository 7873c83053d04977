"""The commands and the links in the README and in docs/."""

import json
import re
import shlex
import tomllib
from importlib import import_module
from pathlib import Path

import pytest

from docs import make_reference
from paee.cli.main import COMMANDS, build_parser
from paee.core.boards import load_board
from paee.image.contents import firmware_files
from paee.simulator.scenario import run
from tests.support.example_files import write_examples

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted([*ROOT.glob("C*.md"), *ROOT.glob("docs/**/*.md")])]

# These need a unit or a person. The tests of flashing, the link and the served page supply both,
# and test_installed.py runs the demo.
NEED_A_UNIT = {"pair", "profile", "sync", "live", "flash", "doctor", "demo", "update"}


def commands(page):
    text = page.read_text().replace("\\\n", " ")
    lines = re.findall(r"^ *paee (.*)", text, re.MULTILINE)
    words = [shlex.split(line.partition(" > ")[0], comments=True) for line in lines]
    return [each for each in words if each[0] in COMMANDS]


def runs_alone(words):
    is_rehearsal = "--dry-run" in words or (words[0] == "flash" and "--simulator" in words)
    return is_rehearsal or not (words[0] in NEED_A_UNIT or "--serve" in words)


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    write_examples(folder, folder / "history.sqlite")
    return folder


def test_every_command_is_shown_somewhere():
    assert {words[0] for page in PAGES for words in commands(page)} == set(COMMANDS)


def test_the_commands_run_in_the_order_of_the_pages(examples, paee, monkeypatch):
    monkeypatch.chdir(examples)
    monkeypatch.setenv("PAEE_HOME", str(examples))
    monkeypatch.setattr("webbrowser.open", lambda *_, **__: True)
    monkeypatch.setattr(
        run, "_ordinary_drain", lambda board, image: run.BatteryEstimate(0, 0)
    )  # slow
    for page in PAGES:
        for words in commands(page):
            build_parser(words[0]).parse_args(words)
            if "--workout" in words:  # the page shows an id from another history
                first = json.loads(paee("workouts", "--json").out.splitlines()[0])
                words[words.index("--workout") + 1] = first["id"]
            if runs_alone(words):
                outcome = paee(*words)
                assert outcome.code == 0, f"{page.name}: {shlex.join(words)}\n{outcome.err}"


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_make_targets_exist(page):
    text = page.read_text()
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"
    targets = re.findall(r"^([a-z-]+):", (ROOT / "Makefile").read_text(), re.MULTILINE)
    assert set(re.findall(r"(?:`|^ *)make ([a-z-]+)", text, re.MULTILINE)) <= set(targets)


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text()
    assert [page.name for page in PAGES[1:] if f"({page.relative_to(ROOT)})" not in readme] == []


@pytest.mark.parametrize("command", COMMANDS)
def test_every_option_has_help_and_every_command_an_example(command):
    assert [action.dest for action in make_reference.options_of(command) if not action.help] == []
    examples = import_module(f"paee.cli.{command}").EXAMPLES
    assert examples
    for example in examples:
        build_parser(command).parse_args(shlex.split(example.partition(" > ")[0])[1:])


def test_the_command_reference_is_up_to_date():
    assert make_reference.PATH.read_text() == make_reference.reference(), "run `make reference`"


def test_the_notice_credits_each_data_set_and_is_on_a_unit():
    notice = (ROOT / "NOTICE").read_text()
    for recipe in ROOT.glob("calibration/*/recogniser.toml"):
        for name in tomllib.loads(recipe.read_text())["sets"]:
            assert re.search(rf"\b{name.rpartition('/')[2]}\b", notice), name
    files = firmware_files(load_board("twatch-s3"), "xtensawin")
    assert files["/assets/NOTICE.txt"].decode() == notice
    assert b"SIL Open Font License" in files["/assets/FONT-LICENSE.txt"]
