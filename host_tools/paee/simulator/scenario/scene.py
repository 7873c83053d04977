"""The inputs of a simulation: the unit, its wearer, the recording and the faults."""

from dataclasses import dataclass, field
from datetime import datetime

from paee.estimation.auxiliary import AuxiliaryInputs
from paee.simulator.scenario.timeline import Timeline
from paee_device.records.params import ParameterSet
from paee_device.records.profile import Profile


@dataclass(frozen=True)
class Faults:
    mtu: int = 247
    link_drops: int = 0
    power_cuts: int = 0
    seed: int = 0


@dataclass(frozen=True)
class Scene:
    board: str
    image: bytes
    params: ParameterSet | None  # those in the image
    profile: Profile
    timeline: Timeline
    auxiliary: AuxiliaryInputs = field(default_factory=AuxiliaryInputs)
    start: datetime | None = None  # the clock time of the first sample
    faults: Faults = field(default_factory=Faults)
    update: bytes | None = None  # a signed update to send before the recording starts
