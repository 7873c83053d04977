"""The result of each check, and the report that they make."""

from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from paee import __version__


@dataclass(frozen=True)
class CheckResult:
    name: str
    result: Literal["passed", "failed", "skipped"]
    detail: str  # what was measured
    probable_cause: str = ""  # of a failure

    def text(self) -> str:
        line = f"{self.result:<8}{self.name:<20}{self.detail}"
        return f"{line}\n{'':28}{self.probable_cause}" if self.probable_cause else line


@dataclass
class DoctorReport:
    """It holds no serial number, address, port, date or wearer's data, so it can be published."""

    board: str
    simulated: bool
    checks: list[CheckResult] = field(default_factory=list)

    def count(self, result: str) -> int:
        return sum(check.result == result for check in self.checks)

    def to_dict(self) -> dict[str, Any]:
        return {"paee": __version__, **asdict(self)}

    def text(self) -> str:
        title = f"paee doctor {__version__}: {self.board}{', simulated' * self.simulated}"
        totals = ", ".join(f"{self.count(word)} {word}" for word in ("passed", "failed", "skipped"))
        return "\n".join([title, *(check.text() for check in self.checks), totals])
