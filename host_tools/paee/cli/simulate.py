"""Plays recordings to the firmware, under MicroPython on modelled chips, and listens over BLE."""

from __future__ import annotations

import argparse
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from paee.cli import arguments, batch, serving
from paee.cli.image import add_trust, trusted_key
from paee.cli.terminal import plain, progress, warn
from paee.core import boards
from paee.core.errors import InputError
from paee.core.output import make_folder
from paee.core.progress import ProgressCallback
from paee.readers import open_recording

if TYPE_CHECKING:
    from paee.simulator.scenario.run import Run
    from paee.simulator.scenario.scene import Scene

EXAMPLES = (
    "paee simulate walk.csv --placement wrist --sex female --age 35 --weight 65 --height 168",
    "paee simulate walk.csv --placement wrist --sex male --age 50 --weight 80 --height 180 --serve",
)

_MOST_FAULTS = 10_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("recordings", nargs="+", metavar="RECORDING", help="a file, or a folder")
    arguments.add_wearer(parser)
    arguments.add_calibration(parser)
    arguments.add_sides(parser)
    arguments.add_reading(parser)
    serving.add_arguments(parser)
    group = parser.add_argument_group("update over the air")
    add_trust(group)
    group.add_argument(
        "--update", type=Path, metavar="FILE", help="send it first, under the same faults"
    )
    add = parser.add_argument_group("faults").add_argument
    add(
        "--mtu",
        type=arguments.whole(23, 517),
        default=247,
        metavar="N",
        help="the ATT MTU that the host offers",
    )
    for flag, action in (("--link-drops", "drop the link"), ("--power-cuts", "cut the power")):
        text = f"{action} N times, at random moments"
        add(flag, type=arguments.whole(0, _MOST_FAULTS), default=0, metavar="N", help=text)
    add(
        "--seed",
        type=arguments.whole(0, 2**63),
        default=0,
        metavar="N",
        help="the seed for those moments",
    )
    add = parser.add_argument
    add("--screens", type=Path, metavar="DIR", help="write a PNG of each screen at the end")
    add("--json", action="store_true", help="print one line of JSON for each recording")
    add("--profile", action="store_true", help="also list each bout of activity, in order")


def run(args: argparse.Namespace) -> int:
    arguments.profile(args)  # a wrong flag is refused once, and not for each file
    arguments.read_options(args)
    files = batch.find_files(args.recordings)
    if args.serve and (len(files) > 1 or args.json or args.screens or args.update):
        raise InputError(
            "--serve shows one recording, and goes without --json, --screens and --update."
        )
    if args.serve:
        serving.serve(_scene(args, files[0].name, serving.new_serial())[0], args)
        return 0
    if args.screens:
        make_folder(args.screens)
    names = [file.name for file in files]
    job = partial(_simulate, args, names)
    if len(files) == 1:
        with progress("simulating") as report:
            result = job(names[0], report)
        _print(args, names[0], result)
        return 0
    failed = False
    for outcome in batch.of_recordings(batch.process_with_bar(job, files)):
        if outcome.result is None:
            failed = True
            continue
        if not args.json:
            print(f"\n{plain(outcome.file.name)}")
        _print(args, outcome.file.name, outcome.result)
    return InputError.exit_code if failed else 0


def _simulate(
    args: argparse.Namespace, names: list[str], name: str, report: ProgressCallback | None
) -> Run:
    scene, warnings = _scene(args, name)

    from paee.simulator.scenario.run import run_scene

    screens = args.screens
    if screens and len(names) > 1:
        screens /= str(names.index(name) + 1)
    result = run_scene(scene, report, screens)
    result.measurement.warnings[:0] = warnings
    return result


def _print(args: argparse.Namespace, name: str, result: Run) -> None:
    from paee.cli import results

    measurement = result.measurement
    for warning in measurement.warnings:
        warn(f"{name}: {warning}")
    if args.json:
        results.print_json(name, measurement, device=result.device_json())
        return
    if args.profile:
        results.print_profile(measurement)
        print()
    results.print_summary(measurement)
    print(f"\n{result.device_text()}")
    if result.screens:
        print(f"Screens: {plain(str(result.screens[0].parent))}")


def _scene(
    args: argparse.Namespace, name: str, serial: str = "SIM-0001"
) -> tuple[Scene, list[str]]:
    """Return the scene, and the readers' warnings."""
    from paee.estimation.gravity import with_gravity
    from paee.estimation.metering import check_extras
    from paee.image.contents import key_files
    from paee.image.filesystem import build_image
    from paee.image.release import read_update
    from paee.simulator.scenario.scene import Faults, Scene
    from paee.simulator.scenario.timeline import Timeline

    profile, calibration = arguments.profile(args), arguments.calibration(args)
    check_extras(calibration.params, profile)
    recording = open_recording(name, arguments.read_options(args))
    auxiliary = arguments.auxiliary(args, recording)
    blocks = recording.blocks()
    timeline = Timeline(blocks if recording.has_gravity else with_gravity(blocks))
    board = args.board or boards.board_for(args.placement).name
    image = build_image(
        board,
        args.placement,
        calibration.params,
        recogniser=calibration.recogniser,
        serial=serial,
        extra_files=key_files(trusted_key(args)),
    )
    faults = Faults(args.mtu, args.link_drops, args.power_cuts, args.seed)
    update = read_update(args.update) if args.update else None
    start = recording.local_start
    scene = Scene(
        board, image, calibration.params, profile, timeline, auxiliary, start, faults, update
    )
    return scene, recording.warnings
