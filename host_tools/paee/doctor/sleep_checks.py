"""The checks of light sleep. They come last, since a board's own USB port stops in a sleep."""

from typing import NamedTuple

from paee.core.boards import BoardSpec
from paee.doctor.results import CheckResult

DURATION_S = 15

# The start of the RTC's slow memory. Stock images reserve it for the ULP, so no app changes it.
KEPT_AT = 0x5000_0000
_KEPT_WORDS = 5
CLEAR_KEPT = f"for i in range({_KEPT_WORDS}): machine.mem32[{KEPT_AT} + 4 * i] = 0"
READ_KEPT = f"[machine.mem32[{KEPT_AT} + 4 * i] for i in range({_KEPT_WORDS})]"


class SleepCounts(NamedTuple):
    whole: int
    early: int
    by_first_line: int
    by_second_line: int

    @classmethod
    def from_kept(cls, words: list[int]) -> "SleepCounts | None":
        """Return None if the words were lost, as they are in a power cut."""
        return cls(*words[:-1]) if words[-1] == sum(words[:-1]) + 1 else None


def wake_lines(board: BoardSpec) -> tuple[str, str]:
    return "main key", "touch" if "touch" in board.wiring else "side key"


def instruction(board: BoardSpec) -> str:
    second = "touch the dark display" if "touch" in board.wiring else "press the side key"
    return f"Within {DURATION_S} s, press the main key, and then {second}. Hold each for a second."


def skipped(board: BoardSpec, why: str) -> list[CheckResult]:
    names = ["light sleep", *(f"wake by {line}" for line in wake_lines(board))]
    return [CheckResult(name, "skipped", why) for name in names]


def results(board: BoardSpec, counts: SleepCounts, was_asked: bool) -> list[CheckResult]:
    detail = f"{counts.whole} sleeps of 1 s lasted, and {counts.early} ended early for no key"
    if counts.early > counts.whole or not counts.whole:
        cause = (
            "A wake line is low in sleep: a key is stuck, or the line lacks a pull-up. "
            "The battery will last only hours."
        )
        failed = CheckResult("light sleep", "failed", detail, cause)
        return [failed, *skipped(board, "needs light sleep")[1:]]
    checks = [CheckResult("light sleep", "passed", detail)]
    for line, count in zip(wake_lines(board), counts[2:], strict=True):
        name = f"wake by {line}"
        if count:
            checks.append(CheckResult(name, "passed", "it ended a sleep"))
        elif was_asked:
            cause = "If you did use it, it is broken or is not on the pin that board.py names."
            checks.append(CheckResult(name, "failed", f"no wake-up in {DURATION_S} s", cause))
        else:
            checks.append(CheckResult(name, "skipped", "there is nobody to try it"))
    return checks
