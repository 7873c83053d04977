"""Takes a unit through the checks. It needs only MicroPython: the code goes into the unit's RAM."""

import logging
from base64 import b64encode
from collections.abc import Callable
from pathlib import Path

from paee.core.boards import BoardSpec
from paee.core.errors import InputError, PaeeError
from paee.doctor import sleep_checks
from paee.doctor.base import FAST_MHZ, Check, CheckFailed, CheckSkipped, Operator, UnitUnderTest
from paee.doctor.checks import CHECKS
from paee.doctor.results import CheckResult, DoctorReport
from paee.doctor.sleep_checks import SleepCounts
from paee.flashing import ports
from paee.flashing.remote import LineError, NoPromptError, Remote, UnitError, connect
from paee.flashing.stock import check_running, where_to_get
from paee.image.calibration import load_calibration
from paee.image.compiler import Arch, compile_module
from paee.image.contents import Files, firmware_files

log = logging.getLogger(__name__)

_ON_DEVICE = Path(__file__).with_name("on_device")
_APP_ONLY = ("device", "radio", "storage", "system", "ui", "update")
_KEPT_FROM_APP = ("/paee_device/ui/__init__.mpy", "/paee_device/ui/glyphs.mpy")  # has a kernel
_CHUNK_BYTES = 1536
_MIN_FREE_BYTES = 1_000_000
_RESTART_S = 4
_USB = "USB after sleep"


class Examination:
    def __init__(self, board: BoardSpec, operator: Operator, report: DoctorReport) -> None:
        self.on_result: Callable[[CheckResult], None] = lambda result: None
        self._board, self._operator, self._report = board, operator, report

    def run(self, port: str) -> None:
        """Add the results to the report. The unit goes back to its app afterwards."""
        other_ports = ports.unit_ports()
        try:
            with connect(port) as remote:
                has_restarted = self._run_connected(remote)
        except NoPromptError as error:
            raise InputError(
                f"{error} A blank unit needs MicroPython first. {where_to_get(self._board)}"
            ) from None
        except LineError:
            last = self._report.checks[-1].name if self._report.checks else "the start"
            cause = "The cable came loose, or the next check crashed MicroPython."
            self._add(CheckResult("cable", "failed", f"no answer after {last}", cause))
            return
        if has_restarted:
            self._fetch_sleep_counts(port, other_ports)

    def _run_connected(self, remote: Remote) -> bool:
        """Return whether the unit has restarted, with the counts of its sleeps in RTC memory."""
        about = remote.call("describe")
        arch = check_running(about, self._board)
        if self._check_micropython(remote, about["release"]):
            self._operator.tell("Lay the unit face up on a table, and leave it still.")
            _upload(remote, _files(self._board, arch))
        unit = UnitUnderTest(self._board, remote, self._operator)
        for check in CHECKS:
            self._add(self._try(check, unit))
        if not self._has_passed("processor"):
            self._add(*sleep_checks.skipped(self._board, "needs processor"))
            return False
        return self._check_sleep(unit)

    def _check_micropython(self, remote: Remote, release: tuple[int, ...]) -> bool:
        free_bytes = remote.call("__import__('gc').mem_free")
        detail = f"{'.'.join(map(str, release))}, with {free_bytes / 1e6:.1f} MB of heap"
        if free_bytes >= _MIN_FREE_BYTES:
            self._add(CheckResult("MicroPython", "passed", detail))
        else:
            build = f"{self._board.stock_board}-{self._board.stock_variant}"
            cause = f"This build does not use the PSRAM. Install {build}."
            self._add(CheckResult("MicroPython", "failed", detail, cause))
        return free_bytes >= _MIN_FREE_BYTES

    def _try(self, check: Check, unit: UnitUnderTest) -> CheckResult:
        for needed in filter(None, ("MicroPython", check.needs)):
            if not self._has_passed(needed):
                return CheckResult(check.name, "skipped", f"needs {needed}")
        try:
            return CheckResult(check.name, "passed", check.run(unit))
        except CheckSkipped as why:
            return CheckResult(check.name, "skipped", str(why))
        except (CheckFailed, UnitError) as error:
            return CheckResult(check.name, "failed", str(error), check.probable_cause)

    def _check_sleep(self, unit: UnitUnderTest) -> bool:
        arguments = (1000 * sleep_checks.DURATION_S, FAST_MHZ)
        if self._operator.is_present:
            self._operator.tell(sleep_checks.instruction(self._board))
        if unit.remote.call("eval", "__import__('board').USB_NEEDS_RESTART"):
            unit.remote.call("exec", sleep_checks.CLEAR_KEPT)
            function = "__import__('probes').sleep_and_wake"
            unit.remote.restart_after(function, *arguments, sleep_checks.KEPT_AT)
            self._operator.wait_for_restart(sleep_checks.DURATION_S + _RESTART_S)
            return True
        self._add_sleep(SleepCounts(*unit.probe("sleep_and_wake", *arguments)))
        return False

    def _fetch_sleep_counts(self, port: str, other_ports: list[str]) -> None:
        try:
            with connect(ports.after_reset(port, other_ports)) as remote:
                counts = SleepCounts.from_kept(remote.call("eval", sleep_checks.READ_KEPT))
        except PaeeError as error:
            log.info("The unit did not come back: %s", error)
            cause = "A restart does not restore this port. Plug the cable in before switching on."
            self._add(*sleep_checks.skipped(self._board, f"needs {_USB}"))
            self._add(CheckResult(_USB, "failed", "the port did not come back", cause))
            return
        if counts:
            self._add_sleep(counts)
        else:
            cause = "The unit crashed or lost its power in a light sleep."
            self._add(CheckResult("light sleep", "failed", "the unit left no result", cause))
            self._add(*sleep_checks.skipped(self._board, "needs light sleep")[1:])
        self._add(CheckResult(_USB, "passed", "the port came back after a restart"))

    def _add_sleep(self, counts: SleepCounts) -> None:
        self._add(*sleep_checks.results(self._board, counts, self._operator.is_present))

    def _has_passed(self, name: str) -> bool:
        return any((check.name, check.result) == (name, "passed") for check in self._report.checks)

    def _add(self, *results: CheckResult) -> None:
        for result in results:
            self._report.checks.append(result)
            self.on_result(result)


def _files(board: BoardSpec, arch: Arch) -> Files:
    """Return the drivers, the meter and the shipped calibration, with the probes."""
    left_out = tuple(f"/paee_device/{package}/" for package in _APP_ONLY)
    files = {
        path: content
        for path, content in firmware_files(board, arch).items()
        if path.endswith(".mpy") and (path in _KEPT_FROM_APP or not path.startswith(left_out))
    }
    files["/probes.mpy"] = compile_module(_ON_DEVICE / "probes.py", "probes.py", arch)
    return files | load_calibration(board, None, None, None).files()


def _upload(remote: Remote, files: Files) -> None:
    remote.call("exec", (_ON_DEVICE / "ram_files.py").read_text(encoding="utf-8"))
    for path, content in files.items():
        for at in range(0, len(content), _CHUNK_BYTES):
            remote.call("ram_files.append", path, b64encode(content[at : at + _CHUNK_BYTES]))
