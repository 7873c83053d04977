"""Joins each person's movement to their measured energy."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count, pairwise
from pathlib import Path
from typing import Any

from paee.analysis.wear_rules import WearRules
from paee.core.errors import InputError
from paee.estimation.auxiliary import activity_ids
from paee.estimation.metering import AuxiliaryInputs, Calibration
from paee.readers import dates, open_calorimetry, overlap, side
from paee.readers.options import ReadOptions
from paee.readers.recording import Recording
from paee.readers.side import Label
from paee.study import metabolism
from paee.study.metabolism import GasSeries, NotSteadyError, Steady
from paee.study.model import ASSUMED_WEIGHT_KG, NOT_WORN, Period, Person, StudyRow
from paee.study.movement import UNKNOWN, Movement, metered, open_movement
from paee.study.sessions import Visit
from paee.study.totals import Total, TotalsTable
from paee.study.wear import BOUT_WEAR, DAY_LONG_S, Parts, worn_rows

_REST_POSTURES = (("lying",), ("sitting", "still"), ("standing",))  # in order of preference
_REST_MET = (0.3, 2.8)
_MAX_DAY_LEVEL = 5.0  # total over resting energy; the Tour de France reaches about this


@dataclass(frozen=True)
class Protocol:
    """What holds for the whole study."""

    placement: str
    calibration: Calibration
    options: ReadOptions
    totals: TotalsTable | None = None
    settle_s: float = metabolism.SETTLE_S
    by_clock: bool = True  # line the calorimeter up by clock times, where both files have them
    rules: WearRules = field(default_factory=WearRules)


@dataclass(frozen=True)
class _Bout:
    entry: StudyRow
    kcal_min: float


class Participant:
    """One person's periods, from all their visits. What is left out is in `warnings`."""

    def __init__(self, visits: Sequence[Visit], protocol: Protocol) -> None:
        self.warnings: list[str] = []
        self._visits = visits
        self._protocol = protocol
        self._name = visits[0].person.subject
        self._rest_kcal_day = next((s.rest_kcal_day for s in visits if s.rest_kcal_day), None)
        self._hr_rest_bpm = next((s.hr_rest_bpm for s in visits if s.hr_rest_bpm), None)
        self._bouts: list[tuple[Person, _Bout]] = []
        self._measured: dict[int, tuple[Person, Total, list[tuple[Movement, float]]]] = {}

    def periods(self) -> list[Period]:
        for visit in self._visits:
            self._read(visit)
        self._find_rest()
        periods = [self._of_total(*measured) for measured in self._measured.values()]
        found = [period for period in periods if period]
        names = [period.name for period in found]
        if len(set(names)) < len(names):
            raise InputError(
                f"two totals of subject {self._name!r} have one name. Rename a period."
            )
        free = (str(number) for number in count(1) if str(number) not in names)
        found += [self._of_bout(person, next(free), bout) for person, bout in self._bouts]
        return [self._with_rest_pulse(period) for period in found]

    def _read(self, visit: Visit) -> None:
        protocol, files = self._protocol, visit.files
        recording, movement = open_movement(
            files["recording"], protocol.placement, protocol.options
        )
        auxiliary = _read_auxiliary(files, recording, protocol.options)
        labels = auxiliary.labels
        totals = protocol.totals.of(self._name, recording) if protocol.totals else []
        if not totals and "calorimetry" not in files:
            self._warn("no energy was measured, so the recording is left out.")
            return
        if movement is None:
            cuts_s = [t_s for total in totals for t_s in (total.start_s, total.end_s)]
            cuts_s += _hidden_edges(labels, protocol.calibration)
            movement = metered(recording, protocol.calibration, auxiliary, cuts_s)
        span_s = float(movement.start_s[0]), float(movement.end_s[-1])
        for warning in overlap.of_files(labels, auxiliary.speed, auxiliary.heart_rate, *span_s):
            recording.source.warn(warning)
        movement = movement.labelled(labels)
        for total in totals:
            self._take_total(visit.person, total, movement)
        if "calorimetry" in files:
            self._take_bouts(visit, self._gas(visit, recording, movement), movement, labels)
        self.warnings += [f"{recording.source.name}: {text}" for text in recording.warnings]

    def _take_total(self, person: Person, total: Total, movement: Movement) -> None:
        """One period may be spread over several recordings."""
        span_s = total.start_s, total.end_s
        if total.end_s == float("inf"):
            if len(self._visits) > 1:
                raise total.row.error(
                    "the subject has several recordings. Give the period's times."
                )
            span_s = movement.start_s[0], movement.end_s[-1]
        total = total.over(*span_s)
        parts = self._measured.setdefault(total.row.line, (person, total, []))[2]
        parts.append((movement, total.start_s))

    def _of_total(self, person: Person, total: Total, parts: Parts) -> Period | None:
        length_s = total.end_s - total.start_s
        is_day = length_s >= DAY_LONG_S
        worn, note = worn_rows(total, parts, self._protocol.rules)
        if note:
            self._warn(f"period {total.name!r} {note}")
        if not worn:
            return None
        paee_kcal = total.paee_kcal
        if paee_kcal is None:
            assert total.total_kcal is not None
            rest_kcal = self._rest(person) * length_s / dates.DAY_S
            level = total.total_kcal / rest_kcal
            if level < 0.5 or (is_day and level > _MAX_DAY_LEVEL):
                raise total.row.error(
                    f"total_kcal is {total.total_kcal:g}, and rest alone is {rest_kcal:.0f} kcal. "
                    "If it is in kJ or MJ, or a mean for each day, say so in the heading: "
                    "total_kj, total_mj or total_kcal_day."
                )
            paee_kcal = (1 - metabolism.FOOD_SHARE * is_day) * total.total_kcal - rest_kcal
        return Period(person, total.name, worn, paee_kcal, total.total_kcal)

    def _gas(self, visit: Visit, recording: Recording, movement: Movement) -> GasSeries:
        path = visit.files["calorimetry"]
        gas = open_calorimetry(path, self._protocol.options, visit.person.values.get("weight_kg"))
        self.warnings += [f"{path}: {text}" for text in gas.warnings]
        t_s = gas.seconds_on(recording, self._protocol.by_clock) + visit.offset_s
        cause = overlap.placed_badly(t_s[0], t_s[-1], movement.start_s[0], movement.end_s[-1])
        if t_s[-1] < movement.start_s[0] or t_s[0] > movement.end_s[-1]:
            raise InputError(
                f"{path} ({t_s[0]:.0f} to {t_s[-1]:.0f} s) lies outside {recording.source.name}. "
                f"{cause} Move it with `offset_s`, or use `align='start'`."
            )
        if cause:
            self._warn(f"the times of {path} overlap the recording little. {cause}")
        return GasSeries(t_s, metabolism.weir_kcal_min(gas.vo2_ml_min, gas.vco2_ml_min), gas.hr_bpm)

    def _take_bouts(
        self, visit: Visit, gas: GasSeries, movement: Movement, labels: Sequence[Label]
    ) -> None:
        for label in labels or movement.bouts():
            outside = label.end_s <= gas.t_s[0] or label.start_s >= gas.t_s[-1]
            if outside or label.activity in (NOT_WORN, UNKNOWN):
                continue
            try:
                steady = gas.steady(label.start_s, label.end_s, self._protocol.settle_s)
                self._bouts.append((visit.person, _bout(label, steady, movement)))
            except NotSteadyError as reason:
                if labels or label.end_s - label.start_s > 2 * self._protocol.settle_s:
                    self._warn(
                        f"{label.activity} from {label.start_s:.0f} s is left out, as {reason}."
                    )

    def _of_bout(self, person: Person, name: str, bout: _Bout) -> Period:
        minutes = bout.entry.duration_s / 60
        total_kcal = bout.kcal_min * minutes
        rest_kcal = self._rest(person) * minutes / 1440
        return Period(person, name, [bout.entry], total_kcal - rest_kcal, total_kcal)

    def _find_rest(self) -> None:
        for postures in _REST_POSTURES:
            quiet = [bout for _, bout in self._bouts if bout.entry.activity in postures]
            if quiet:
                quietest = min(quiet, key=lambda bout: bout.kcal_min)
                self._check_rest(quietest)
                lying = quietest.kcal_min / metabolism.POSTURE_FACTORS[quietest.entry.activity]
                self._rest_kcal_day = self._rest_kcal_day or lying * 1440
                self._hr_rest_bpm = self._hr_rest_bpm or quietest.entry.hr_bpm
                return

    def _check_rest(self, bout: _Bout) -> None:
        """A rest that costs as much as a walk means that the two files are not lined up."""
        weight_kg = self._visits[0].person.values.get("weight_kg", ASSUMED_WEIGHT_KG)
        if not _REST_MET[0] <= (met := bout.kcal_min * 60 / weight_kg) <= _REST_MET[1]:
            raise self._visits[0].row.error(
                f"the quietest {bout.entry.activity} of subject {self._name!r} costs "
                f"{met:.1f} MET, which is not rest. Check the labels, `offset_s` and VO2's unit."
            )

    def _rest(self, person: Person) -> float:
        """Return the resting energy, in kcal a day."""
        if self._rest_kcal_day:
            return self._rest_kcal_day
        predicted = metabolism.predicted_rest_kcal_day(person)
        if predicted is None:
            raise self._visits[0].row.error(
                f"the resting energy of subject {self._name!r} is not known. Label a stretch of "
                "sitting, give rest_kcal for a day, or give sex, age, weight_kg and height_cm."
            )
        self._warn("no rest was measured, so Mifflin and St Jeor's equation is used.")
        return predicted

    def _with_rest_pulse(self, period: Period) -> Period:
        entries = [replace(entry, hr_rest_bpm=self._hr_rest_bpm) for entry in period.entries]
        return replace(period, entries=entries)

    def _warn(self, text: str) -> None:
        if (warning := f"subject {self._name!r}: {text}") not in self.warnings:
            self.warnings.append(warning)


