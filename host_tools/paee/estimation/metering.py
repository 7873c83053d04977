"""Runs the firmware's own meter over a recording, on the host."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any

import numpy as np

from paee.accelerate import accelerated
from paee.core.errors import InputError
from paee.estimation.auxiliary import AuxiliaryInputs, Readings, auxiliary_warnings, choices
from paee.estimation.gravity import with_gravity
from paee.estimation.non_wear import mark_whole_spells
from paee.estimation.trust import segment_warnings, wearer_warnings
from paee.readers.clock import Clock
from paee_device.meter.energy import missing_extras
from paee_device.meter.meter import CLIP_MG, NO_SPEED, Meter
from paee_device.meter.window import BIAS_MG, RATE_HZ, WINDOW_SAMPLES
from paee_device.records.params import ParameterSet
from paee_device.records.profile import Profile
from paee_device.records.recogniser import Recogniser
from paee_device.records.segment import EPOCH_UNIX_DAYS, Segment

if TYPE_CHECKING:
    from paee.readers.resample import Block

__all__ = [
    "EPOCH",
    "AuxiliaryInputs",
    "Calibration",
    "Measurement",
    "biased",
    "check_extras",
    "measure",
]

EPOCH = datetime(1970, 1, 1) + timedelta(days=EPOCH_UNIX_DAYS)
UNDATED_START = datetime(2026, 1, 5, 6)  # a recording with no clock starts as a day does

_SAMPLE_MS = 1000 // RATE_HZ
_LONGEST_SKIP_MS = 1 << 29


@dataclass(frozen=True)
class Calibration:
    params: ParameterSet | None
    recogniser: bytes | None = None


@dataclass
class Measurement:
    """Segments in UTC with the wearer's offset or, if the zone is not known, at offset 0."""

    segments: list[Segment]
    origin_s: float  # add it to a segment's start to get the recording's t_s
    params: ParameterSet | None
    warnings: list[str] = field(default_factory=list)
    dated: bool = False  # whether the recording said when it was made
    clock: Clock = field(default_factory=Clock)

    def start_s(self, segment: Segment) -> float:
        return self.origin_s + segment.start_s + segment.start_ms / 1000


def biased(mg: np.ndarray) -> np.ndarray:
    """Signed milli-g, one row a sample, as the flat buffer that the meter takes."""
    return (np.clip(mg, -BIAS_MG, BIAS_MG - 1).astype(np.int16) + np.int16(BIAS_MG)).ravel()


def check_extras(params: ParameterSet | None, profile: Profile | None) -> None:
    missing = missing_extras(params, profile) if params and profile else []
    if missing:
        fix = " ".join(f"`extras` {name}=VALUE" for name in missing)
        raise InputError(f"the parameter set needs the wearer's {', '.join(missing)}. Add {fix}.")


def measure(
    blocks: Iterable[Block],
    calibration: Calibration,
    profile: Profile | None,
    sides: AuxiliaryInputs | None = None,  # the name that the first release gave it
    start: Clock | datetime | None = None,
    has_gravity: bool = True,
) -> Measurement:
    """Return the segments that a unit would give. `start` is a clock, or the first time."""
    check_extras(calibration.params, profile)
    auxiliary = sides or AuxiliaryInputs()
    clock = start if isinstance(start, Clock) else Clock(start and start.replace(tzinfo=None))
    result = Measurement([], 0.0, calibration.params, dated=clock.is_dated, clock=clock)
    meter = accelerated(Meter)(result.segments.append)
    meter.calibrate(calibration.params, profile)
    if calibration.recogniser:
        meter.recognise_with(Recogniser.decode(calibration.recogniser))

    player = _Player(meter, auxiliary, calibration.params, start)
    for block in blocks if has_gravity else with_gravity(blocks):
        player.play(block)
    meter.flush()

    result.segments = mark_whole_spells(result.segments)
    for seq, segment in enumerate(result.segments, 1):
        segment.seq = seq
    if player.first_s is not None:
        result.origin_s = player.first_s - player.start_ms / 1000
        result.warnings = auxiliary_warnings(
            auxiliary, calibration.params, player.first_s, player.now_s
        )
    result.warnings += wearer_warnings(calibration.params, profile)
    result.warnings += segment_warnings(result.segments)
    if not has_gravity and calibration.recogniser:
        result.warnings.append(
            "the recording has no gravity in it, so activities are recognised less well. "
            "Record the acceleration with gravity, or add `labels`."
        )
    return result


