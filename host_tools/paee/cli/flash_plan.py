"""The text of `paee flash --dry-run`."""

import argparse
import shlex

from paee.cli.flags import as_flags
from paee.flashing import bootloader, ports
from paee.flashing.job import FlashJob
from paee.flashing.stock import where_to_get
from paee.image.contents import firmware_files
from paee_device import VERSION


def describe_plan(job: FlashJob, args: argparse.Namespace, serial: str | None) -> list[str]:
    found = [] if args.port or args.batch or args.simulator else ports.unit_ports()
    port = args.port or (found[0] if len(found) == 1 else "PORT")
    if job.stock:
        assert serial
        steps = _install_steps(job, port, serial)
    else:
        steps = [f"stop the unit's app, through mpremote on {port}"]
    if not (job.stock or job.only_verifies):
        steps += [
            f"stage whatever differs of {_contents(job)}",
            "check the staged files and switch to them at once, keeping history, profile and bonds",
        ]
    steps.append("read every file back")
    steps += ["measure the sensor in six positions"] * job.calibrates_sensor
    steps += ["run the self-test, and start the unit", f"add a row to {args.log}"]
    units = "each unit in turn" if args.batch else serial or "the unit"
    blank = as_flags(f"A blank unit needs MicroPython. {where_to_get(job.board)}")
    return [
        f"Dry run. For {units} ({job.board.title}), paee flash would:",
        *(f"{number}. {step}" for number, step in enumerate(steps, 1)),
        *([] if job.stock else [blank]),
    ]


def _install_steps(job: FlashJob, port: str, serial: str) -> list[str]:
    commands = bootloader.commands(job.board, port, job.flash_parts(serial))
    steps = {
        "identify": f"check for {job.board.flash_bytes >> 20} MB of flash",
        "look": "check that it is blank",
        "write": f"erase it, and write MicroPython, {_contents(job)}",
        "verify": "verify the flash",
    }
    if job.may_erase_files:
        del steps["look"]
    return [f"{step}:\n   esptool {shlex.join(commands[name])}" for name, step in steps.items()]


def _contents(job: FlashJob) -> str:
    firmware, calibration = firmware_files(job.board, "xtensawin"), job.calibration
    size_kb = sum(map(len, firmware.values())) // 1000
    parts = [f"firmware {VERSION} ({len(firmware)} files, {size_kb} kB)"] * job.writes_firmware
    parts += ["the maker's public key"] * bool(job.trusted_key)
    unless = "" if job.replaces_calibration else ", if the unit has none"
    name = calibration.params.name
    parts.append(f'the {calibration.placement} set "{name}" and its recogniser{unless}')
    return " and ".join(parts)
