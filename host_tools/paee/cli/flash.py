"""Put the firmware and its calibration on a unit, read them back, and run the self-test.

With --micropython the unit is taken to be blank. Without it the unit is updated, and keeps its
history, profile, bonds and serial number, and its parameter set unless another is asked for."""

import argparse
import shlex
from itertools import islice
from pathlib import Path

from paee.cli import arguments
from paee.cli.image import add_contents
from paee.cli.terminal import note, plain
from paee.core.boards import load_board
from paee.core.errors import InputError, PaeeError
from paee.flashing import bootloader, ports
from paee.flashing.order import checked_serial, load_sets, next_serial
from paee.flashing.production_log import Entry, ProductionLog
from paee.flashing.station import Job, flash_unit
from paee.flashing.stock import read_stock, where_to_get
from paee.image.contents import firmware_files
from paee_device import VERSION


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_contents(parser)
    add = parser.add_argument
    add("--serial", type=checked_serial, help="a new unit's number, as in PAEE-0001")
    add("--port", help="the unit's serial port (default: the only one that could be a unit)")
    add("--micropython", type=Path, metavar="FILE", help="the stock .bin file, for a blank unit")
    add("--erase", action="store_true", help="with --micropython: the unit need not be blank")
    add("--only", type=arguments.word, choices=("firmware", "params"), help="update this alone")
    add("--calibrate-sensor", action="store_true", help="measure gain and offset in six positions")
    add("--batch", action="store_true", help="flash unit after unit, counting up from --serial")
    add("--count", type=arguments.count, metavar="N", help="end the batch after N units")
    add(
        "--log",
        type=Path,
        metavar="FILE",
        default=Path("production-log.csv"),
        help="the production log to add to (default: %(default)s)",
    )
    add("--dry-run", action="store_true", help="check the inputs and list the steps; touch nothing")


def run(args: argparse.Namespace) -> int:
    job = _job(args)
    if args.dry_run:
        print(plain("\n".join(_plan(job, args))))
        return 0
    if args.batch:
        return _run_batch(job, args.serial, args.count, ProductionLog(args.log))
    port = args.port or _found_port(job)
    log = ProductionLog(args.log)
    if job.stock and not args.erase and args.serial in log.serials():
        raise InputError(
            f"{args.log} shows that a unit has the number {args.serial} already. Choose another; "
            "or, to install that same unit afresh, add --erase."
        )
    _print_passed(flash_unit(job, port, args.serial, log))
    return 0


def _job(args: argparse.Namespace) -> Job:
    board = load_board(args.board)
    recogniser = args.recogniser
    names_sets = bool(args.params or recogniser or args.placement)
    for is_wrong, message in (
        (args.micropython and not args.serial, "a blank unit needs a number. Add --serial."),
        (args.micropython and args.only, "a blank unit needs everything. Leave --only out."),
        (args.erase and not args.micropython, f"--erase needs MicroPython. {where_to_get(board)}"),
        (
            args.only == "firmware" and names_sets,
            "--only firmware keeps the unit's parameters. Leave it out to write others.",
        ),
        (args.count and not args.batch, "--count is the size of a batch. Add --batch."),
        (args.batch and args.port, "a batch finds each unit's port itself. Leave --port out."),
        (
            args.batch and args.serial and not args.micropython,
            "updated units keep their numbers. Leave --serial out, or add --micropython.",
        ),
    ):
        if is_wrong:
            raise InputError(message)
    if args.batch and args.serial:
        next_serial(args.serial)
    return Job(
        board,
        load_sets(board, args.placement, args.params, recogniser),
        stock=args.micropython and read_stock(args.micropython, board),
        may_erase_files=args.erase,
        writes_firmware=args.only != "params",
        replaces_sets=names_sets or args.only == "params" or bool(args.micropython),
        calibrates_sensor=args.calibrate_sensor,
    )


def _found_port(job: Job) -> str:
    try:
        return ports.find_port()
    except InputError as error:
        blank = (
            "" if job.stock else f" A blank unit needs MicroPython first. {where_to_get(job.board)}"
        )
        raise InputError(f"{error}{blank}") from None


def _plan(job: Job, args: argparse.Namespace) -> list[str]:
    board, sets = job.board, job.sets
    firmware = firmware_files(board, "xtensawin")
    found = ports.unit_ports() if not (args.port or args.batch) else []
    port = args.port or (found[0] if len(found) == 1 else "PORT")
    size_kb = sum(map(len, firmware.values())) // 1000
    parts = [f"firmware {VERSION} ({len(firmware)} files, {size_kb} kB)"] * job.writes_firmware
    unless = "" if job.replaces_sets else ", if the unit has none"
    parts.append(f'the {sets.placement} set "{sets.params.name}" and its recogniser{unless}')
    steps = []
    if job.stock:
        commands = bootloader.commands(board, port, job.flash_parts(args.serial))
        esptool = {step: shlex.join(["esptool", *words]) for step, words in commands.items()}
        steps.append(f"check for {board.flash_bytes >> 20} MB of flash:\n   {esptool['identify']}")
        if not job.may_erase_files:
            steps.append(f"check that it is blank:\n   {esptool['look']}")
        steps += [
            f"erase it, and write {args.micropython.name}, {' and '.join(parts)}:\n"
            f"   {esptool['write']}",
            f"verify the flash:\n   {esptool['verify']}",
        ]
    else:
        steps += [
            f"stop the unit's app, through mpremote on {port}",
            f"stage whatever differs of {' and '.join(parts)}",
            "check the staged files and switch to them at once, keeping history, profile and bonds",
        ]
    steps.append("read every file back")
    steps += ["measure the sensor in six positions"] * job.calibrates_sensor
    steps += ["run the self-test, and start the unit", f"add a row to {args.log}"]
    units = "each unit in turn" if args.batch else args.serial or "the unit"
    return [
        f"Dry run. For {units} ({board.title}), paee flash would:",
        *(f"{number}. {step}" for number, step in enumerate(steps, 1)),
        *([] if job.stock else [f"A blank unit needs MicroPython. {where_to_get(board)}"]),
    ]


def _run_batch(job: Job, serial: str | None, count: int | None, log: ProductionLog) -> int:
    """A unit that fails does not stop the batch."""
    passed = failed = 0
    note("Plug in the first unit. Ctrl-C ends the batch.")
    try:
        for port in islice(ports.arrivals(), count):
            taken = log.serials()
            while serial and serial in taken:
                serial = next_serial(serial)
            try:
                _print_passed(flash_unit(job, port, serial, log))
                passed += 1
            except PaeeError as error:
                print(plain(f"{port}: FAILED: {error}"), flush=True)
                failed += 1
            if passed + failed != count:
                note("Unplug it, and plug in the next.")
    except KeyboardInterrupt:
        pass
    print(f"{passed} passed, {failed} failed; see {log.path}")
    return 1 if failed else 0


def _print_passed(entry: Entry) -> None:
    summary = f'firmware {entry.firmware}, {entry.placement} set "{entry.params}"'
    print(plain(f"{entry.serial}: passed ({entry.board}, {summary})"), flush=True)
