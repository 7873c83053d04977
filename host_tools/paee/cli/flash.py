"""Put the firmware and its calibration on a unit, read them back, and run the self-test.

With --micropython the unit is taken to be blank. Without it the unit is updated, and keeps its
history, profile, bonds and serial number, and its parameter set unless another is asked for."""

import argparse
import json
from contextlib import closing, suppress
from itertools import islice
from pathlib import Path

from paee.cli import arguments
from paee.cli.flags import as_flags
from paee.cli.flash_plan import describe_plan
from paee.cli.image import add_board, add_trust, trusted_key
from paee.cli.terminal import note, progress
from paee.core.boards import BoardSpec, load_board
from paee.core.errors import InputError, PaeeError
from paee.core.text import plain
from paee.flashing import ports
from paee.flashing.bench import Bench, UsbBench
from paee.flashing.job import FlashJob
from paee.flashing.production_log import PASSED, LogRow, ProductionLog
from paee.flashing.station import Station
from paee.flashing.stock import read_stock, where_to_get
from paee.image.calibration import load_calibration
from paee.image.serials import checked_serial, next_serial, serials_from

EXAMPLES = (
    "paee flash --board twatch-s3 --serial PAEE-0001 --micropython ESP32_GENERIC_S3.bin",
    "paee flash --board twatch-s3 --params ours.toml",
    "paee flash --board twatch-s3 --only verify",
    "paee flash --board twatch-s3 --simulator --batch --count 3 --faulty 2",
)

_SIMULATED_BATCH = 3


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_board(parser)
    add_trust(parser)
    add = parser.add_argument
    add("--serial", type=checked_serial, help="a new unit's number, as in PAEE-0001")
    add("--port", help="the unit's serial port (default: the only one that could be a unit)")
    add("--micropython", type=Path, metavar="FILE", help="the stock .bin file, for a blank unit")
    add("--erase", action="store_true", help="with --micropython: the unit need not be blank")
    add(
        "--only",
        type=arguments.word,
        choices=("firmware", "params", "verify"),
        help="update only the firmware or only the calibration, or check a unit and change nothing",
    )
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
    add("--json", action="store_true", help="print each unit's log row as a line of JSON")
    add = parser.add_argument_group("rehearsal").add_argument
    add("--simulator", action="store_true", help="use simulated units: blank ones, unless --only")
    add("--faulty", type=arguments.count, metavar="N", help="give the Nth of them a dead sensor")


def run(args: argparse.Namespace) -> int:
    job = _job(args)
    serial = args.serial or ("SIM-0001" if args.simulator and job.stock else None)
    if args.dry_run:
        lines = describe_plan(job, args, serial)
        print(json.dumps({"plan": lines}) if args.json else plain("\n".join(lines)))
        return 0
    port = args.port or (None if args.batch or args.simulator else _find_port(job))
    log = ProductionLog(args.log, args.simulator)

    def on_row(row: LogRow) -> None:
        row.fault = as_flags(row.fault)
        log.append(row)
        if args.json:
            print(json.dumps(row.to_dict()), flush=True)
        elif row.result == PASSED:
            summary = f'firmware {row.firmware}, {row.placement} set "{row.params}"'
            print(plain(f"{row.serial}: passed ({row.board}, {summary})"), flush=True)

    station = Station(_bench(args, job), log, on_row, note, progress)
    if args.batch:
        return _run_batch(station, job, serial, args)
    if args.simulator:
        with closing(station.bench.arrivals()) as arrivals:
            station.flash(job, next(arrivals), args.serial or _unused(serial, log))
        return 0
    if job.stock and not args.erase and serial in log.serials():
        raise InputError(
            f"{args.log} shows that a unit has the number {serial} already. Choose another; "
            "or, to install that same unit afresh, add --erase."
        )
    assert port
    station.flash(job, port, serial)
    return 0


def _job(args: argparse.Namespace) -> FlashJob:
    board = load_board(args.board)
    names_calibration = bool(args.params or args.recogniser or args.placement)
    is_blank = bool(args.micropython or (args.simulator and not args.only))
    _check_flags(args, board, is_blank, names_calibration)
    stock = args.micropython and read_stock(args.micropython, board)
    if is_blank and not stock:
        from paee.simulator.hardware.rom import stock_micropython

        stock = stock_micropython(board)
    return FlashJob(
        board,
        load_calibration(board, args.placement, args.params, args.recogniser),
        stock,
        trusted_key(args),
        may_erase_files=args.erase,
        writes_firmware=args.only != "params",
        replaces_calibration=names_calibration or args.only == "params" or is_blank,
        calibrates_sensor=args.calibrate_sensor,
        only_verifies=args.only == "verify",
    )


def _check_flags(
    args: argparse.Namespace, board: BoardSpec, is_blank: bool, names_calibration: bool
) -> None:
    for is_wrong, message in (
        (
            is_blank and not (args.serial or args.simulator),
            "a blank unit needs a number. Add --serial.",
        ),
        (is_blank and args.only, "a blank unit needs everything. Leave --only out."),
        (args.erase and not is_blank, f"--erase needs MicroPython. {where_to_get(board)}"),
        (
            args.only == "firmware" and names_calibration,
            "--only firmware keeps the unit's parameters. Leave it out to write others.",
        ),
        (
            args.only == "verify" and (names_calibration or args.trust or args.calibrate_sensor),
            "--only verify changes nothing. Leave it out to write to the unit.",
        ),
        (args.count and not args.batch, "--count is the size of a batch. Add --batch."),
        (args.batch and args.port, "a batch finds each unit's port itself. Leave --port out."),
        (args.simulator and args.port, "a simulated unit has its own port. Leave --port out."),
        (args.faulty and not args.simulator, "--faulty is for a rehearsal. Add --simulator."),
        (
            args.batch and args.serial and not is_blank,
            "updated units keep their numbers. Leave --serial out, or add --micropython.",
        ),
    ):
        if is_wrong:
            raise InputError(message)
    if args.batch and args.serial:
        next_serial(args.serial)


def _bench(args: argparse.Namespace, job: FlashJob) -> Bench:
    if not args.simulator:
        return UsbBench()
    from paee.simulator.bench import SimulatedBench

    return SimulatedBench(job.board, None if job.stock else args.serial or "SIM-0001", args.faulty)


def _find_port(job: FlashJob) -> str:
    try:
        return ports.find_port()
    except InputError as error:
        if job.stock:
            raise
        raise InputError(
            f"{error} A blank unit needs MicroPython first. {where_to_get(job.board)}"
        ) from None


def _unused(serial: str | None, log: ProductionLog) -> str | None:
    taken = log.serials()
    return serial and next(each for each in serials_from(serial) if each not in taken)


def _run_batch(
    station: Station, job: FlashJob, serial: str | None, args: argparse.Namespace
) -> int:
    """A unit that fails does not stop the batch."""
    count = args.count or (max(_SIMULATED_BATCH, args.faulty or 0) if args.simulator else None)
    passed = failed = 0
    note("Plug in the first unit. Ctrl-C ends the batch.")
    with suppress(KeyboardInterrupt), closing(station.bench.arrivals()) as arrivals:
        for port in islice(arrivals, count):
            try:
                station.flash(job, port, _unused(serial, station.log))
                passed += 1
            except PaeeError as error:
                failed += 1
                if not args.json:
                    print(plain(as_flags(f"{port}: FAILED: {error}")), flush=True)
            if passed + failed != count:
                note("Unplug it, and plug in the next.")
    (note if args.json else print)(f"{passed} passed, {failed} failed; see {station.log.path}")
    return 1 if failed else 0