def _read_auxiliary(
    files: Mapping[str, Path], recording: Recording, options: ReadOptions
) -> AuxiliaryInputs:
    def read(reader: Callable[..., Any], kind: str) -> Any:
        return reader(files[kind], recording, options) if kind in files else None

    return AuxiliaryInputs(
        read(side.read_labels, "labels") or (),
        read(side.read_speed, "speed"),
        read(side.read_heart_rate, "pulse"),
    )


def _bout(label: Label, steady: Steady, movement: Movement) -> _Bout:
    entries = movement.entries(steady.start_s, steady.end_s, label.activity)
    if not entries or entries[0].duration_s < BOUT_WEAR * (steady.end_s - steady.start_s):
        raise NotSteadyError("the recording does not cover it")
    hr_bpm = entries[0].hr_bpm or (steady.hr_bpm and round(steady.hr_bpm, 1))
    return _Bout(replace(entries[0], hr_bpm=hr_bpm), steady.kcal_min)


def _hidden_edges(labels: Sequence[Label], calibration: Calibration) -> list[float]:
    """Return the label edges at which the meter would not end a segment by itself."""
    known = activity_ids(calibration.params)
    edges_s = [b.start_s for a, b in pairwise(labels) if a.activity == b.activity]
    return edges_s + [t_s for label in labels if label.activity not in known for t_s in label[:2]]
