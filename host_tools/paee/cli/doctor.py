"""Try a board on its USB cable: each chip, the speed, the display, the radio and light sleep.

It takes about two minutes, and asks you to look at the display and press the keys. The unit needs
MicroPython but no working firmware, and nothing on it is changed. The report has nothing personal
in it, so it can be pasted into a bug report. The exit status is 1 if a check fails."""

import argparse
import json
import sys
import time
from contextlib import ExitStack

from paee.cli import arguments
from paee.cli.terminal import note, plain
from paee.core.boards import board_names, load_board
from paee.core.errors import InputError

EXAMPLES = (
    "paee doctor --board twatch-s3",
    "paee doctor --board m5stickc-plus2 --simulator --json",
)


class TerminalOperator:
    def __init__(self) -> None:
        self.is_present = bool(sys.stdin and sys.stdin.isatty())

    def tell(self, instruction: str) -> None:
        note(instruction)

    def confirm(self, question: str) -> bool:
        while True:
            print(f"{question} [y/n] ", end="", file=sys.stderr, flush=True)
            line = sys.stdin.readline()
            if not line or line.strip().lower() in ("y", "yes", "n", "no"):
                return line.strip().lower().startswith("y")

    def wait_for_restart(self, seconds: float) -> None:
        time.sleep(seconds)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--board", type=arguments.word, choices=board_names(), required=True, help="which board")
    add("--port", help="the unit's serial port (default: the only one that could be a unit)")
    add("--simulator", action="store_true", help="check a simulated unit, with no questions")
    add("--json", action="store_true", help="print the report as JSON")


def run(args: argparse.Namespace) -> int:
    from paee.doctor.base import Operator
    from paee.doctor.examination import Examination
    from paee.doctor.results import DoctorReport
    from paee.flashing.ports import find_port

    if args.simulator and args.port:
        raise InputError("a simulated unit has a port of its own. Leave --port out.")
    board = load_board(args.board)
    report = DoctorReport(board.name, args.simulator)
    with ExitStack() as stack:
        operator: Operator
        if args.simulator:
            from paee.doctor import simulated
            from paee.image.filesystem import build_image

            world = stack.enter_context(simulated.new_unit(board, build_image(board.name)))
            port, operator = stack.enter_context(simulated.on_cable(world))
        else:
            port, operator = args.port or find_port(), TerminalOperator()
        examination = Examination(board, operator, report)
        if sys.stderr.isatty():
            examination.on_result = lambda check: note(f"  {check.name}: {check.result}")
        examination.run(port)
    print(json.dumps(report.to_dict(), indent=2) if args.json else plain(report.text()))
    return 1 if report.count("failed") else 0
