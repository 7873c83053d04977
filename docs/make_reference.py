"""Writes docs/commands.md from the commands' own help: `make reference`."""

import argparse
from importlib import import_module
from pathlib import Path

from paee.cli.main import COMMANDS, build_parser

PATH = Path(__file__).with_name("commands.md")
_HEAD = """# Command reference

`make reference` writes this page from `paee COMMAND --help`. Results go to standard output, and
progress and warnings to standard error. The exit code is 2 for wrong input, and 1 for any other
failure. Every command takes `--verbose`.
"""


def parser_of(command: str) -> argparse.ArgumentParser:
    actions = build_parser(command)._actions
    [commands] = [each for each in actions if isinstance(each, argparse._SubParsersAction)]
    return commands.choices[command]


def options_of(command: str) -> list[argparse.Action]:
    actions = parser_of(command)._actions
    return [
        action
        for action in actions
        if action.dest not in ("help", "verbose") and action.help != argparse.SUPPRESS
    ]


def reference() -> str:
    index = [f"| [{name}](#paee-{name}) | {summary} |" for name, summary in COMMANDS.items()]
    contents = "\n".join(["| Command | Job |", "|---|---|", *index, ""])
    return "\n".join([_HEAD, contents, *map(_section, COMMANDS)])


def _section(command: str) -> str:
    module = import_module(f"paee.cli.{command}")
    lines = [f"## paee {command}", "", module.__doc__ or "", "", "```text"]
    lines += [f"$ {example}" for example in module.EXAMPLES]
    lines += ["```", "", "| Argument | Meaning |", "|---|---|"]
    return "\n".join([*lines, *map(_row, options_of(command)), ""])


def _row(action: argparse.Action) -> str:
    value = action.metavar or "|".join(map(str, action.choices or ())) or action.dest.upper()
    name = " ".join([", ".join(action.option_strings), str(value) * (action.nargs != 0)]).strip()
    meaning = (action.help or "") % vars(action)
    if action.required and action.option_strings:
        meaning += " (required)"
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in (f"`{name}`", meaning)) + " |"


if __name__ == "__main__":
    PATH.write_text(reference(), encoding="utf-8")
