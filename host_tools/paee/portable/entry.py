"""A segment, with the wearer and the parameter set that it was measured on."""

from paee_device.meter.energy import recompute_cal
from paee_device.records.activities import built_in_name
from paee_device.records.params import PLACEMENTS
from paee_device.records.segment import FLAG_CLOCK_UNSET, FLAG_NO_ENERGY, Segment

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Self

    from paee_device.records.params import ParameterSet
    from paee_device.records.profile import Profile


class StoredSegment:
    """A segment of a unit's log, or the part of one that a correction has cut out."""

    def __init__(
        self,
        unit: str,
        log_id: int,
        segment: Segment,
        activity: str,
        placement: "str | None",
        profile: "Profile | None",
        params: "ParameterSet | None" = None,
        is_relabelled: bool = False,
        moved_s: int = 0,
    ) -> None:
        self.unit = unit
        self.log_id = log_id
        self.segment = segment
        self.activity = activity
        self.placement = placement
        self.profile = profile
        self.params = params
        self.is_relabelled = is_relabelled
        self.moved_s = moved_s

    @property
    def is_dated(self) -> bool:
        return not self.segment.flags & FLAG_CLOCK_UNSET

    @property
    def has_energy(self) -> bool:
        return not self.segment.flags & FLAG_NO_ENERGY

    @property
    def is_corrected(self) -> bool:
        return self.is_relabelled or self.moved_s != 0

    @property
    def can_be_priced(self) -> bool:
        """The unit's arithmetic needs values under 2**30, which every real segment has."""
        return max(self.segment.ac_mgs, self.segment.duration_ms) < 1 << 30

    @property
    def start_ms(self) -> int:
        return self.segment.start_s * 1000 + self.segment.start_ms

    @property
    def end_ms(self) -> int:
        return self.start_ms + self.segment.duration_ms

    def part(self, from_ms: int, to_ms: int) -> "Self":
        """Return a copy of the stretch between these times, which count from the segment's start.

        The parts of a segment add up to it exactly.
        """
        whole, part = self.segment, Segment()
        for name, value in whole.__dict__.items():
            setattr(part, name, value)
        part.start_s, part.start_ms = divmod(self.start_ms + from_ms, 1000)
        part.duration_ms = to_ms - from_ms
        part.ac_mgs = share(whole.ac_mgs, from_ms, to_ms, whole.duration_ms)
        part.steps = share(whole.steps, from_ms, to_ms, whole.duration_ms)
        part.paee_cal = share(whole.paee_cal, from_ms, to_ms, whole.duration_ms)
        return type(self)(
            self.unit,
            self.log_id,
            part,
            self.activity,
            self.placement,
            self.profile,
            self.params,
            self.is_relabelled,
            self.moved_s,
        )


def share(amount: int, from_ms: int, to_ms: int, duration_ms: int) -> int:
    """Return the part of an amount that falls between two times, in whole numbers."""
    if to_ms - from_ms == duration_ms:
        return amount
    return amount * to_ms // duration_ms - amount * from_ms // duration_ms


def stored(
    unit: str,
    log_id: int,
    segment: Segment,
    params: "ParameterSet | None",
    profile: "Profile | None",
) -> StoredSegment:
    """Describe a segment. `params` is the set with its `params_id`, and `profile` the unit's."""
    name = params.activity_name(segment.activity) if params else built_in_name(segment.activity)
    placement = PLACEMENTS[params.placement] if params else None
    wearer = wearer_of(segment, params, [profile] if profile else [])
    return StoredSegment(unit, log_id, segment, name, placement, wearer, params)


def wearer_of(
    segment: Segment, params: "ParameterSet | None", candidates: "Sequence[Profile]"
) -> "Profile | None":
    """Return the wearer that a segment was measured on. The last candidate is the unit's own.

    A version 1 segment does not say. It gets the first candidate who explains its energy.
    """
    latest = candidates[-1] if candidates else None
    own = segment.wearer(latest.extras_x1000 if latest else None)
    if own:
        return own
    if params and len(candidates) > 1 and not segment.flags & FLAG_NO_ENERGY:
        for candidate in candidates:
            if abs(recompute_cal(segment, params, candidate) - segment.paee_cal) <= 1:
                return candidate
    return latest
