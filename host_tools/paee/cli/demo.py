"""Run a made-up day through the real firmware and BLE, and write its screens and a report."""

import argparse
from datetime import date
from pathlib import Path

from paee.cli import arguments, serving
from paee.cli.terminal import plain, progress
from paee.core import boards
from paee.core.output import make_folder
from paee_device.records.params import PLACEMENTS

EXAMPLES = ("paee demo", "paee demo --serve --placement waist")

_MADE_UP = "This day is made up: its acceleration is generated, and nobody wore anything."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--placement",
        type=arguments.word,
        choices=PLACEMENTS,
        help="where it is worn (default: wrist)",
    )
    add(
        "--out",
        type=Path,
        default=Path("paee-demo"),
        metavar="DIR",
        help="the folder for the screens and the report (default: paee-demo)",
    )
    serving.add_arguments(parser)


def run(args: argparse.Namespace) -> None:
    from paee.cli import results
    from paee.report import write_report
    from paee.simulator.demo import day
    from paee.simulator.demo.scene import made_up_scene
    from paee.simulator.scenario.run import run_scene

    if args.board:
        board = boards.load_board(args.board)
    else:
        board = boards.board_for(args.placement or "wrist")
    placement = args.placement or board.placement
    serial = serving.new_serial() if args.serve else "SIM-0001"
    scene = made_up_scene(board.name, placement, date.today(), serial=serial)
    print(_MADE_UP)
    print(
        f"A woman of {day.WEARER.age_years}, {day.WEARER.weight_dag // 100} kg, wears a "
        f"{board.title} at the {placement} for {day.HOURS:g} h, and labels nothing.\n",
        flush=True,
    )
    if args.serve:
        serving.serve(scene, args)
        return
    make_folder(args.out)
    with progress("simulating the day") as report:
        result = run_scene(scene, report, args.out / "screens")
    report_path = args.out / "report.html"
    write_report(report_path, result.measurement, day.WEARER, title="A made-up day", note=_MADE_UP)
    results.print_summary(result.measurement)
    print(f"\n{result.device_text()}\n")
    print(plain(f"Screens: {args.out / 'screens'}\nReport:  {report_path}"))
    print("To press its buttons yourself: paee demo --serve")
