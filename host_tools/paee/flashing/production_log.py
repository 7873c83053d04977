"""The maker's record: a CSV file with one row for each attempt on each unit."""

import csv
import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, fields
from datetime import UTC, datetime
from pathlib import Path
from typing import TextIO

from paee.core.errors import InputError

PASSED, FAILED = "passed", "failed"
SIMULATED = "simulated"  # the chip_id in the rows of a rehearsal


@dataclass
class LogRow:
    """What is not known by the time an attempt fails stays empty."""

    log_version: str = "1"
    time_utc: str = field(default_factory=lambda: f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}")
    serial: str = ""  # once it is on the unit
    board: str = ""
    chip_id: str = ""
    action: str = ""
    result: str = FAILED
    fault: str = ""
    micropython: str = ""
    micropython_sha256: str = ""
    firmware: str = ""
    firmware_sha256: str = ""
    placement: str = ""
    params: str = ""
    params_sha256: str = ""
    recogniser_sha256: str = ""
    gravity_mg: str = ""
    offsets_mg: str = ""
    gains: str = ""

    def to_dict(self) -> dict[str, str | None]:
        return {name: cell or None for name, cell in asdict(self).items()}


COLUMNS = [column.name for column in fields(LogRow)]


class ProductionLog:
    def __init__(self, path: Path, is_rehearsal: bool = False) -> None:
        """Refuse now a log that could not take a row later."""
        self.path = path
        self._is_rehearsal = is_rehearsal
        self.rows()

    def rows(self) -> list[dict[str, str]]:
        """Return the rows of real units or, in a rehearsal, those of simulated ones."""
        with self._opened() as file:
            try:
                rows = csv.DictReader(io.StringIO(_text_of(file), newline=""))
                if rows.fieldnames in (None, COLUMNS):
                    return [r for r in rows if (r["chip_id"] == SIMULATED) == self._is_rehearsal]
            except (csv.Error, UnicodeError):
                pass
        raise InputError(
            f"{self.path} is not a production log as this release writes it: UTF-8, with commas, "
            "under the same header. Save it so, or name another file with `log`."
        )

    def serials(self) -> set[str]:
        """Return the numbers that units carry, whether or not they passed."""
        return {(row["serial"] or "").strip() for row in self.rows()} - {""}

    def append(self, row: LogRow) -> None:
        with self._opened() as file:
            held = _text_of(file)
            rows = csv.writer(file)
            if not held:
                rows.writerow(COLUMNS)
            elif not held.endswith("\n"):
                file.write("\r\n")
            rows.writerow(map(_as_text, asdict(row).values()))

    @contextmanager
    def _opened(self) -> Iterator[TextIO]:
        try:
            with self.path.open("a+", encoding="utf-8", newline="") as file:
                yield file
        except OSError as error:
            raise InputError(
                f"cannot write the production log {self.path}: {error.strerror}. "
                "Close any program that has it open, or name another file with `log`."
            ) from None


def _text_of(file: TextIO) -> str:
    file.seek(0)
    return file.read().removeprefix("\N{BYTE ORDER MARK}")


def _as_text(cell: str) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    return f"'{cell}" if cell.startswith(("=", "+", "-", "@", "\t", "\r")) else cell
