"""Finds the subcommand, imports that one alone, and turns errors into messages."""

import argparse
import atexit
import gc
import logging
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from paee import __version__
from paee.cli import outputs
from paee.cli.terminal import note, prepare_output, verbose_logging
from paee.core.errors import InputError, PaeeError

COMMANDS = {
    "demo": "run a made-up day through the firmware, over BLE",
    "example": "write made-up recordings to try the other commands on",
    "estimate": "estimate energy by activity from recordings",
    "cohort": "make a study's tables from many people's recordings",
    "simulate": "play recordings through the firmware on a simulated unit",
    "inspect": "say what a file holds",
    "study": "join recordings and measured energy into a study table",
    "fit": "fit k(p) and the wearer's terms to a study table",
    "train": "train a recogniser on labelled recordings",
    "compare": "compare the methods on a study or a recording",
    "image": "build a unit's file-system image",
    "flash": "write firmware and calibration to a unit, and verify them",
    "doctor": "try a board on its cable, and say what does not work",
    "keygen": "make a key to sign updates with",
    "release": "make a signed update",
    "update": "send a signed update to a unit",
    "app": "serve the phone app, or write it as a static site",
    "pair": "pair with a unit",
    "profile": "show or change a unit's wearer and settings",
    "sync": "fetch a unit's new segments into the history",
    "live": "watch a unit's segments as they come",
    "report": "write an HTML report of the history or a recording",
    "export": "write the history as CSV or JSON",
    "workouts": "list the workouts in the history",
    "relabel": "correct the activity or the date of a stretch of the history",
    "import": "merge a backup from the phone app, or another history",
    "repair": "save what can be read of a damaged history",
}
_DESCRIPTION = (
    "Physical activity energy expenditure (PAEE): the energy that each activity cost, above rest."
)

log = logging.getLogger(__name__)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See `{self.prog} --help`.")


def build_parser(command: str | None) -> argparse.ArgumentParser:
    parser = _Parser(prog="paee", description=_DESCRIPTION)
    _add_verbose(parser, False)
    parser.add_argument("--version", action="version", version=f"paee {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", dest="command")
    for name, summary in COMMANDS.items():
        subparser = subparsers.add_parser(name, help=summary, allow_abbrev=False)
        if name == command:
            module = import_module(f"paee.cli.{name}")
            subparser.description = module.__doc__
            subparser.formatter_class = argparse.RawDescriptionHelpFormatter
            subparser.epilog = "\n  ".join(["examples:", *getattr(module, "EXAMPLES", ())])
            module.add_arguments(subparser)
            _add_verbose(subparser, argparse.SUPPRESS)
            subparser.set_defaults(run=module.run)
    return parser


def _add_verbose(parser: argparse.ArgumentParser, default: object) -> None:
    text = "log each step, and the traceback of an error, to standard error"
    parser.add_argument("-v", "--verbose", action="store_true", default=default, help=text)


def _run(args: argparse.Namespace) -> int:
    with verbose_logging(args.verbose):
        log.info("paee %s, command %s", __version__, args.command)
        try:
            return args.run(args) or 0
        except PaeeError:
            log.debug("the command failed", exc_info=True)
            raise


def main(argv: Sequence[str] | None = None) -> int:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads double the CPU time
    if argv is None:  # the process is ours: collecting while importing and at exit costs 0.1 s
        gc.set_threshold(50_000)
        atexit.register(gc.freeze)
    prepare_output()
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        parser = build_parser(next((word for word in words if word[:1] != "-"), None))
        args = parser.parse_args(words)
        if args.command is None:
            parser.print_help()
            return 0
        outputs.check(args)
        code = _run(args)
        sys.stdout.flush()
    except PaeeError as error:
        note(f"paee: {error}")
        return error.exit_code
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # as under `| head`
        _drop_unwritten_output()
        return 141
    except OSError as error:  # a full disk, or a folder that may not be entered
        place = f"{error.filename}: " if error.filename else ""
        note(f"paee: {place}{error.strerror or error}. Check the permissions and the free space.")
        _drop_unwritten_output()
        return 1
    return code


def _drop_unwritten_output() -> None:
    """Keep Python from failing a second time, when it flushes standard output at exit."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
