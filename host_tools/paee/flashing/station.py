"""Takes one unit through the steps of `paee flash`, and gives its row of the production log."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass

from paee.core.errors import InputError, PaeeError
from paee.core.progress import ProgressCallback
from paee.flashing import update
from paee.flashing.bench import Bench
from paee.flashing.job import FlashJob
from paee.flashing.production_log import PASSED, SIMULATED, LogRow, ProductionLog
from paee.flashing.remote import NoPromptError, connect
from paee.flashing.stock import where_to_get
from paee.flashing.unit import ConnectedUnit
from paee.flashing.verifying import verify_unit
from paee.flashing.writing import write_unit


@dataclass(frozen=True)
class Station:
    bench: Bench
    log: ProductionLog
    on_row: Callable[[LogRow], None]  # gets the row of each attempt, however it ends
    tell: Callable[[str], None]  # gets each line for the operator
    progress: Callable[[str], AbstractContextManager[ProgressCallback]]

    def flash(self, job: FlashJob, port: str, serial: str | None) -> None:
        """Raise PaeeError if the unit does not pass."""
        row = LogRow(board=job.board.name, action="verify" if job.only_verifies else "update")
        try:
            self._run(job, port, serial, row)
            row.result = PASSED
        except BaseException as error:
            row.fault = str(error) or "interrupted"
            raise
        finally:
            if self.bench.is_simulated:
                row.chip_id = SIMULATED
            self.on_row(row)

    def _run(self, job: FlashJob, port: str, serial: str | None, row: LogRow) -> None:
        if job.stock:
            assert serial
            row.action, row.micropython_sha256 = "install", update.digest(job.stock)
            self.tell(f"{port}: checking the chip, then erasing, writing and verifying the flash")
            parts = job.flash_parts(serial, self.bench.arch)
            port = self.bench.install(job.board, port, parts, job.may_erase_files)
            row.serial = serial
        try:
            with connect(port) as remote:
                unit = ConnectedUnit(remote, job.board, row, self.tell)
                if job.only_verifies:
                    verify_unit(unit, serial, self.log)
                else:
                    write_unit(unit, job, serial, self.progress, self.bench.turn_unit)
        except NoPromptError as error:
            if job.stock:
                raise PaeeError(
                    f"the flash is written, but {error} Then run the command again without "
                    "`micropython`."
                ) from None
            raise InputError(
                f"{error} A blank unit needs MicroPython first. {where_to_get(job.board)}"
            ) from None
