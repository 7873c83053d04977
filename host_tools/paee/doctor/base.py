"""What the checks share: the unit, the person beside it, and the ways in which a check ends."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

from paee.core.boards import BoardSpec
from paee.flashing.remote import Remote

FAST_MHZ, RADIO_MHZ, SLOW_MHZ = 240, 160, 80  # as in the firmware's system/cpu.py
SQUARE_PX = 60  # of the test picture


class Operator(Protocol):
    """The person at the unit, or the simulator in their place."""

    is_present: bool  # if not, what needs eyes or fingers is skipped

    def tell(self, instruction: str) -> None: ...

    def confirm(self, question: str) -> bool: ...

    def wait_for_restart(self, seconds: float) -> None:
        """Return once the unit, which restarts within this time, has done so."""


class CheckFailed(Exception):
    """Its message says what was measured."""


class CheckSkipped(Exception):
    """Its message says why."""


@dataclass(frozen=True)
class UnitUnderTest:
    board: BoardSpec
    remote: Remote
    operator: Operator

    def probe(self, function: str, *arguments: object) -> Any:
        """Call a function of on_device/probes.py."""
        return self.remote.call(f"__import__('probes').{function}", *arguments)


@dataclass(frozen=True)
class Check:
    name: str
    run: Callable[[UnitUnderTest], str]  # returns what was measured
    probable_cause: str  # of a failure
    needs: str = ""  # the name of a check that must have passed


def expect(is_good: object, detail: str) -> str:
    if not is_good:
        raise CheckFailed(detail)
    return detail
