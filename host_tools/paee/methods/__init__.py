"""The ways to turn a recording into energy: the unit's own, and others for comparison.

A method is a row of METHODS and a function `(Job) -> Measurement`, imported only when it runs.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import TYPE_CHECKING

from paee.core.errors import InputError
from paee_device.records.params import PLACEMENTS

if TYPE_CHECKING:
    from paee.core.progress import ProgressCallback
    from paee.estimation.auxiliary import AuxiliaryInputs
    from paee.estimation.metering import Calibration, Measurement
    from paee.readers.recording import Recording
    from paee.readers.resample import Block
    from paee_device.records.profile import Profile

OURS = "activity-scaled"


@dataclass(frozen=True)
class Job:
    """One wearer's recording, and all that is known beside it."""

    recordings: Sequence[Recording]  # one, unless the method is joint
    placement: str | None
    profile: Profile
    calibration: Calibration  # holds no set at a placement for which there is none
    auxiliary: AuxiliaryInputs
    sites: Sequence[str] = ()  # where each recording of a joint method was worn
    published: bool = False  # a paper's own thresholds, in place of refitted ones
    report: ProgressCallback | None = None

    def blocks(self, index: int = 0) -> Iterator[Block]:
        """Yield a recording as the meter takes it, and report progress."""
        recording = self.recordings[index]
        for block in recording.blocks():
            if self.report:
                self.report((index + recording.share_read) / len(self.recordings))
            yield block


@dataclass(frozen=True)
class Method:
    function: str  # module:name, within this package
    placements: tuple[str, ...]
    joint: bool = False  # all recordings are one session, each from another part of the body


METHODS = {
    OURS: Method("activity_scaled:estimate", PLACEMENTS),
    "single-slope": Method("single_slope:estimate", PLACEMENTS),
    "hildebrand": Method("published:hildebrand", PLACEMENTS),
    "white": Method("published:white", ("wrist",)),
    "ohkawara": Method("published:ohkawara", ("waist",)),
    "brandes": Method("published:brandes", ("waist",)),
    "pebble": Method("published:pebble", ("wrist",)),
    "nakamura": Method("nakamura:estimate", ("pocket",)),
    "jang": Method("jang:estimate", (), joint=True),
}


def check_placement(name: str, placement: str | None) -> None:
    method = METHODS[name]
    if not method.joint and placement not in method.placements:
        found = f"does not hold at the {placement}" if placement else "needs a placement"
        suited = [other for other in METHODS if placement in METHODS[other].placements]
        instead = f", or `method` {' or '.join(suited)}" if suited else ""
        raise InputError(
            f"the method {name} {found}. Use `placement` {' or '.join(method.placements)}{instead}."
        )


def estimate(name: str, job: Job) -> Measurement:
    check_placement(name, job.placement)
    return resolve_name(f"{__name__}.{METHODS[name].function}")(job)