class _Player:
    """Feeds blocks to a meter, with the auxiliary inputs of each moment."""

    def __init__(
        self,
        meter: Meter,
        auxiliary: AuxiliaryInputs,
        params: ParameterSet | None,
        start: Clock | datetime | None,
    ) -> None:
        self.first_s: float | None = None
        self.start_ms = 0  # the meter's time at `first_s`
        self._start = start
        self._clock = Clock()
        self._offsets: deque[tuple[float, int]] = deque()  # changes that are due, with their t_s
        self._offsets_until_s = 0.0
        self._meter = meter
        self._choices = deque(choices(auxiliary.labels, params))
        self._is_trusted = not auxiliary.is_open_choice
        self._speed = Readings(auxiliary.speed)
        self._heart_rate = Readings(auxiliary.heart_rate)
        self._has_readings = bool(self._speed or self._heart_rate)
        self._elapsed_ms = 0
        self._in_window = 0

    @property
    def now_s(self) -> float:
        return (self.first_s or 0.0) + self._elapsed_ms / 1000

    def play(self, block: Block) -> None:
        if self.first_s is None:
            self._begin(block.start_s)
        elif block.after_hole:
            self._skip(max(0, round((block.start_s - self.now_s) * 1000)))
        samples: Any = biased(block.mg)
        clipped = block.clipped if block.clipped.any() else None
        first, total = 0, len(block.mg)
        until_s = block.start_s + total / RATE_HZ
        self._offsets += self._clock.offset_changes(self._offsets_until_s, until_s)
        self._offsets_until_s = until_s
        while first < total:
            while self._offsets and self._offsets[0][0] <= self.now_s and not self._in_window:
                self._set_time(self._offsets.popleft()[1])
            count = min(total - first, self._choose(total))
            if self._has_readings or self._offsets or clipped is not None:
                count = min(count, WINDOW_SAMPLES - self._in_window)  # these act on one window
            self._elapsed_ms += count * _SAMPLE_MS
            if self._has_readings:
                self._take_readings()
            # The filter rounds off a clipped peak, so the reader's own mark stands in for it.
            if clipped is not None and clipped[first : first + count].any():
                self._meter.clip_mg = 0
            self._meter.feed(samples[3 * first : 3 * (first + count)], count, count * _SAMPLE_MS)
            first += count
            self._in_window = (self._in_window + count) % WINDOW_SAMPLES
            if not self._in_window:
                self._start_window()

    def _begin(self, t_s: float) -> None:
        clock = self._start
        if not isinstance(clock, Clock):
            clock = Clock(clock and clock.replace(tzinfo=None), t_s)
        self._clock = clock = clock if clock.is_dated else Clock(UNDATED_START, t_s)
        self.first_s = self._offsets_until_s = t_s
        self.start_ms = round(1000 * (clock.origin_s + t_s - EPOCH_UNIX_DAYS * 86_400))
        self._set_time(clock.ahead_s(t_s))

    def _set_time(self, offset_s: int) -> None:
        now_ms = self.start_ms + self._elapsed_ms
        self._meter.set_time(now_ms // 1000, now_ms % 1000, offset_s // 60, True)

    def _start_window(self) -> None:
        self._in_window = 0
        self._meter.clip_mg = CLIP_MG

    def _choose(self, until_next: int) -> int:
        """Make the choice that is due, and return the samples until the next, if there is one."""
        activity = self._meter.choice
        while self._choices:
            ahead = math.ceil((self._choices[0][0] - self.now_s) * RATE_HZ - 0.5)
            if ahead > 0:
                until_next = ahead
                break
            activity = self._choices.popleft()[1]
        if activity != self._meter.choice:
            self._meter.choose(activity, self._is_trusted)
            self._start_window()
        return until_next

    def _take_readings(self) -> None:
        speed_mps = self._speed.at(self.now_s)
        self._meter.speed_cm_s = NO_SPEED if speed_mps is None else round(speed_mps * 100)
        self._meter.hr_bpm = min(255, round(self._heart_rate.at(self.now_s) or 0))

    def _skip(self, duration_ms: int) -> None:
        self._elapsed_ms += duration_ms
        for _ in range(duration_ms // _LONGEST_SKIP_MS):
            self._meter.skip(_LONGEST_SKIP_MS)
        self._meter.skip(duration_ms % _LONGEST_SKIP_MS)
        self._start_window()
